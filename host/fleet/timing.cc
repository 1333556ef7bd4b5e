#include "host/fleet/timing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "host/flight/steps.h"
#include "host/ground.h"
#include "host/scenario/flight_cost.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {
namespace {

/// Adds to a flight's timetable where it is between the samples of its route.
class TrackTimer {
 public:
  explicit TrackTimer(const Flight& flight) : flight_(flight), problem_(flight.problem) {}

  Track along(std::span<const Vec3> path) && {
    const std::vector<Passage> passages = timetable(flight_, path);
    if (flight_.climb_out) {
      add(flight_.climb_out->steps.front().at, 0);
      add_steps(flight_.climb_out->steps, passages.front().arrival.time);
    } else if (problem_.performance.hovers) {
      add(point_on_ground(*problem_.terrain, path.front()), 0);
    }
    for (int i = 0; i < std::ssize(path); ++i) {
      add(path[i], passages[i].arrival.time);
      const auto stop = std::ranges::find(flight_.stops, i, &Stop::sample);
      if (stop != flight_.stops.end()) add_stop(*stop, passages[i].departure.time);
    }
    const double end = passages.back().departure.time;
    if (flight_.approach) {
      add_steps(flight_.approach->steps, end);
    } else if (flight_.lands) {
      add(point_on_ground(*problem_.terrain, path.back()), end);
    }
    return {std::move(points_), std::move(times_), flight_.lands};
  }

 private:
  void add(Vec3 at, double time) {
    points_.push_back(at);
    times_.push_back(times_.empty() ? time : std::max(time, times_.back()));
  }

  void fly_to(Vec3 at) {
    add(at, times_.back() + reference::leg_cost(problem_, points_.back(), at).time);
  }

  void add_stop(const Stop& stop, double departure) {
    const Vec3 at = points_.back();
    if (!stop.steps.empty()) {
      add_steps(stop.steps, departure);
    } else if (stop.lands) {
      add(point_on_ground(*problem_.terrain, at),
          times_.back() + reference::landing_cost(problem_, at).time);
      add(point_on_ground(*problem_.terrain, at), times_.back() + stop.hold);
    }
    add(at, departure);
  }

  /// What the legs leave of the time, such as for a transition, is spread evenly over them.
  void add_steps(std::span<const FlightStep> steps, double end) {
    const std::size_t first = times_.size();
    const double begin = times_.back();
    for (const FlightStep& step : steps) {
      const Vec3 from = points_.back();
      if (problem_.performance.hovers && step.kind == FlightStep::Kind::kTakeOff) {
        fly_to({from.x, from.y, step.at.z});
      } else if (problem_.performance.hovers && step.kind == FlightStep::Kind::kGround) {
        fly_to({step.at.x, step.at.y, from.z});
      }
      fly_to(step.at);
      if (step.hold > 0) add(step.at, times_.back() + step.hold);
    }
    if (times_.back() == begin) return;
    const double stretch = (end - begin) / (times_.back() - begin);
    for (double& time : std::span(times_).subspan(first)) time = begin + (time - begin) * stretch;
  }

  const Flight& flight_;
  const Problem& problem_;
  std::vector<Vec3> points_;
  std::vector<double> times_;
};

/// A simplified path has its stops at other samples.
Flight with_stops_along(std::span<const Vec3> path, Flight flight) {
  constexpr double kSamePlace = 0.05;
  if (std::ssize(path) == flight.problem.samples()) return flight;
  int sample = 0;
  for (Stop& stop : flight.stops) {
    ++sample;
    while (sample + 1 < std::ssize(path) && norm(path[sample] - stop.at) > kSamePlace) ++sample;
    stop.sample = sample;
  }
  return flight;
}

std::vector<Vec3> pads_of(const Flight& flight) {
  std::vector<Vec3> pads = {flight.climb_out ? flight.climb_out->steps.front().at
                                             : flight.problem.start};
  for (const Stop& stop : flight.stops) {
    const auto ground = std::ranges::find(stop.steps, FlightStep::Kind::kGround, &FlightStep::kind);
    if (stop.lands) pads.push_back(ground != stop.steps.end() ? ground->at : stop.at);
  }
  if (flight.lands) {
    pads.push_back(flight.approach ? flight.approach->steps.back().at : flight.problem.goal);
  }
  return pads;
}

bool has_circles(const Flight& flight) {
  const auto circles = [](std::span<const FlightStep> steps) {
    return std::ranges::count(steps, FlightStep::Kind::kCircle, &FlightStep::kind) > 0;
  };
  return (flight.climb_out && circles(flight.climb_out->steps)) ||
         (flight.approach && circles(flight.approach->steps)) ||
         std::ranges::any_of(flight.stops, circles, &Stop::steps);
}

}  // namespace

bool is_timed_as_flown(const Scenario& scenario) {
  const auto asks_for_it = [](const Flight& flight) {
    const Problem& problem = flight.problem;
    return flight.lands || !flight.stops.empty() || problem.wind.strongest() > 0 ||
           problem.uses(Term::kTime) || problem.uses(Term::kEnergy);
  };
  return scenario.model == "route" || std::ranges::any_of(scenario.flights, asks_for_it);
}

Track flight_track(const Scenario& scenario, int flight, std::span<const Vec3> path) {
  const Flight& planned = scenario.flights[flight];
  if (!is_timed_as_flown(scenario)) return {path, planned.speed};
  return TrackTimer(with_stops_along(path, planned)).along(path);
}

Separation separation_of_tracks(const Scenario& scenario) {
  const FlightModel widest{.autopilot = Autopilot::kArduPilot};  // It widens circles in thin air.
  std::array<double, 2> radii{};                                 // The two largest.
  for (const Flight& flight : scenario.flights) {
    if (!has_circles(flight)) continue;
    const Problem& problem = flight.problem;
    double& smaller = *std::ranges::min_element(radii);
    smaller = std::max(smaller,
                       widest.loiter_radius(circle_radius(problem.limits), problem.altitude.high));
  }
  Separation separation = scenario.separation.value();
  separation.metres += radii[0] + radii[1];
  return separation;
}

bool share_a_pad(const Flight& first, const Flight& second, double metres) {
  const std::vector<Vec3> theirs = pads_of(second);
  return std::ranges::any_of(pads_of(first), [&](Vec3 pad) {
    return std::ranges::any_of(theirs,
                               [&](Vec3 other) { return horizontal_norm(pad - other) <= metres; });
  });
}

std::optional<double> least_launch_delay(const Track& own, std::span<const Track* const> others,
                                         const Separation& separation, bool at_goals) {
  constexpr double kMostTries = 10'000;
  const Separation wider = with_leeway(separation, kUsualLeeway);
  double last_end = 0;
  for (const Track* other : others) last_end = std::max(last_end, other->duration());
  // It ends at the latest when all the others have arrived.
  const double step = std::ceil((last_end + wider.seconds) / kMostTries);
  std::vector<const Track*> order(others.begin(), others.end());
  for (int steps = 0;; ++steps) {
    const Track delayed = own.delayed(steps * step);
    const auto meets = [&](const Track* other) {
      return first_conflict(delayed, *other, wider) ||
             (at_goals && is_avoidable_at_goal(delayed, *other, separation));
    };
    const auto met = std::ranges::find_if(order, meets);
    if (met == order.end()) return steps * step;
    // Waiting does not help to pass a vehicle that has already arrived.
    if (at_goals && (*met)->duration() < delayed.duration() &&
        is_avoidable_at_goal(delayed, **met, separation)) {
      return std::nullopt;
    }
    std::iter_swap(order.begin(), met);  // It is the likeliest to be in the way again.
  }
}

std::optional<Separation> leeway_of(std::span<const Track> tracks, int flight,
                                    const Separation& separation) {
  constexpr int kMostDoublings = 5;
  constexpr int kMostHalvings = 8;  // To 9 mm, which a mission's rounding needs.
  const auto scaled = [](int power) {
    return Separation{std::ldexp(kUsualLeeway.metres, power),
                      std::ldexp(kUsualLeeway.seconds, power)};
  };
  const Track& own = tracks[flight];
  int power = kMostDoublings;
  for (const Track& other : tracks) {
    if (&other == &own) continue;
    if (first_conflict(own, other, separation)) return std::nullopt;
    // A conflict at a goal that the plan already warns of is not held against the mission.
    const bool at_goals = !conflict_at_goal(own, other, separation);
    const auto meets = [&](const Separation& wider) {
      return first_conflict(own, other, wider) || (at_goals && conflict_at_goal(own, other, wider));
    };
    while (power > -kMostHalvings && meets(with_leeway(separation, scaled(power)))) --power;
  }
  return scaled(power);
}

}  // namespace pathfront
