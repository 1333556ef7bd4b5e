#pragma once

#include "algorithms/selection/sorting.h"
#include "algorithms/selection/survival.h"
#include "algorithms/selection/weights.h"

namespace pathfront::ts_nsga2 {

/// TS-NSGA-II's survival (Ming, Gong and Wang 2022), for as many survivors as lines. Less violation
/// wins first in both stages. Both compare all pairs: O(n^2).
class TwoStageSurvival final : public Survival {
 public:
  TwoStageSurvival(Index objectives, Index lines) : lines_(objectives, lines) {}

  void begin_second_stage() { second_stage_ = true; }
  void visit(StateVisitor& visitor) {
    Survival::visit(visitor);
    visitor(second_stage_);
  }

 private:
  void judge(const Scores& scores, Index count, std::span<double> fitness) override;
  /// First stage. Sorts by a dominance under which, of two members on one reference line, the lower
  /// boundary-intersection value also wins. The last front is cut by distance to the line.
  void converge(const Scores& scores, Index count, std::span<double> fitness) const;
  /// Second stage. From the best Pareto fronts, each line in turn takes the member at the least
  /// angle to it.
  void spread(const Scores& scores, Index count, std::span<double> fitness) const;

  ReferenceLines lines_;
  Fronts fronts_;
  bool second_stage_ = false;
};

}  // namespace pathfront::ts_nsga2
