#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "algorithms/geometry/obstacles.h"
#include "kernels/model/problem.h"
#include "kernels/reference/geometry.h"

namespace pathfront {

inline bool is_empty(Interval range) { return range.low > range.high; }
inline Interval overlap(Interval first, Interval second) {
  return {std::max(first.low, second.low), std::min(first.high, second.high)};
}
inline Interval widened(Interval range, double by) { return {range.low - by, range.high + by}; }
/// Unlike `std::clamp`, it takes an empty range, and then gives its high end.
inline double nearest_in(Interval range, double value) {
  return std::min(std::max(value, range.low), range.high);
}

/// Missing data counts as this many metres of violation, so that it is never the lesser evil.
inline constexpr double kMissingDataViolation = 1e5;

/// The greatest rise for each metre over the ground. It is finite even without a climb limit.
double max_gradient_of(const Problem& problem);

/// A place on the map, with the elevations under it.
struct GroundSample {
  Vec3 place;
  double ground = 0;
  double floor = 0;  ///< The elevation of `Problem::floor`, from which the clearance is measured.
};

/// Altitudes at the two ends of a leg. Any leg from one in `entry` to one in `exit` meets the
/// limits on height and stays out of the obstacles.
struct AltitudeWindow {
  Interval entry;
  Interval exit;
};

/// Checks one leg or one corner at a time, for planners that build a path piece by piece. With
/// `OptimizationObjective` it is how they see a problem, as in OMPL.
///
/// It runs the reference formula of every active limit whose scope is a sample, a leg or a corner,
/// so a new limit needs no change here. Limits hold along whole legs, even where the problem checks
/// only its samples. Those on the path as a whole are left to the engine.
class MotionValidator {
 public:
  explicit MotionValidator(Problem problem);

  const Problem& problem() const { return problem_; }

  /// Whether a leg meets its limits. If the caller knows that no floor under the leg is above
  /// `highest_floor`, most legs need no walk over the terrain.
  bool is_valid(Vec3 from, Vec3 to, double highest_floor = HUGE_VAL) const;
  /// The same for the clearance alone.
  bool clears_ground(Vec3 from, Vec3 to, double highest_floor = HUGE_VAL) const;

  // By how much the limits are missed, for an optimiser to reduce. Each is 0 only if they hold.

  /// In metres. A radian counts as `Problem::depth_unit()` metres, as it does in an engine.
  /// `over_floor` is the leg's clearance, which the caller may also need for its cost.
  double leg_violation(Vec3 from, Vec3 to, const reference::LegClearance& over_floor) const;
  /// The part of that which needs no map: a leg that is too steep or too short.
  double shape_violation(Vec3 from, Vec3 to) const;
  /// The part that is not about heights, shape or the map's edge: obstacles, and any further limit.
  double other_violation(Vec3 from, Vec3 to) const;
  bool has_other_limits() const { return !obstacles_.empty() || !other_limits_.empty(); }
  /// In radians, for a corner that is too sharp.
  double corner_violation(Vec3 previous, Vec3 corner, Vec3 next) const;
  /// In metres, for the arc that rounds a corner at the least turn radius.
  double arc_violation(Vec3 previous, Vec3 corner, Vec3 next) const;
  bool limits_corners() const { return !corner_limits_.empty(); }

  // The limits on height, solved for the altitude, so that a planner can propose valid legs.

  /// The greatest rise for each metre over the ground.
  double max_gradient() const { return max_gradient_; }
  /// The nearest place on the map.
  Vec3 on_map(Vec3 place) const {
    return {nearest_in({0, extent_.x}, place.x), nearest_in({0, extent_.y}, place.y), place.z};
  }
  /// The same, with its ground. Over missing data its `band` is empty.
  GroundSample sample_at(Vec3 place) const;
  /// The altitudes that the clearance, the greatest height and the ceiling allow there.
  Interval band(const GroundSample& sample) const {
    return overlap({sample.floor + height_.low, sample.ground + height_.high}, altitude_);
  }
  /// Nothing if no altitude is open. The window leads under an obstacle only if that obstacle's
  /// floor is above `least`.
  std::optional<AltitudeWindow> window(const GroundSample& from, const GroundSample& to,
                                       double least) const;
  /// Whether a corner's arc is certain to be blocked, if the corner is passed within `altitudes`.
  bool arc_is_blocked(Vec3 previous, Vec3 corner, Vec3 next, Interval altitudes) const;

 private:
  bool surely_holds(Limit limit, Vec3 from, Vec3 to, const reference::LegClearance& heights) const;
  double violation(Limit limit, Vec3 from, Vec3 to, const reference::LegClearance& heights) const;
  double violation(Limit limit, Vec3 from, Vec3 to) const;

  Problem problem_;
  Problem without_arcs_;  ///< For the corner limits, whose arcs `arc_violation` checks faster.
  double arc_radius_;     ///< 0 if the engines check no arcs.
  Obstacles obstacles_;
  Vec3 extent_;
  std::vector<Limit> leg_limits_;  ///< All but the zones and polygons, which `obstacles_` indexes.
  std::vector<Limit> other_limits_;  ///< Those of them that `other_violation` counts.
  std::vector<Limit> corner_limits_;

  // Bounds that lie just inside the limits.
  Interval height_;    ///< Above the floor, and above the ground.
  Interval altitude_;  ///< Above sea level.
  double max_gradient_;
  double min_leg_;
};

/// `problem` made a little stricter, for a planner that works in double right up to the limits.
/// Its paths then stay feasible for `problem` when they are rounded to float genes. It also rules
/// out legs so short or so steep that rounding would decide their heading.
Problem with_rounding_slack(Problem problem);

}  // namespace pathfront
