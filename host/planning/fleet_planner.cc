#include "host/planning/fleet_planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "host/fleet/keep_out.h"
#include "host/fleet/timing.h"
#include "host/planning/routes.h"
#include "host/polyline.h"
#include "kernels/error.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

/// The most branchings for an intermediate choice, where any good one will do, and for the final
/// one.
constexpr std::int64_t kPassingEffort = 5'000;
constexpr std::int64_t kFinalEffort = 500'000;
/// How much longer than the flight's first route a way around the others may be, search by search.
constexpr std::array kDetourAllowances = {1.05, 1.2, 1.5};

void append_routes(std::vector<Route>& routes, const std::vector<Route>& more) {
  routes.insert(routes.end(), more.begin(), more.end());
}

Track track_of(const Scenario& scenario, int flight, const Route& route) {
  reference::Scorer scorer(scenario.flights[flight].problem);
  return flight_track(scenario, flight, scorer.trace(scenario.to_problem_genes(route.genes)));
}

void warn_of_waiting(const Scenario& scenario, std::span<const Track> tracks,
                     std::vector<std::string>& warnings) {
  for (std::size_t second = 1; second < tracks.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      const auto met = conflict_at_goal(tracks[first], tracks[second], *scenario.separation);
      if (!met) continue;
      const bool first_waits = tracks[first].duration() <= tracks[second].duration();
      const auto [waiting, passing] =
          first_waits ? std::pair(first, second) : std::pair(second, first);
      warnings.push_back(fmt::format(
          "flight {} comes within {:.1f} m of the goal of flight {}, at {}, {:.1f} s after the "
          "start; flight {} arrives there after {:.1f} s, and breaks the separation of {} m if it "
          "stays",
          passing + 1, met->distance, waiting + 1, describe_position(scenario, met->position),
          met->time, waiting + 1, tracks[waiting].duration(), scenario.separation->metres));
    }
  }
}

/// Names, for each landing, the vehicle that has last landed on its pad or still waits there.
void warn_of_taken_pads(const Scenario& scenario, std::span<const Track> tracks,
                        std::vector<std::string>& warnings) {
  constexpr double kPadRadius = 3;  // Metres; about a landing's error and a vehicle's size.
  for (const Track& landing : tracks) {
    const Vec3 pad = landing.points().back();
    const auto on_pad_since = [&](const Track& other) {
      const bool waits = other.times().front() > landing.duration();
      if (!waits && !(other.lands() && other.duration() < landing.duration())) return -1.0;
      const Vec3 place = waits ? other.points().front() : other.points().back();
      return norm(place - pad) > kPadRadius ? -1 : waits ? 0 : other.duration();
    };
    const auto last = std::ranges::max_element(tracks, {}, on_pad_since);
    if (!landing.lands() || on_pad_since(*last) < 0) continue;
    warnings.push_back(fmt::format(
        "flight {} lands at {} after {:.0f} s, where flight {} has stood for {:.0f} s; clear the "
        "pad "
        "by then, or give each its own",
        &landing - tracks.data() + 1, describe_position(scenario, pad), landing.duration(),
        last - tracks.begin() + 1, landing.duration() - on_pad_since(*last)));
  }
}

}  // namespace

std::vector<Track> chosen_tracks(const Scenario& scenario, const Plan& plan) {
  if (plan.fleet.size() != scenario.flights.size()) {
    throw InputError(fmt::format("the plan has {} flights, but its scenario now has {}; plan again",
                                 plan.fleet.size(), scenario.flights.size()));
  }
  std::vector<Track> tracks;
  tracks.reserve(plan.fleet.size());
  for (int flight = 0; flight < std::ssize(plan.fleet); ++flight) {
    const FlightPlan& planned = plan.flights[flight];
    const Route& route = planned.routes[plan.fleet[flight]];
    if (std::ssize(route.genes) != scenario.flights[flight].problem.genes()) {
      throw InputError(fmt::format("the route of flight {} no longer fits its scenario; plan again",
                                   flight + 1));
    }
    tracks.push_back(track_of(scenario, flight, route).delayed(planned.launch_delay));
  }
  return tracks;
}

std::vector<std::string> fleet_warnings(const Scenario& scenario, const Plan& plan) {
  if (!scenario.separation || plan.fleet.empty()) return {};
  const std::vector<Track> tracks = chosen_tracks(scenario, plan);
  std::vector<std::string> warnings;
  warn_of_waiting(scenario, tracks, warnings);
  warn_of_taken_pads(scenario, tracks, warnings);
  return warnings;
}

FleetPlanner::FleetPlanner(const Scenario& scenario, int routes)
    : scenario_(scenario),
      routes_(routes),
      at_goals_(scenario.flights.front().problem.limits.terrain_along_legs),
      roles_(roles_of(scenario.flights.front().problem.objectives)),
      table_(separation_of_tracks(scenario)) {}

Population FleetPlanner::search_first(FlightSearch& search) {
  reserve_.clear();
  return search.run(scenario_.flights[next_flight()].problem,
                    [this](const Population& best) { return review(best); });
}

bool FleetPlanner::add_flight(FlightSearch& search, const Population& best,
                              std::vector<Route> front) {
  const int flight = next_flight();
  const auto cost = [this](const Route& route) { return roles_.travel_cost(route); };
  const double length = std::ranges::min_element(front, {}, cost)->length;
  found_ = std::move(front);
  if (try_routes(found_, true, usual_terms())) return true;

  append_routes(found_, feasible_routes(scenario_, flight, best, routes_));
  for (const double allowance : kDetourAllowances) {
    if (!reserve_.empty() || !search.can_go_on()) break;
    FlightSearch::Review reviewer;
    if (allowance < kDetourAllowances.back()) {
      reviewer = [this](const Population& so_far) { return review(so_far); };
    }
    const Population around = search.run(around_earlier_flights(allowance * length), reviewer);
    append_routes(found_, front_routes(scenario_, flight, around, routes_));
    if (try_routes(found_, true, usual_terms())) return true;
    append_routes(found_, feasible_routes(scenario_, flight, around, routes_));
  }
  append_routes(found_, reserve_);
  return add_routes(std::move(found_));
}

bool FleetPlanner::add_routes(std::vector<Route> routes) {
  found_ = std::move(routes);
  const auto fits = [this](bool may_wait) {
    return try_routes(found_, true, {at_goals_, may_wait}) ||
           (at_goals_ && try_routes(found_, true, {false, may_wait}));
  };
  return fits(usual_terms().may_wait) || (is_timed_as_flown(scenario_) && fits(true));
}

std::string FleetPlanner::describe_conflict() const {
  const int flight = next_flight();
  const Separation& separation = table_.separation();
  int worst = 0;  // The earlier flight that conflicts with the most routes.
  std::vector<Encounter> most;
  for (int other = 0; other < flight; ++other) {
    std::vector<Encounter> encounters;
    for (const Route& route : found_) {
      const Track& theirs = table_.options(other)[choice_[other]].track;
      if (const auto met = first_conflict(track_of(scenario_, flight, route), theirs, separation)) {
        encounters.push_back(*met);
      }
    }
    if (encounters.size() <= most.size()) continue;
    worst = other;
    most = std::move(encounters);
  }
  const Encounter& met = most.at(0);
  return fmt::format(
      "no routes were found that keep flight {} and flight {} apart by {} m or {} s: they come "
      "within {:.1f} m at {}, at an altitude of {:.1f} m, {:.1f} s after the start",
      worst + 1, flight + 1, separation.metres, separation.seconds, met.distance,
      describe_position(scenario_, met.position), met.position.z, met.time);
}

void FleetPlanner::penalise_unverified() {
  double penalty = 1;
  for (int flight = 0; flight < table_.flights(); ++flight) {
    check_routes(scenario_, flight, candidates_[flight]);
    penalty += table_.options(flight).back().cost;
  }
  ConflictTable ranked(table_.separation());
  for (int flight = 0; flight < table_.flights(); ++flight) {
    std::vector<Route>& routes = candidates_[flight];
    const std::vector<double> chosen = routes[choice_[flight]].genes;
    std::ranges::stable_partition(routes, &Route::verified);
    choice_[flight] =
        static_cast<int>(std::ranges::find(routes, chosen, &Route::genes) - routes.begin());
    ranked.add_flight(options_for(flight, routes, delays_[flight], penalty),
                      table_.checks_goals(flight));
  }
  table_ = std::move(ranked);
}

void FleetPlanner::finish(Plan& plan, bool prefer_verified) {
  if (prefer_verified) penalise_unverified();
  const bool hurried = plan.outcome != Outcome::kComplete;
  const FleetChoice choice =
      choose_routes(table_, hurried ? kPassingEffort : kFinalEffort, choice_);
  plan.fleet_is_least = choice.exact;
  for (int flight = 0; flight < table_.flights(); ++flight) {
    const Route& chosen = candidates_[flight][choice.routes[flight]];
    std::vector<Route>& routes = plan.flights[flight].routes;
    routes = thinned_front(scenario_, candidates_[flight], plan.settings.routes, chosen);
    const auto place = std::ranges::find(routes, chosen.genes, &Route::genes);
    plan.flights[flight].launch_delay = delays_[flight];
    plan.fleet.push_back(static_cast<int>(place - routes.begin()));
  }
}

FleetPlanner::Terms FleetPlanner::usual_terms() const {
  const std::span flights(scenario_.flights);
  const auto shares_a_pad = [&](const Flight& earlier) {
    return share_a_pad(flights[next_flight()], earlier, table_.separation().metres);
  };
  return {at_goals_, is_timed_as_flown(scenario_) &&
                         std::ranges::any_of(flights.first(next_flight()), shares_a_pad)};
}

std::optional<double> FleetPlanner::launch_delay_for(std::span<const Route> routes,
                                                     bool at_goals) const {
  std::vector<const Track*> earlier(next_flight());
  for (int other = 0; other < next_flight(); ++other) {
    earlier[other] = &table_.options(other)[choice_[other]].track;
  }
  for (const Route& route : routes) {
    const Track track = track_of(scenario_, next_flight(), route);
    if (const auto delay = least_launch_delay(track, earlier, table_.separation(), at_goals)) {
      return delay;
    }
  }
  return std::nullopt;
}

std::vector<RouteOption> FleetPlanner::options_for(int flight, const std::vector<Route>& routes,
                                                   double delay, double penalty) const {
  std::vector<RouteOption> options;
  options.reserve(routes.size());
  for (const Route& route : routes) {
    options.push_back({track_of(scenario_, flight, route).delayed(delay),
                       roles_.travel_cost(route) + (route.verified ? 0 : penalty)});
  }
  return options;
}

bool FleetPlanner::try_routes(std::vector<Route>& routes, bool keep, Terms terms) {
  std::ranges::stable_sort(routes, {}, [this](const Route& route) {
    return std::pair<double, const std::vector<double>&>(roles_.travel_cost(route),
                                                         route.objectives);
  });
  routes.erase(std::ranges::unique(routes, {}, &Route::genes).begin(), routes.end());
  const std::optional<double> delay = terms.may_wait ? launch_delay_for(routes, terms.at_goals) : 0;
  if (!delay) return false;
  table_.add_flight(options_for(next_flight(), routes, *delay, 0), terms.at_goals);
  FleetChoice choice = choose_routes(table_, kPassingEffort, choice_);
  const bool fits = !choice.routes.empty();
  if (fits && keep) {
    choice_ = std::move(choice.routes);
    candidates_.push_back(routes);
    delays_.push_back(*delay);
  } else {
    table_.remove_last_flight();
  }
  return fits;
}

bool FleetPlanner::review(const Population& best) {
  if (next_flight() == 0 || !reserve_.empty()) return false;
  std::vector<Route> routes = front_routes(scenario_, next_flight(), best, routes_);
  if (routes.empty()) return false;
  if (!try_routes(routes, false, usual_terms())) return true;
  reserve_ = std::move(routes);
  return false;
}

Problem FleetPlanner::around_earlier_flights(double longest) const {
  const Flight& flight = scenario_.flights[next_flight()];
  Problem problem = flight.problem;
  problem.limits.zones_along_legs = true;
  Interval lateness;
  if (is_timed_as_flown(scenario_)) {
    const Route& route = found_.front();
    const double delay = usual_terms().may_wait ? launch_delay_for({&route, 1}, false).value() : 0;
    const double searched =
        length_along(reference::Scorer(problem).trace(scenario_.to_problem_genes(route.genes)));
    const double lost =
        track_of(scenario_, next_flight(), route).duration() - searched / flight.speed;
    lateness = {delay + std::min(lost, 0.0), delay + std::max(lost, 0.0)};
  }
  for (int other = 0; other < next_flight(); ++other) {
    const Track& track = table_.options(other)[choice_[other]].track;
    const std::vector<Zone> zones =
        keep_out_zones(flight, longest, track, table_.separation(), at_goals_, lateness);
    problem.zones.insert(problem.zones.end(), zones.begin(), zones.end());
  }
  return problem;
}

}  // namespace pathfront
