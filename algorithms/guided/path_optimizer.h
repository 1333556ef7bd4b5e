#pragma once

#include <array>
#include <cmath>
#include <span>

#include "algorithms/geometry/motion_validator.h"
#include "algorithms/geometry/optimization_objective.h"
#include "algorithms/geometry/path_fit.h"
#include "algorithms/guided/leg_bundle.h"
#include "kernels/random.h"

namespace pathfront::guided {

/// Local search on a polyline. Its cost is the objective plus a steep penalty on every violation,
/// so it first repairs a route and then improves it.
class PathOptimizer {
 public:
  /// Both must outlive it.
  PathOptimizer(const MotionValidator& validator, const OptimizationObjective& objective)
      : validator_(validator),
        objective_(objective),
        bundles_(validator.problem(), objective.terrain_risk_weight() > 0) {}

  double cost(std::span<const Vec3> line) const;

  /// Offers each corner a few positions nearby, and takes the cheapest chain through them by
  /// dynamic programming. Never raises the cost, but for rounding.
  void refine(Polyline& line, Random& random) const;
  /// The same, among altitudes up to the highest profile that the climb limit allows.
  void lift(Polyline& line) const;

  /// Drops the corners that save almost nothing, then the least useful until `most` points remain.
  void simplify(Polyline& line, std::size_t most) const;
  /// Halves legs until there are `count` points: first the long ones beside sharp corners.
  void subdivide(Polyline& line, std::size_t count) const;

 private:
  static constexpr int kStacks = 4;
  static constexpr int kOptions = kStacks * Stack::kSize;
  /// The positions open to one corner. The first is where it is.
  struct Options {
    explicit Options(Vec3 only) : stacks{{{only.x, only.y, {only.z, only.z, only.z, only.z}}}} {}
    Vec3 operator[](int index) const { return stacks[index / Stack::kSize][index % Stack::kSize]; }

    std::array<Stack, kStacks> stacks;
    int count = 1;
  };
  class Chains;

  double leg_cost(Vec3 from, Vec3 to) const;
  // Once one of these reaches `enough`, the rest of it is not worked out.
  double corner_penalty(Vec3 before, Vec3 corner, Vec3 after, double enough = HUGE_VAL) const;
  double corner_cost(Vec3 before, Vec3 corner, Vec3 after, double enough = HUGE_VAL) const;
  /// For the corners at the start and the goal, if a leg is at one and the problem limits it.
  double end_penalty(Vec3 from, Vec3 to) const;
  bool costs_corners() const { return validator_.limits_corners() || objective_.costs_corners(); }
  double corners_cost(std::span<const Vec3> line) const;
  /// The altitudes over a place, each moved into the height band.
  Stack stack_at(const GroundSample& sample, std::array<double, Stack::kSize> altitudes) const;
  void choose(Polyline& line, const std::vector<Options>& options) const;

  const MotionValidator& validator_;
  const OptimizationObjective& objective_;
  BundleEvaluator bundles_;
};

}  // namespace pathfront::guided
