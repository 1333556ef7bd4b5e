#include "algorithms/selection/decomposition.h"

#include <gmock/gmock.h>

#include "algorithms/selection/allocation.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/tchebycheff_search.h"
#include "algorithms/selection/weight_adjustment.h"
#include "tests/algorithms/textbook.h"
#include "tests/support/property.h"

namespace pathfront::test {
namespace {

using testing::ElementsAre;

std::vector<float> first_genes(const Population& population) {
  return {population.genes.data(), population.genes.data() + population.size()};
}

/// Members 0, 1, ..., each on the direction of its own weight vector.
Decomposition decomposition_of(const Columns& points, const DecompositionRules& rules = {},
                               std::span<const float> violation = {}) {
  return {population_of(points, violation), weights_towards(points), rules};
}

/// The members after subproblem 2 has had one child, whose gene is 9.
std::vector<float> after_child(const DecompositionRules& rules, const Columns& child,
                               float violation = 0, std::span<const float> violations = {}) {
  Decomposition subproblems =
      decomposition_of(columns_of({{0, 8}, {2, 6}, {4, 4}, {6, 2}, {8, 0}}), rules, violations);
  Random random(Draw{});
  subproblems.mate(std::vector<Member>{2}, random);
  subproblems.update(population_of(child, {&violation, 1}, 9), random);
  return first_genes(subproblems.population());
}

TEST(Directions, AreTheLatticeWhereOneFits) {
  const Columns lattice =
      columns_of({{2, 0, 0}, {1, 1, 0}, {1, 0, 1}, {0, 2, 0}, {0, 1, 1}, {0, 0, 2}});
  const Columns directions = even_directions(3, 9);
  EXPECT_TRUE(directions.leftCols(6).isApprox(lattice / 2, 1e-4F));
  EXPECT_TRUE(directions.col(6).isApprox(Eigen::Array3f(4, 1, 1) / 6));
}

TEST(Directions, AreDistinctPointsOfTheSimplexForAnyCount) {
  for_all(60, [](Random& random, int size) {
    const Columns directions = even_directions(2 + random.below(9), 1 + size);
    EXPECT_EQ(non_dominated(directions).size(), 1 + size);
    EXPECT_LT((directions.colwise().sum() - 1).abs().maxCoeff(), 1e-4);
    EXPECT_GT(directions.minCoeff(), 0);
  });
}

TEST(Weights, FollowTheirFormulas) {
  const Columns weight = weights_towards(columns_of({{1, 3}}));
  EXPECT_TRUE(weight.isApprox(columns_of({{0.75F, 0.25F}})));
  EXPECT_FLOAT_EQ(tchebycheff(weight.data(), columns_of({{2, 8}}).data(), 2), 2);
  // Along (3, 4) / 5 the point lies at 3, and 4 beside it.
  EXPECT_FLOAT_EQ(
      boundary_intersection(columns_of({{3, 4}}).data(), columns_of({{5, 0}}).data(), 2),
      3 + 5 * 4);
  const Neighbourhoods nearest = neighbourhoods_of(columns_of({{0}, {3}, {1}, {7}}), 3);
  EXPECT_TRUE((nearest.col(1) == Eigen::Array3i(1, 2, 0)).all());
}

TEST(Weights, FindTheirBestPointAsAFullScanDoes) {
  for_all(40, [](Random& random, int size) {
    const Index objectives = 1 + random.below(5);
    const Columns points = random_points(random, objectives, 1 + 3 * size, 4 << random.below(6));
    const Columns weights = even_directions(objectives, 20);
    const std::vector<Member> best = best_for_weights(points, weights);
    for (Index i = 0; i < weights.cols(); ++i) {
      const Eigen::ArrayXf values = (points.colwise() * weights.col(i)).colwise().maxCoeff();
      EXPECT_EQ(values[best[i]], values.minCoeff());
    }
  });
}

TEST(Decomposition, AChildReplacesThoseOfItsPoolThatItBeats) {
  const DecompositionRules rules = {.neighbours = 3, .replacements = 5};
  EXPECT_THAT(after_child(rules, columns_of({{3, 3}})), ElementsAre(0, 1, 9, 3, 4));
  EXPECT_THAT(after_child(rules, columns_of({{0, 0}})), ElementsAre(0, 9, 9, 9, 4));
  EXPECT_THAT(after_child({.local_rate = 0, .replacements = 5}, columns_of({{0, 0}})),
              testing::Each(9));
}

TEST(Decomposition, AChildStopsAtEitherLimit) {
  const Columns ideal = columns_of({{0, 0}});
  EXPECT_EQ(std::ranges::count(after_child({.local_rate = 0, .replacements = 2}, ideal), 9), 2);
  EXPECT_EQ(std::ranges::count(
                after_child({.local_rate = 0, .replacements = 5, .comparisons = 3}, ideal), 9),
            3);
}

TEST(Decomposition, LessViolationWinsAndTiesFollowTheRules) {
  const std::vector<float> violations = {0, 2, 1, 0, 0};
  DecompositionRules rules = {.neighbours = 3, .replacements = 5};
  EXPECT_THAT(after_child(rules, columns_of({{0, 0}}), 1, violations), ElementsAre(0, 9, 2, 3, 4));
  EXPECT_THAT(after_child(rules, columns_of({{4, 4}})), ElementsAre(0, 1, 2, 3, 4));
  rules.ties_replace = true;
  EXPECT_THAT(after_child(rules, columns_of({{0, 0}}), 1, violations), ElementsAre(0, 9, 9, 3, 4));
  EXPECT_THAT(after_child(rules, columns_of({{4, 4}})), ElementsAre(0, 1, 9, 3, 4));
}

TEST(Decomposition, ScalesFromTheIdealPointToTheWorstFeasibleMember) {
  const Columns points = columns_of({{2, 50}, {4, 30}, {0, 10}, {90, 90}});
  const std::vector<float> violation = {0, 0, 1, 1};
  const Columns probe = columns_of({{3, 40}});
  EXPECT_TRUE(decomposition_of(points, {}, violation).scaled(probe).isApproxToConstant(0.75F));
  EXPECT_TRUE(decomposition_of(points, {.feasible_ideal = true}, violation)
                  .scaled(probe)
                  .isApproxToConstant(0.5F));
}

TEST(ResourceAllocation, RatesByGainAndAlwaysChoosesTheBoundaries) {
  Decomposition subproblems =
      decomposition_of(columns_of({{0, 8}, {2, 6}, {4, 4}, {6, 2}, {8, 0}}));
  Random random(Draw{});
  ResourceAllocation allocation(subproblems, 2, random);
  const Population moved = population_of(columns_of({{1, 3}, {3.998F, 3.998F}, {7, 3}}));
  for (Index i = 0; i < 3; ++i) subproblems.assign(1 + i, moved, i);
  allocation.reallocate(subproblems, random);
  EXPECT_DOUBLE_EQ(allocation.utility(0), 0.95);
  EXPECT_DOUBLE_EQ(allocation.utility(1), 1);
  EXPECT_NEAR(allocation.utility(2), 0.95 + 0.05 * 0.5, 1e-4);
  EXPECT_DOUBLE_EQ(allocation.utility(3), 0.95);
  EXPECT_THAT(allocation.chosen(), ElementsAre(0, 4));
  allocation.reallocate(subproblems, random);
  EXPECT_DOUBLE_EQ(allocation.utility(0), 0.95 * 0.95);
}

TEST(WeightAdjustment, MovesTheMostCrowdedSubproblemToTheSparsestElite) {
  // In steps along the line, vicinity distances are 1 * 3, 1 * 2, 2 * 3 and 7 * 9. Without the
  // second member, the elites' are 2 * 1 and 2 * 5; the third is dominated.
  const Columns members = columns_of({{0, 10}, {1, 9}, {3, 7}, {10, 0}});
  const Population elites = population_of(columns_of({{2, 8}, {8, 2}, {9, 9}}), {}, 10);
  const auto new_weight = [&](Aim aim) {
    Decomposition subproblems = decomposition_of(members);
    EXPECT_THAT(adjust_weights(subproblems, elites, 1, aim), ElementsAre(1));
    EXPECT_THAT(first_genes(subproblems.population()), ElementsAre(0, 11, 2, 3));
    return subproblems.weights()(0, 1);
  };
  EXPECT_FLOAT_EQ(new_weight(Aim::kAtElite), 0.2F);  // Towards (8, 2).
  EXPECT_FLOAT_EQ(new_weight(Aim::kAtArea), 0.35F);  // Towards (6.5, 3.5).
}

TEST(WeightAdjustment, FirstGivesEachSubproblemItsBest) {
  const std::vector<float> violation = {0, 0, 1, 0};
  Decomposition subproblems =
      decomposition_of(columns_of({{0, 10}, {4, 6}, {3, 2}, {10, 0}}), {}, violation);
  EXPECT_TRUE(adjust_weights(subproblems, population_of(columns_of({{3, 5}, {6, 4}}), {}, 10), 0,
                             Aim::kAtArea)
                  .empty());
  EXPECT_THAT(first_genes(subproblems.population()), ElementsAre(0, 10, 11, 3));
}

TEST(EliteSet, HoldsTheEndsOfAllItWasGivenWhetherOrNotChildrenWait) {
  for (const Index capacity : {Index{10}, EliteSet::kPromptCapacity + 1}) {
    EliteSet elites(capacity);
    for (int batch = 0; batch < 7; ++batch) {
      Columns line(2, 100);
      line.row(0) = Eigen::ArrayXf::LinSpaced(100, 0, 99) + 100.0F * static_cast<float>(batch);
      line.row(1) = -line.row(0);
      elites.add(population_of(line));
    }
    const Columns& kept = elites.members().objectives;
    EXPECT_EQ(kept.cols(), capacity);
    EXPECT_EQ(kept.row(0).minCoeff(), 0);
    EXPECT_EQ(kept.row(0).maxCoeff(), 699);
  }
}

}  // namespace
}  // namespace pathfront::test
