#pragma once

#include <span>
#include <vector>

#include "kernels/population.h"

namespace pathfront {

/// Chooses one column of each part so that the sums are mutually non-dominated (a Pareto sum).
/// Returns at most `count` such choices, spread evenly, each with a column's index for every part.
///
/// No sum is above `most` in any row, unless there is no such choice. The result then includes the
/// least sum of each row. Sums are built part by part, and thinned to a few times `count` on the
/// way, so the time is linear in the number of parts. Every part needs at least one column.
std::vector<std::vector<Member>> pareto_sum(std::span<const Columns> parts,
                                            const Eigen::ArrayXf& most, Index count);

}  // namespace pathfront
