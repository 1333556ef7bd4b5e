#include <gmock/gmock.h>

#include "algorithms/published/moead_aawa/adaptation.h"
#include "tests/algorithms/textbook.h"
#include "tests/support/property.h"

namespace pathfront::test {
namespace {

using namespace moead_aawa;
using testing::ElementsAre;

class AdaptiveWeights : public testing::TestWithParam<const char*> {};

// The paper's repair redraws a gene that crosses a bound, and ZDT1's whole optimum lies on bounds.
TEST_P(AdaptiveWeights, ReachTheFrontOfZdt1) {
  double mean = 0;  // Single runs range from 0.009 to 0.016.
  for (int seed = 1; seed <= 4; ++seed)
    mean += distance_to_front(GetParam(), zdt1(5), 50, 25000, seed) / 4;
  EXPECT_LT(mean, 0.014);
}

TEST_P(AdaptiveWeights, ReachAFrontThatALimitFormsAndCoverItBetterThanFixedOnes) {
  const double adapted = distance_to_front(GetParam(), constr(), 50, 15000);
  const Settings fixed = {50, {{"adjustment_start", 1}}};
  EXPECT_LT(adapted, 0.015);
  EXPECT_GT(distance_to_front(solve(GetParam(), constr(), fixed, 15000).best, constr()),
            1.5 * adapted);
}

TEST_P(AdaptiveWeights, CoverASphere) {
  EXPECT_LT(distance_to_front(GetParam(), dtlz2(3, 5), 50, 10000), 0.12);
}

INSTANTIATE_TEST_SUITE_P(Algorithms, AdaptiveWeights, testing::Values("moead-aawa", "moead-awa"));

/// Feasible or not, each member lies on the direction of its own weight vector.
Decomposition subproblems_at(const Columns& points, std::span<const float> violation = {}) {
  return {population_of(points, violation), weights_towards(points), {}};
}

TEST(ResourceAllocation, RatesByGainAndAlwaysChoosesTheBoundaries) {
  Decomposition subproblems = subproblems_at(columns_of({{0, 8}, {2, 6}, {4, 4}, {6, 2}, {8, 0}}));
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

TEST(WeightAdjustment, MovesTheMostCrowdedSubproblemToTheSparsestElite) {
  // In steps along the line, vicinity distances are 1 * 3, 1 * 2, 2 * 3 and 7 * 9. Without the
  // second member, the elites' are 2 * 1 and 2 * 5; the third is dominated.
  const Columns members = columns_of({{0, 10}, {1, 9}, {3, 7}, {10, 0}});
  const Population elites = population_of(columns_of({{2, 8}, {8, 2}, {9, 9}}), {}, 10);
  const auto new_weight = [&](WeightTarget target) {
    Decomposition subproblems = subproblems_at(members);
    EXPECT_THAT(adjust_weights(subproblems, elites, 1, target), ElementsAre(1));
    EXPECT_THAT(first_genes(subproblems.population()), ElementsAre(0, 11, 2, 3));
    return subproblems.weights()(0, 1);
  };
  EXPECT_FLOAT_EQ(new_weight(WeightTarget::kElite), 0.2F);  // Towards (8, 2).
  EXPECT_FLOAT_EQ(new_weight(WeightTarget::kArea), 0.35F);  // Towards (6.5, 3.5).
}

TEST(WeightAdjustment, FirstGivesEachSubproblemItsBest) {
  const std::vector<float> violation = {0, 0, 1, 0};
  Decomposition subproblems =
      subproblems_at(columns_of({{0, 10}, {4, 6}, {3, 2}, {10, 0}}), violation);
  EXPECT_TRUE(adjust_weights(subproblems, population_of(columns_of({{3, 5}, {6, 4}}), {}, 10), 0,
                             WeightTarget::kArea)
                  .empty());
  EXPECT_THAT(first_genes(subproblems.population()), ElementsAre(0, 10, 11, 3));
}

TEST(EliteSet, HoldsTheEndsOfAllItWasGivenWhetherOrNotChildrenWait) {
  for (const Index capacity : {Index{10}, EliteSet::kUnbufferedCapacity + 1}) {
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
