#include "algorithms/published/nmopso.h"

#include <gmock/gmock.h>

#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

using namespace nmopso;
using testing::ElementsAre;

// Fifty points spread perfectly lie about 0.008 from the first two fronts, and 0.075 from the
// sphere. A coarse grid spreads them less evenly than crowding does.
TEST(Nmopso, ReachesTheTextbookFronts) {
  EXPECT_LT(distance_to_front("nmopso", zdt1(10), 50, 15000), 0.025);
  EXPECT_LT(distance_to_front("nmopso", constr(), 50, 15000), 0.025);
  EXPECT_LT(distance_to_front("nmopso", dtlz2(3, 5), 50, 10000), 0.13);
}

TEST(Nmopso, MutatesFewerParticlesAsTheBudgetIsSpent) {
  EXPECT_EQ(cost_of_a_step("nmopso", 0), 100 + 100);
  EXPECT_NEAR(cost_of_a_step("nmopso", 0.5), 100 + 25, 12);
  EXPECT_EQ(cost_of_a_step("nmopso", 1), 100);
}

TEST(RegionMutation, GainFallsAsTheRepositorySpreads) {
  EXPECT_NEAR(mutation_gain(5, 5), 0.761594, 1e-6);
  EXPECT_NEAR(mutation_gain(5, 50), 0.099668, 1e-6);
}

TEST(Nmopso, LeadersComeFromSparseCells) {
  const Hypergrid grid{
      columns_of({{0, 90}, {1, 89}, {2, 88}, {3, 87}, {45, 45}, {46, 44}, {90, 0}}),
      {.divisions = 3}};
  ASSERT_THAT(std::vector(grid.counts().begin(), grid.counts().end()), ElementsAre(4, 2, 1));
  // Eq. 17: e^-8, e^-4 and e^-2 are 0.0022, 0.1189 and 0.8789 of their sum.
  Eigen::ArrayXf shares = grid.point_weights(crowd_measures(grid, 2));
  shares /= shares.sum();
  EXPECT_NEAR(shares[0], 0.0022 / 4, 1e-4);
  EXPECT_NEAR(shares[4], 0.1189 / 2, 1e-4);
  EXPECT_NEAR(shares[6], 0.8789, 1e-4);
}

TEST(Nmopso, CrowdMeasuresSurviveFullCells) {
  EXPECT_EQ(crowd_measures(Hypergrid(Columns::Zero(2, 500), {}), 2)[0], 1);
}

}  // namespace

}  // namespace pathfront::test
