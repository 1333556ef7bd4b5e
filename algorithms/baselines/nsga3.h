#pragma once

#include "algorithms/selection/sorting.h"
#include "algorithms/selection/survival.h"
#include "algorithms/selection/weights.h"

namespace pathfront::nsga3 {

/// Where the plane through the extreme `points` meets each axis (section IV-C of part I). If there
/// is no such plane with positive intercepts, returns the greatest value of each objective.
Eigen::ArrayXf intercepts_of(const Columns& points);

/// NSGA-III's survival: whole fronts while they fit, then members of the next for the reference
/// lines that hold the fewest. The fitness is the violation. About O(n log n).
class NichedSurvival final : public Survival {
 public:
  NichedSurvival(Index objectives, Index lines, const Random& random)
      : lines_(objectives, lines), random_(random) {}

  void visit(StateVisitor& visitor) {
    Survival::visit(visitor);
    visitor(random_, ideal_);
  }

 private:
  void judge(const Scores& scores, Index count, std::span<double> fitness) override;
  Columns normalised(const Scores& scores, std::span<const Member> members);

  ReferenceLines lines_;
  Random random_;
  Fronts fronts_;
  Eigen::ArrayXf ideal_;  ///< Over all feasible individuals so far; empty until there is one.
};

}  // namespace pathfront::nsga3
