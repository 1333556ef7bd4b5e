#pragma once

#include <vector>

#include "algorithms/selection/dominance.h"
#include "algorithms/selection/weights.h"

// How C-TAEA updates its two archives. Each keeps as many members as there are reference lines, and
// must be offered at least that many. Both take about O(n log n).

namespace pathfront::c_taea {

/// The convergence archive. Of too many feasible members it takes whole fronts, and thins them
/// where a line has the most. Too few are joined by the infeasible ones that are best in violation
/// and Tchebycheff value together.
std::vector<Member> choose_for_convergence(const Scores& scores, const ReferenceLines& lines,
                                           Random& random);

/// The diversity archive, which ignores the limits. It serves the lines that have the fewest
/// members in both archives together, each with its candidate of the least Tchebycheff value.
std::vector<Member> choose_for_diversity(const Columns& candidates, const Columns& convergence,
                                         const ReferenceLines& lines, Random& random);

}  // namespace pathfront::c_taea
