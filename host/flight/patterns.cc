#include "host/flight/patterns.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/flight/directions.h"
#include "host/flight/steps.h"

namespace pathfront {
namespace {

constexpr double kPatternStride = 10;      // Between the places tried along a heading, in metres.
constexpr double kEasyTurn = radians(45);  // One that a search makes without trouble.
constexpr double kWholeTurn = radians(360);

/// Ten seconds of level flight, and room to begin the next turn early.
double transition_length(const Performance& performance) {
  return std::max(10 * performance.airspeed, 150.0) + 100;
}

double slope_at(const Site& site, const Limits& limits) {
  const double usual = site.use == Site::Use::kTakeOff ? kTakeOffAngle : kSteepestGlide;
  return std::clamp(std::floor(limits.max_climb.value_or(usual) - 0.1), kLeastTakeOffAngle, usual);
}

}  // namespace

Vec3 Pattern::end() const {
  return {points.back().x, points.back().y, circle_top.value_or(points.back().z)};
}

PatternMaker::PatternMaker(const Vehicle& vehicle, const Problem& problem, const Site& site)
    : site_(site),
      band_(vehicle, problem),
      hovers_(vehicle.kind == VehicleKind::kVtol),
      transition_length_(transition_length(problem.performance)),
      // Two right angles fit on a leg, even if each is begun early.
      leg_length_(std::max(3 * circle_radius(band_.limits()),
                           band_.limits().leg.value_or(Interval{}).low + 1)),
      slope_(slope_at(site, band_.limits())) {}

Pattern PatternMaker::straight_part(Vec3 outward, double slope) const {
  if (hovers_) return transition(outward);
  constexpr double kLeastRise = 25;  // Lower down, ArduPilot makes every climb at once.
  constexpr double kFarthestOverLevel = 3;
  const double gradient = std::tan(radians(slope));
  const double farthest = kFarthestOverLevel * (band_.limits().clearance + 30) / gradient;
  Vec3 at = site_.pad;
  for (auto stride = static_cast<int>(std::ceil(kLeastRise / gradient / kPatternStride));
       stride * kPatternStride <= farthest; ++stride) {
    at = site_.pad + stride * kPatternStride * (outward + Vec3{0, 0, gradient});
    const std::optional<Interval> band = band_.at(at);
    if (band && at.z >= band->low) break;
  }
  return {.points = {at}, .cost = norm(at - site_.pad)};
}

Pattern PatternMaker::transition(Vec3 outward) const {
  constexpr double kHoverCost = 10;  // Metres of cruise for the time of a metre straight up.
  const auto strides = static_cast<int>(std::ceil(transition_length_ / kPatternStride));
  Interval level{site_.pad.z + band_.limits().clearance, HUGE_VAL};
  Vec3 at = site_.pad;
  for (int stride = site_.use == Site::Use::kStop ? -strides : 0; stride <= strides; ++stride) {
    at = site_.pad + stride * kPatternStride * outward;
    const Interval band = band_.at(at).value_or(level);
    level = {std::max(level.low, band.low), std::min(level.high, band.high)};
  }
  at.z = std::max(level.low, std::min(site_.least_altitude, level.high));
  return {.points = {at}, .cost = transition_length_ + kHoverCost * (at.z - site_.pad.z)};
}

std::vector<Pattern> PatternMaker::continuations(Pattern straight) const {
  constexpr int kMostStraightLegs = 3;
  std::vector<Pattern> patterns;
  if (site_.use == Site::Use::kStop) {
    if (finish_stop(straight)) patterns.push_back(straight);
    return patterns;
  }
  const auto keep = [&](Pattern& pattern, bool made) {
    if (made && finish(pattern)) patterns.push_back(std::move(pattern));
  };
  // A plane gets a straight leg in any case: ArduPilot climbs towards its end, and on an approach
  // it lines up for the glide.
  for (int legs = hovers_ ? 0 : 1; legs <= kMostStraightLegs; ++legs) {
    if (legs > 0 && !add_leg(straight, 0)) break;
    Pattern pattern = straight;
    keep(pattern, legs > 0 && add_circle(pattern));
    keep(pattern = straight, true);
    if (std::abs(turn_to_target(straight)) <= kEasyTurn) continue;
    for (const double side : {1.0, -1.0}) {
      pattern = straight;
      keep(pattern, add_turns(pattern, side));
    }
  }
  return patterns;
}

Vec3 PatternMaker::direction_at_end(const Pattern& pattern) const {
  const std::vector<Vec3>& points = pattern.points;
  return direction_to(points.size() > 1 ? points[points.size() - 2] : site_.pad, points.back());
}

/// Positive to the left.
double PatternMaker::turn_to_target(const Pattern& pattern) const {
  return turn_between(direction_at_end(pattern),
                      direction_to(pattern.points.back(), site_.targets.front()));
}

double PatternMaker::wanted_altitude(Vec3 at) const {
  at.z = std::max(at.z, site_.least_altitude);
  return band_.way_out(at, site_.targets.front()).altitude;
}

bool PatternMaker::add_leg(Pattern& pattern, double turn) const {
  constexpr double kGentleGradient = 0.14;  // For height that the ground does not demand yet.
  const Vec3 from = pattern.points.back();
  Vec3 to = from + leg_length_ * turned_left(direction_at_end(pattern), turn);
  to.z = std::min(wanted_altitude(to), from.z + kGentleGradient * leg_length_);
  const std::optional<double> altitude = band_.end_of_leg(from, to);
  if (!altitude) return false;
  pattern.points.push_back({to.x, to.y, *altitude});
  pattern.cost += leg_length_;
  return true;
}

/// To the left for a `side` of 1, and to the right for -1.
bool PatternMaker::add_turns(Pattern& pattern, double side) const {
  const double sharpest = radians(std::min(0.95 * band_.limits().max_turn.value_or(180), 90.0));
  for (int legs = 0; legs < std::min(kWholeTurn / sharpest, 12.0); ++legs) {
    const double turn = turn_to_target(pattern);
    if (std::abs(turn) <= kEasyTurn) return true;
    const double left = side * turn > 0 ? side * turn : kWholeTurn + side * turn;
    if (!add_leg(pattern, side * std::min(left, sharpest))) return false;
  }
  return false;
}

bool PatternMaker::add_circle(Pattern& pattern) const {
  Vec3& centre = pattern.points.back();
  const double wanted = wanted_altitude(centre);
  const std::optional<Interval> band = band_.on_circle(centre, wanted);
  if (!band) return false;
  centre.z = std::clamp(centre.z, band->low, band->high);
  const double top = std::min(wanted, band->high);
  pattern.circle_top = top - centre.z >= kLeastCircledChange ? top : centre.z;
  const double lap = kWholeTurn * circle_radius(band_.limits());
  pattern.cost += std::max(lap, (*pattern.circle_top - centre.z) / band_.gradient());
  return true;
}

/// Turns and climbs that are left to the search count threefold, since it may find no room for
/// them.
double PatternMaker::cost_from(Vec3 end, std::optional<Vec3> direction, Vec3 target) const {
  constexpr double kLeftToSearch = 3;
  const double distance = horizontal_norm(target - end);
  const double climb = std::max(band_.way_out(end, target).altitude, site_.least_altitude) - end.z;
  const double turn = direction ? std::abs(turn_between(*direction, direction_to(end, target))) : 0;
  const double to_line_up = 2 * std::max(leg_length_ - distance, 0.0);
  return distance + kLeftToSearch * (std::max(climb - kLeastCircledChange, 0.0) / band_.gradient() +
                                     (turn > kEasyTurn ? turn * leg_length_ : 0) + to_line_up);
}

/// Adds the way on and its cost.
bool PatternMaker::finish(Pattern& pattern) const {
  const Vec3 end = pattern.end();
  const Vec3 target = site_.targets.front();
  const bool circles = pattern.circle_top.has_value();
  const Vec3 ahead = circles ? band_.way_out(end, target).direction : direction_at_end(pattern);
  pattern.onward = end + (circles ? leg_length_ : leg_length_ / 2) * ahead;
  const std::optional<double> altitude = band_.end_of_leg(end, pattern.onward);
  if (!altitude) return false;
  pattern.onward.z = *altitude;
  pattern.cost += cost_from(end, circles ? std::nullopt : std::optional(ahead), target);
  return true;
}

Vec3 PatternMaker::across_the_pad(Vec3 point) const {
  return {2 * site_.pad.x - point.x, 2 * site_.pad.y - point.y, point.z};
}

bool PatternMaker::finish_stop(Pattern& pattern) const {
  const Vec3 entry = across_the_pad(pattern.end());
  const Vec3 back = direction_to(site_.pad, entry);
  pattern.cost += cost_from(entry, back, site_.targets.back());
  return band_.end_of_leg(entry, entry + leg_length_ / 2 * back) && finish(pattern);
}

std::vector<FlightStep> PatternMaker::steps_of(const Pattern& pattern, bool onward) const {
  using Kind = FlightStep::Kind;
  const std::span<const Vec3> points = pattern.points;
  const FlightStep ground{Kind::kGround, site_.pad, site_.hold};
  std::vector<FlightStep> steps;
  if (site_.use == Site::Use::kLanding) {
    if (onward) steps.push_back({.at = pattern.onward});
    steps.push_back({.at = pattern.end()});
    if (pattern.circle_top) steps.push_back({Kind::kCircle, points.back()});
    for (std::size_t i = points.size() - 1; i-- > 0;) steps.push_back({.at = points[i]});
    steps.push_back(ground);
    return steps;
  }
  if (site_.use == Site::Use::kStop) {
    const Vec3 above{site_.pad.x, site_.pad.y, points.front().z};
    steps = {{.at = across_the_pad(points.front())}, ground, {Kind::kTakeOff, above}};
  } else {
    steps = {ground, {Kind::kTakeOff, points.front()}};
  }
  // ArduPilot ignores the take-off's position, so a transition needs a waypoint to head for.
  for (const Vec3& at : points.subspan(hovers_ ? 0 : 1)) steps.push_back({.at = at});
  if (pattern.circle_top) steps.push_back({Kind::kCircle, pattern.end()});
  if (onward) steps.push_back({.at = pattern.onward});
  return steps;
}

}  // namespace pathfront
