#pragma once

#include <Eigen/Core>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "kernels/model/problem.h"
#include "kernels/reference/geometry.h"

namespace pathfront {

/// Whether an objective ranks paths as their length does.
bool measures_distance(const Objective& objective);
/// Whether it is made of the terms `time` and `energy`.
bool measures_flying(const Objective& objective);

/// What one leg or one corner costs, for planners that build a path piece by piece. With
/// `MotionValidator` it is how they see a problem, as in OMPL.
///
/// The cost is in metres: the length, plus a weighted sum of the problem's objectives. It is never
/// less than the length, so the straight distance is an admissible heuristic.
///
/// Each term is split into legs, points or corners by the scope in its descriptor, and valued by
/// its reference formula, so a new term needs no change here. A term of the whole path, such as a
/// standard deviation, cannot be split and is left out, unless it measures distance.
class OptimizationObjective {
 public:
  /// The length alone.
  explicit OptimizationObjective(const Problem& problem);
  /// With a weight for each of the problem's objectives, once it is expressed in metres. Where
  /// these give the length a weight under 1, it has 1.
  OptimizationObjective weighted(std::span<const double> weights) const;

  /// The metres that one unit of an objective stands for. An objective that has no unit is scaled
  /// so that it equals the length on the direct route.
  double metres_per_unit(int objective) const { return shared_->scales[objective]; }
  /// The sum of the weights, relative to that of the length: about what a metre may cost.
  double total_weight() const { return total_weight_; }
  bool is_length() const {
    return risks_.empty() && others_.empty() && corners_.empty() && !costs_flying();
  }
  bool costs_corners() const { return !corners_.empty(); }

  /// The heights of a leg over the floor, with its terrain risk if the cost needs that.
  reference::LegClearance clearance(Vec3 from, Vec3 to) const;
  /// Terms on points count the leg's last point. `over_floor` is `clearance(from, to)`.
  double leg_cost(Vec3 from, Vec3 to, const reference::LegClearance& over_floor) const;
  double corner_cost(Vec3 previous, Vec3 corner, Vec3 next) const;

  /// `leg_cost` is the length, plus the terrain risk times this weight, plus `flying_cost` and
  /// `other_cost`.
  double terrain_risk_weight() const { return terrain_risk_weight_; }
  double other_cost(Vec3 from, Vec3 to) const { return sum(beside_terrain_, from, to, nullptr); }
  bool has_other_costs() const { return !beside_terrain_.empty(); }

  /// The weighted terms `time` and `energy`, of legs that share a ground track and rise by `rises`.
  Eigen::Array44f flying_costs(Vec3 from, Vec3 to, const Eigen::Array44f& rises) const;
  double flying_cost(Vec3 from, Vec3 to) const;
  bool costs_flying() const { return flying_weights_.time > 0 || flying_weights_.energy > 0; }

  /// Hardly a metre on the way to the goal costs less. Under a greatest height some terrain risk is
  /// unavoidable, and so is the wind.
  double least_cost_a_metre() const;

  /// The two parts of `leg_cost`, for a search that has not yet fixed a leg's altitude. The risk is
  /// extrapolated from the leg's end, which is `height` above the floor, so it needs no walk.
  double risk_cost(Vec3 from, Vec3 to, double height) const;
  double travel_cost(Vec3 from, Vec3 to) const {
    return norm(to - from) + flying_cost(from, to) +
           (others_.empty() ? 0 : sum(others_, from, to, nullptr));
  }

 private:
  struct Shared {
    Problem problem;
    Problem piece;  ///< With one free point, so that a mean over the points is that point's value.
    std::vector<double> scales;
  };
  struct Part {
    const TermInfo* info;
    double weight;
  };

  explicit OptimizationObjective(std::shared_ptr<const Shared> shared)
      : shared_(std::move(shared)) {}

  double weighted_cost(TravelCost cost) const {
    return flying_weights_.time * cost.time + flying_weights_.energy * cost.energy;
  }
  double sum(std::span<const Part> parts, Vec3 from, Vec3 to,
             const reference::LegClearance* over_floor) const;

  std::shared_ptr<const Shared> shared_;
  std::vector<Part> risks_;  ///< The terms of legs and points whose role is a risk.
  std::vector<Part> others_;
  std::vector<Part> corners_;
  std::vector<Part> beside_terrain_;  ///< `risks_` and `others_`, without the terrain risk.
  TravelCost flying_weights_;
  double terrain_risk_weight_ = 0;
  bool reads_clearance_ = false;
  double total_weight_ = 1;
};

}  // namespace pathfront
