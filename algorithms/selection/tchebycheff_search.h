#pragma once

#include <vector>

#include "kernels/population.h"

namespace pathfront {

/// For each weight vector, the one of `points` with the least Tchebycheff value. There must be a
/// point, and none below the origin. Exact, by branch and bound: about O(log n) for each vector.
std::vector<Member> best_for_weights(const Columns& points, const Columns& weights);

}  // namespace pathfront
