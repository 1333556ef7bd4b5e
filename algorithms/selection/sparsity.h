#pragma once

#include <vector>

#include "kernels/population.h"

// Choices that are made one point at a time, by the distances to its nearest neighbours. Each takes
// its points as already scaled, and costs about O(n log n). Ties go against the later point.

namespace pathfront {

/// The `count` points that are left, ascending, when the one of least vicinity distance is removed
/// again and again. That is the product of the distances to as many nearest others as there are
/// objectives (Kukkonen and Deb 2006).
std::vector<Member> thin_by_vicinity(const Columns& points, Index count);

/// The same for SPEA2's truncation, which removes the point whose distances to the others, from
/// the nearest on, are lexicographically least. Only the nearest four are compared.
std::vector<Member> thin_by_nearest(const Columns& points, Index count);

struct Newcomer {
  Member candidate = 0;
  Eigen::ArrayXf centroid;  ///< Of the neighbours that gave it its vicinity distance.
};

/// Moves `count` candidates among at least one resident, each time the one of greatest vicinity
/// distance from the residents and the earlier newcomers.
std::vector<Newcomer> sparsest_newcomers(const Columns& residents, const Columns& candidates,
                                         Index count);

}  // namespace pathfront
