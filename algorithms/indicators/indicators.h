#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <vector>

// Quality indicators of a front. Objectives are minimised, and should be on one scale.

namespace pathfront {

/// One column for each point.
using Points = Eigen::ArrayXXd;

/// The exact volume that the points dominate, up to `reference`. Dominated points, and those that
/// are not below the reference in every objective, add nothing. Costs O(n log n) for up to three
/// objectives, and at worst a factor of n more for each further one.
double hypervolume(const Points& points, const Eigen::ArrayXd& reference);

/// Inverted generational distance: the mean Euclidean distance from each of `targets` to the
/// nearest of `points`. Infinite without points. Compares all pairs.
double igd(const Points& points, const Points& targets);

/// IGD+ (Ishibuchi et al. 2015) counts only the objectives in which a point is worse than the
/// target. So, unlike IGD, it never prefers a front to one that dominates it.
double igd_plus(const Points& points, const Points& targets);

/// The columns that no other dominates in double precision, sorted by the first objective. Of equal
/// ones only the first is kept. Exact for up to eight million points.
std::vector<Eigen::Index> pareto_front(const Points& points);

/// Pure diversity (Wang, Jin and Yao 2017) in the L0.1 norm, by their greedy linking. It grows with
/// the number of points. Takes O(n^2) memory.
double pure_diversity(const Points& points);

enum class Metric : std::uint8_t { kManhattan, kEuclidean };

/// The sample deviation of the distances to the nearest neighbour (Schott 1995, who takes the
/// Manhattan distance). Infinite for fewer than two points. Compares all pairs.
double spacing(const Points& points, Metric metric);

/// The mean number of points in an occupied cell of NMOPSO's grid, which has seven divisions over
/// the points' own range (s_d of Duong, Bui and Phung, Eq. 28). 1 is best. Infinite for fewer than
/// two points, which have no range.
double solution_distribution(const Points& points);

}  // namespace pathfront
