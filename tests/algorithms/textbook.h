#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "algorithms/driver.h"
#include "algorithms/problems/test_problems.h"

namespace pathfront::test {

/// CONSTR of Deb 2001: two limits, one of which forms part of the front.
BoxProblem constr();

/// Runs the named algorithm on checked settings.
SearchResult solve(std::string_view algorithm, const BoxProblem& problem, const Settings& settings,
                   std::int64_t evaluations, std::uint64_t seed = 1);

/// IGD: the mean distance from a point of the true front to the nearest feasible individual, with
/// the front's ranges as units. Infinite if none is feasible.
double distance_to_front(const Population& found, const BoxProblem& problem);

/// The same for a run of the named algorithm on its default parameters.
double distance_to_front(std::string_view algorithm, const BoxProblem& problem, Index population,
                         std::int64_t evaluations, std::uint64_t seed = 1);

/// One column for each of `points`.
Columns columns_of(std::initializer_list<std::initializer_list<float>> points);

/// Random whole coordinates under `levels`: the fewer, the more ties.
Columns random_points(Random& random, Index objectives, Index count, Index levels);

/// Individuals with these scores, whose only gene is their place plus `first_gene`.
Population population_of(const Columns& objectives, std::span<const float> violation = {},
                         float first_gene = 0);

Eigen::ArrayXf array_of(std::initializer_list<float> values);

/// Expects each value to within 1e-5.
void expect_values(const Eigen::ArrayXf& actual, const std::vector<float>& expected);

/// So many samples put a mean within a hundredth of their range.
inline constexpr Index kCrowd = 10000;

/// Two genes, each from 0 to 1.
inline BoxEngine unit_square() { return BoxEngine(zdt1(2)); }

/// The evaluations of one step at the default population, when `share` of the budget is spent.
std::int64_t cost_of_a_step(std::string_view name, double share);

/// The first gene of each individual, which `population_of` makes its number.
std::vector<float> first_genes(const Population& population);

}  // namespace pathfront::test
