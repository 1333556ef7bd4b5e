#include "algorithms/geometry/motion_validator.h"

#include <array>
#include <utility>

#include "algorithms/geometry/ground_track.h"
#include "kernels/model/arcs.h"
#include "kernels/reference/arc.h"
#include "kernels/reference/path.h"

namespace pathfront {
namespace {

using reference::leg_clearance;
using reference::LegClearance;

constexpr double kSteepestClimb = 89;  ///< In degrees.
constexpr std::array kBasicLimits = {Limit::kClearance, Limit::kMaxHeight, Limit::kCeiling,
                                     Limit::kClimb,     Limit::kLeg,       Limit::kBounds};

/// The metres that `with_search_slack` allows for rounding to float.
double rounding_allowance(const Problem& problem) {
  return with_search_slack(problem).slack.length - problem.slack.length;
}

/// Greater than 0 whenever a check failed, even if only by touching its bound.
double depth_of(const reference::Tally& tally) { return tally.depth + kTouching * tally.failures; }

Vec3 at_altitude(const GroundSample& sample, double z) {
  return {sample.place.x, sample.place.y, z};
}

}  // namespace

double max_gradient_of(const Problem& problem) {
  return std::tan(std::min(problem.enforced_bound(Limit::kClimb), radians(kSteepestClimb)));
}

Problem with_rounding_slack(Problem problem) {
  constexpr double kDegrees = 0.02;
  constexpr double kShortestLeg = 2e-4;  // As a fraction of the distance from start to goal.
  // The start and the goal cannot move, and may be only half of the allowance inside a limit.
  const double allowance = rounding_allowance(problem);
  const double metres = 0.45 * allowance;
  const Slack given = problem.slack;
  for (const LimitInfo& info : limit_catalog()) {
    if (info.slack == nullptr) continue;
    problem.slack.*info.slack =
        given.*info.slack + (info.unit == Unit::kDegrees ? kDegrees : metres);
  }
  Limits& limits = problem.limits;
  limits.max_climb = std::min(limits.max_climb.value_or(90), kSteepestClimb);
  Interval leg = limits.leg.value_or(Interval{0, HUGE_VAL});
  leg.low = std::max(leg.low + 2 * allowance, kShortestLeg * problem.straight_distance());
  limits.leg = leg;
  return problem;
}

MotionValidator::MotionValidator(Problem problem)
    : problem_(std::move(problem)),
      without_arcs_(problem_),
      arc_radius_(problem_.limits.terrain_along_legs ? problem_.limits.min_turn_radius.value_or(0)
                                                     : 0),
      obstacles_(problem_, arc_radius_ > 0 ? kArcSagitta : 0),
      extent_{problem_.terrain->width(), problem_.terrain->depth(), 0} {
  problem_.limits.terrain_along_legs = problem_.limits.zones_along_legs = true;
  without_arcs_.limits.terrain_along_legs = false;
  for (const Limit limit : problem_.active_limits()) {
    const Scope scope = info_of(limit).scope;
    if (scope == Scope::kPath || limit == Limit::kZones || limit == Limit::kNoFly) continue;
    (scope == Scope::kCorner ? corner_limits_ : leg_limits_).push_back(limit);
    if (scope != Scope::kCorner && std::ranges::count(kBasicLimits, limit) == 0) {
      other_limits_.push_back(limit);
    }
  }

  // A point on the edge of the band must still be valid once it has been stored as a float.
  const double inset = 0.35 * rounding_allowance(problem_);
  const Terrain& terrain = *problem_.terrain;
  height_ = {problem_.enforced_bound(Limit::kClearance) + inset,
             problem_.enforced_bound(Limit::kMaxHeight) - inset};
  altitude_ = problem_.encoding == Encoding::kCartesian
                  ? problem_.altitude
                  : Interval{terrain.lowest(), terrain.highest() + problem_.straight_distance()};
  altitude_.high = std::min(altitude_.high, problem_.enforced_bound(Limit::kCeiling) - inset);
  max_gradient_ = max_gradient_of(problem_);
  min_leg_ = problem_.enforced_bound(Limit::kLeg);
}

/// A quick test that spares most legs the formula. False means "unknown".
inline bool MotionValidator::surely_holds(Limit limit, Vec3 from, Vec3 to,
                                          const LegClearance& heights) const {
  const Vec3 leg = to - from;
  switch (limit) {
    case Limit::kClearance:
      return heights.lowest > height_.low;
    case Limit::kMaxHeight:
      return !problem_.floor && heights.highest < height_.high;
    case Limit::kCeiling:
      return std::max(from.z, to.z) <= altitude_.high;
    case Limit::kClimb:
      return std::abs(leg.z) < max_gradient_ * horizontal_norm(leg);
    case Limit::kLeg:
      return dot(leg, leg) > min_leg_ * min_leg_;
    case Limit::kBounds:
      return std::min({from.x, to.x, from.y, to.y}) >= 0 &&
             std::max(from.x, to.x) <= problem_.terrain->width() &&
             std::max(from.y, to.y) <= problem_.terrain->depth();
    default:
      return false;
  }
}

inline double MotionValidator::violation(Limit limit, Vec3 from, Vec3 to,
                                         const LegClearance& heights) const {
  if (surely_holds(limit, from, to, heights)) return 0;
  if (limit == Limit::kClearance && heights.over_missing_data) return kMissingDataViolation;
  const std::array ends = {from, to};
  const reference::Path leg{problem_, ends, ends, {}, {&heights, 1}};
  return depth_of(reference::check_limit(leg, limit)) * problem_.depth_unit();
}

bool MotionValidator::clears_ground(Vec3 from, Vec3 to, double highest_floor) const {
  if (std::min(from.z, to.z) - highest_floor > height_.low) return true;
  const Terrain& floor = problem_.floor_or_terrain();
  const auto holds = [&](const LegClearance& heights) {
    return violation(Limit::kClearance, from, to, heights) == 0;
  };
  // Most legs that fail do so at their end, which is cheaper to test than the whole leg.
  return holds({.lowest = reference::height_above(floor, to)}) &&
         holds(leg_clearance(floor, 0, from, to));
}

/// Walks the leg only if the limit needs that.
double MotionValidator::violation(Limit limit, Vec3 from, Vec3 to) const {
  const bool walks = info_of(limit).reads == Reads::kLegClearance;
  return violation(
      limit, from, to,
      walks ? leg_clearance(problem_.floor_or_terrain(), 0, from, to) : LegClearance{});
}

bool MotionValidator::is_valid(Vec3 from, Vec3 to, double highest_floor) const {
  const auto holds = [&](Limit limit) {
    return limit == Limit::kClearance ? clears_ground(from, to, highest_floor)
                                      : violation(limit, from, to) == 0;
  };
  return std::ranges::all_of(leg_limits_, holds) && obstacles_.intrusion(from, to) == 0;
}

double MotionValidator::other_violation(Vec3 from, Vec3 to) const {
  double sum = obstacles_.intrusion(from, to);
  for (const Limit limit : other_limits_) sum += violation(limit, from, to);
  return sum;
}

double MotionValidator::leg_violation(Vec3 from, Vec3 to, const LegClearance& over_floor) const {
  double sum = obstacles_.intrusion(from, to);
  for (const Limit limit : leg_limits_) sum += violation(limit, from, to, over_floor);
  return sum;
}

double MotionValidator::shape_violation(Vec3 from, Vec3 to) const {
  return (problem_.limits.max_climb ? violation(Limit::kClimb, from, to, {}) : 0) +
         (problem_.limits.leg ? violation(Limit::kLeg, from, to, {}) : 0);
}

double MotionValidator::corner_violation(Vec3 previous, Vec3 corner, Vec3 next) const {
  // Comparing the tangents of half the angles settles most corners without an arctangent.
  const auto has_room_to_turn = [&] {
    const Vec3 before = corner - previous;
    const Vec3 after = next - corner;
    const double first = horizontal_norm(before);
    const double second = horizontal_norm(after);
    const double room = std::min(first, second) / 2 / *problem_.limits.min_turn_radius;
    return std::abs(cross(before, after).z) <
           (first * second + before.x * after.x + before.y * after.y) *
               (room - radians(problem_.slack.angle) * (1 + room * room));
  };
  const std::array points = {previous, corner, next};
  double sum = 0;
  for (const Limit limit : corner_limits_) {
    if (limit == Limit::kTurnRadius && has_room_to_turn()) continue;
    sum += depth_of(reference::check_limit({without_arcs_, points, points}, limit));
  }
  return sum;
}

double MotionValidator::arc_violation(Vec3 previous, Vec3 corner, Vec3 next) const {
  if (arc_radius_ == 0) return 0;
  const reference::Arc arc(previous, corner, next, arc_radius_);
  if (arc.chords() == 0) return 0;
  // Each chord must hold the limits on height even when it is moved by the arc's allowance.
  const Vec3 up{0, 0, arc.height_allowance()};
  double worst = 0;
  Vec3 from = arc.point(0);
  for (int chord = 1; chord <= arc.chords(); ++chord) {
    const Vec3 to = arc.point(chord);
    LegClearance heights = leg_clearance(problem_.floor_or_terrain(), 0, from, to);
    heights.lowest -= up.z;
    heights.highest += up.z;
    double sum =
        obstacles_.intrusion(from, to) + violation(Limit::kClearance, from - up, to - up, heights);
    if (problem_.limits.max_height) {
      sum += violation(Limit::kMaxHeight, from + up, to + up, heights);
    }
    worst = std::max(worst, sum);
    from = to;
  }
  // An arc that is too steep counts its rise beyond the climb limit, over one radius.
  return worst + arc_radius_ * std::max(arc.gradient() - max_gradient_, 0.0);
}

GroundSample MotionValidator::sample_at(Vec3 place) const {
  const Terrain& terrain = *problem_.terrain;
  place = on_map(place);
  const double ground = terrain.ground(place.x, place.y).value_or(Terrain::kMissing);
  if (!problem_.floor) return {place, ground, ground};
  return {place, ground, problem_.floor->ground(place.x, place.y).value_or(Terrain::kMissing)};
}

[[gnu::flatten]] std::optional<AltitudeWindow> MotionValidator::window(const GroundSample& from,
                                                                       const GroundSample& to,
                                                                       double least) const {
  // The wind is the same at every altitude.
  if (std::ranges::count(other_limits_, Limit::kWind) > 0 &&
      violation(Limit::kWind, from.place, to.place, {}) > 0) {
    return std::nullopt;
  }
  // The straight line between the two points on the surface passes below its humps and above its
  // hollows. Raising or lowering that line by as much gives the lowest and the highest leg.
  const Terrain& floor = problem_.floor_or_terrain();
  const auto chord = [](double first, double last) {
    return SlopingLine{0, static_cast<float>(last - first)};
  };
  const SlopingLine over_floor = chord(from.floor, to.floor);
  const SlopingLine over_ground = chord(from.ground, to.ground);
  const bool limits_height = problem_.limits.max_height.has_value();
  const double room = height_.high - height_.low;
  float hump = 0;
  float hollow = 0;
  const auto measure = [&](const TrackPiece& piece) {
    const Parabola low =
        over_floor.over(piece, piece.ground(floor, static_cast<float>(from.floor)));
    hump = std::max(hump, low.dip() - low.middle);
    if (!limits_height) return true;
    const Parabola high =
        over_ground.over(piece, piece.ground(*problem_.terrain, static_cast<float>(from.ground)));
    hollow = std::max(hollow, high.middle + (-high).dip());
    return hump + hollow <= room;
  };
  if (!for_each_piece(floor, {floor, from.place.x, from.place.y}, {floor, to.place.x, to.place.y},
                      measure)) {
    return std::nullopt;
  }
  Interval entry{from.floor + hump + height_.low, from.ground - hollow + height_.high};
  Interval exit{to.floor + hump + height_.low, to.ground - hollow + height_.high};
  if (std::max(entry.low, exit.low) > altitude_.high) {  // A level leg may still fit.
    entry.low = exit.low =
        height_.low - leg_clearance(floor, 0, at_altitude(from, 0), at_altitude(to, 0)).lowest;
  }
  const double roof = std::min(altitude_.high, std::max(entry.high, exit.high));
  least = std::max({least, entry.low, exit.low, altitude_.low});
  const Interval clear =
      overlap(altitude_, obstacles_.clear_altitudes(from.place, to.place, roof, least));
  const AltitudeWindow open{overlap(entry, clear), overlap(exit, clear)};
  if (is_empty(open.entry) || is_empty(open.exit)) return std::nullopt;
  return open;
}

bool MotionValidator::arc_is_blocked(Vec3 previous, Vec3 corner, Vec3 next,
                                     Interval altitudes) const {
  if (arc_radius_ == 0) return false;
  const reference::Arc arc(previous, corner, next, arc_radius_);
  for (int chord = 0; chord < arc.chords(); ++chord) {
    Vec3 from = arc.point(chord);
    Vec3 to = arc.point(chord + 1);
    const double run = std::max(horizontal_norm(from - corner), horizontal_norm(to - corner));
    const Interval reach = overlap(widened(altitudes, max_gradient_ * run), altitude_);
    from.z = to.z = reach.high;
    if (leg_clearance(problem_.floor_or_terrain(), 0, from, to).lowest < height_.low ||
        is_empty(overlap(reach, obstacles_.clear_altitudes(from, to, reach.high, reach.low)))) {
      return true;
    }
  }
  return false;
}

}  // namespace pathfront
