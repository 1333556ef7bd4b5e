#pragma once

#include <vector>

#include "algorithms/selection/survival.h"
#include "kernels/engine.h"

// TSKAC-NSGA-II's two ways of judging by the first objective alone (Zhou et al., section 4).

namespace pathfront {

/// The assistant problem of Eq. 19: the first objective, with nothing in the way. It ignores zones
/// and the ground, or every limit where the problem is not a path.
class AssistantProblem {
 public:
  explicit AssistantProblem(const Engine& engine);

  /// `survival.select` on this problem.
  void select(Survival& survival, Population& population, const Joined& children) const;

 private:
  std::vector<Index> limits_;  ///< The rows of the violations that still count.
};

/// All members, from the least first objective up; the next objectives settle ties. The infeasible
/// come last, by their violation.
std::vector<Member> by_first_objective(const Scores& scores);

/// Gives `dominant` the first `count` of both `by_first_objective`, and `inferior` the rest. Only
/// members that change sides are copied.
void divide_by_first_objective(Population& dominant, Population& inferior, Index count);

}  // namespace pathfront
