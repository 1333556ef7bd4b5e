#include "host/flight/procedures.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/flight/directions.h"
#include "host/flight/steps.h"
#include "host/flight/track_check.h"

namespace pathfront {
namespace {

constexpr int kHeadingStep = 5;

/// From 0 up to 360.
double as_heading(double angle) { return std::fmod(std::fmod(angle, 360) + 360, 360); }

Vec3 true_north_at(const Scenario& scenario, Vec3 place) {
  if (!scenario.georeference) return {0, 1, 0};
  const LatLon here = scenario.georeference->to_lat_lon(place);
  return direction_to(scenario.georeference->to_problem({here.latitude - 1e-4, here.longitude}),
                      place);
}

Vec3 wind_at_pad(const Wind& wind, Vec3 pad) {
  if (wind.uniform()) return {wind.east, wind.north, 0};
  return {wind.east_raster->ground(pad.x, pad.y).value_or(0),
          wind.north_raster->ground(pad.x, pad.y).value_or(0), 0};
}

}  // namespace

ProcedureFinder::ProcedureFinder(const Scenario& scenario, const Problem& problem, const Site& site)
    : scenario_(scenario),
      problem_(problem),
      site_(site),
      maker_(scenario.vehicle, problem, site),
      north_(true_north_at(scenario, site.pad)),
      wind_(wind_at_pad(problem.wind, site.pad)) {}

std::optional<Procedure> ProcedureFinder::on_heading(double heading) const {
  std::vector<Candidate> candidates;
  add_candidates(as_heading(heading), candidates);
  return cheapest(std::move(candidates));
}

std::optional<Procedure> ProcedureFinder::best() const {
  const double first = has_wind() ? ideal_heading() : 0;
  std::vector<Candidate> candidates;
  for (int turn = 0; turn < 360; turn += kHeadingStep) {
    add_candidates(as_heading(first + turn), candidates);
  }
  return cheapest(std::move(candidates));
}

Vec3 ProcedureFinder::outward_on(double heading) const {
  return turned_left(north_, -radians(site_.use == Site::Use::kLanding ? heading + 180 : heading));
}

bool ProcedureFinder::has_wind() const {
  constexpr double kCalm = 0.5;
  return norm(wind_) >= kCalm;
}

double ProcedureFinder::ideal_heading() const {
  if (has_wind()) return as_heading(std::round(degrees(std::atan2(-wind_.x, -wind_.y))));
  const Vec3 wanted = direction_to(site_.pad, site_.targets.front());
  const double heading = degrees(turn_between(wanted, outward_on(0)));
  return as_heading(kHeadingStep * std::round(heading / kHeadingStep));
}

double ProcedureFinder::tailwind_on(double heading) const {
  return dot(wind_, {std::sin(radians(heading)), std::cos(radians(heading)), 0});
}

void ProcedureFinder::add_candidates(double heading, std::vector<Candidate>& candidates) const {
  constexpr double kCostOfADegree = 100;  // Off the wind: more than any turn can save.
  constexpr double kShallowGlide = 3;     // For ground that falls away under a height limit.
  const double off_wind = has_wind() ? std::abs(std::remainder(heading - ideal_heading(), 360)) : 0;
  std::vector<double> slopes = {maker_.slope()};
  if (site_.use == Site::Use::kLanding && scenario_.vehicle.kind == VehicleKind::kPlane) {
    slopes.push_back(kShallowGlide);
  }
  for (const double slope : slopes) {
    const Pattern straight = maker_.straight_part(outward_on(heading), slope);
    if (!check_legs(straight, false).passed()) continue;
    std::vector<Pattern> patterns = maker_.continuations(straight);
    for (Pattern& pattern : patterns) {
      pattern.cost += kCostOfADegree * off_wind;
      candidates.push_back({heading, std::move(pattern)});
    }
    if (!patterns.empty()) return;
  }
}

std::optional<Procedure> ProcedureFinder::cheapest(std::vector<Candidate> candidates) const {
  constexpr int kTriesOfAHeading = 4;  // The whole check is slow, and its failures are alike.
  std::ranges::stable_sort(candidates, {}, [](const Candidate& one) { return one.pattern.cost; });
  std::map<double, int> tries;
  for (const auto& [heading, pattern] : candidates) {
    if (!check_legs(pattern, true).passed() || ++tries[heading] > kTriesOfAHeading) continue;
    if (verify_steps(scenario_, problem_, with_short_legs(maker_.steps_of(pattern, true))).passed())
      return Procedure{heading, maker_.steps_of(pattern, false)};
  }
  return std::nullopt;
}

/// The straight legs alone, which is quick.
Verdict ProcedureFinder::check_legs(const Pattern& pattern, bool onward) const {
  const FlightModel as_drawn{.kind = scenario_.vehicle.kind.value_or(VehicleKind::kPlane)};
  TrackCheck check(scenario_, problem_);
  for (const MissionTrack& track :
       tracks_of(maker_.steps_of(pattern, onward), as_drawn, problem_.limits)) {
    check.add(track, as_drawn);
  }
  return check.verdict();
}

std::string ProcedureFinder::obstacle_on(double heading) const {
  const Pattern straight = maker_.straight_part(outward_on(heading), maker_.slope());
  const Vec3 end = straight.points.front();
  std::vector<Breach> breaches = check_legs(straight, false).breaches;
  if (breaches.empty()) {
    const std::vector<Pattern> patterns = maker_.continuations(straight);
    if (!patterns.empty()) {
      const Pattern& pattern = *std::ranges::min_element(patterns, {}, &Pattern::cost);
      breaches = verify_steps(scenario_, problem_, with_short_legs(maker_.steps_of(pattern, true)))
                     .breaches;
    }
    if (breaches.empty() || breaches.front().limit == Limit::kClearance) {
      return fmt::format("the ground or the map's edge leaves no room to fly on beyond {}",
                         describe_position(scenario_, end));
    }
  }
  const Breach& first = *std::ranges::min_element(breaches, {}, [this](const Breach& one) {
    return horizontal_norm(one.position - site_.pad);
  });
  const std::string place = describe_position(scenario_, first.position);
  if (first.no_data || first.limit == Limit::kBounds) return "the map has no ground at " + place;
  if (first.limit == Limit::kClearance && scenario_.vehicle.kind == VehicleKind::kPlane) {
    return ground_in_the_way(end);
  }
  if (first.limit == Limit::kZones) return fmt::format("zone[{}] lies at {}", first.zone, place);
  if (first.limit == Limit::kNoFly) {
    return fmt::format("the no-fly zone {} lies at {}", first.zone_name, place);
  }
  return fmt::format("the limit '{}' is broken at {}", name_of(first.limit), place);
}

/// Names the ground that is steepest as seen from the pad, on the way to `end`.
std::string ProcedureFinder::ground_in_the_way(Vec3 end) const {
  constexpr int kSamples = 100;
  Vec3 steepest = end;
  double most = -HUGE_VAL;
  for (int sample = 1; sample <= kSamples; ++sample) {
    Vec3 at = between(site_.pad, end, 1.0 * sample / kSamples);
    at.z = problem_.terrain->ground(at.x, at.y).value_or(-HUGE_VAL);
    const double angle = degrees(std::atan2(at.z - site_.pad.z, horizontal_norm(at - site_.pad)));
    if (angle > most) std::tie(most, steepest) = std::pair(angle, at);
  }
  return fmt::format(
      "the ground at {}, {:.0f} m away and {:.1f} m higher, leaves too little room under a {} of "
      "{:g} degrees",
      describe_position(scenario_, steepest), horizontal_norm(steepest - site_.pad),
      steepest.z - site_.pad.z, site_.use == Site::Use::kTakeOff ? "climb" : "glide",
      maker_.slope());
}

std::string ProcedureFinder::possible_headings() const {
  std::vector<std::pair<int, int>> ranges;
  for (int heading = 0; heading < 360; heading += kHeadingStep) {
    if (!on_heading(heading)) continue;
    if (ranges.empty() || ranges.back().second != heading - kHeadingStep) {
      ranges.emplace_back(heading, heading);
    }
    ranges.back().second = heading;
  }
  if (ranges.size() > 1 && ranges.front().first == 0 &&
      ranges.back().second == 360 - kHeadingStep) {
    ranges.back().second = ranges.front().second;
    ranges.erase(ranges.begin());
  }
  std::string text;
  for (const auto& range : ranges) {
    if (!text.empty()) text += &range == &ranges.back() ? " and " : ", ";
    text += range.first == range.second ? std::to_string(range.first)
                                        : fmt::format("{} to {}", range.first, range.second);
  }
  return text;
}

bool fit_to_wings(Stop& stop, Vec3 previous, Vec3 next, const Scenario& scenario,
                  const Problem& problem) {
  using Kind = FlightStep::Kind;
  const CruiseBand band(scenario.vehicle, problem);
  const auto within = [at = stop.at](Interval altitudes) {
    return Vec3{at.x, at.y, std::clamp(at.z, altitudes.low, altitudes.high)};
  };
  const auto wanted_above = [&](Vec3 at) {
    return std::max(band.way_out(at, previous).altitude, band.way_out(at, next).altitude);
  };
  const Vec3 passed = within(band.at(stop.at).value_or(Interval{stop.at.z, stop.at.z}));
  if (const std::optional<Interval> circle = band.on_circle(passed, wanted_above(passed))) {
    const Vec3 low = within(*circle);
    const Vec3 high{low.x, low.y, std::min(wanted_above(low), circle->high)};
    std::vector<FlightStep> steps;
    if (stop.hold > 0) steps = {{Kind::kCircle, low, stop.hold}};
    if (high.z - low.z >= kLeastCircledChange) {
      steps.insert(steps.begin(), {{Kind::kWaypoint, high}, {Kind::kCircle, low}});
      steps.push_back({Kind::kCircle, high});
    }
    if (!steps.empty() && verify_steps(scenario, problem, steps).passed()) {
      stop.at = steps.front().at;
      stop.steps = std::move(steps);
      return true;
    }
  }
  if (stop.hold > 0) return false;
  stop.at = passed;
  return true;
}

}  // namespace pathfront
