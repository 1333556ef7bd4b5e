// The selection parts that only baselines use.

#include <gmock/gmock.h>

#include <array>
#include <cmath>

#include "algorithms/baselines/dd_cmoea_like.h"
#include "algorithms/baselines/nsga3.h"
#include "algorithms/baselines/ts_nsga2.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/selection/weighted_sum.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

using dd_cmoea_like::penalised_by_region;
using nsga3::intercepts_of;
using nsga3::NichedSurvival;
using testing::ElementsAre;
using ts_nsga2::TwoStageSurvival;

std::vector<Member> survivors_of(Survival& survival, const Scores& scores, Index count) {
  const std::span<const Member> chosen = survival.choose(scores, count);
  return {chosen.begin(), chosen.end()};
}

TEST(NichedSurvival, FindsTheInterceptsOrFallsBackOnTheGreatestValues) {
  // x / 5 + y / 10 = 1.
  EXPECT_TRUE(intercepts_of(columns_of({{4, 2}, {1, 8}})).isApprox(Eigen::Array2f(5, 10)));
  EXPECT_TRUE(intercepts_of(columns_of({{0, 0}, {3, 0}})).isApprox(Eigen::Array2f(3, 1)));
}

TEST(NichedSurvival, GivesEachEmptyLineItsNearest) {
  const Columns front = columns_of({{0, 100}, {1, 90}, {4, 60}, {5, 50}, {9, 10}, {10, 0}});
  for (std::uint64_t seed = 0; seed < 8; ++seed) {
    NichedSurvival survival(2, 3, Random({.seed = seed}));
    EXPECT_THAT(survivors_of(survival, Scores{front}, 3), ElementsAre(0, 3, 5));
  }
}

TEST(TwoStageSurvival, FirstPrefersTheValueOnALineAndThenTheAngle) {
  // Beside the diagonal, (0.30, 0.36) has the value 0.47 + 5 * 0.04, and (0.28, 0.5) 0.55 + 5 *
  // 0.16. (0.6, 0.6) lies on it, but is dominated.
  const Columns points = columns_of({{0, 1}, {0.28F, 0.5F}, {0.3F, 0.36F}, {0.6F, 0.6F}, {1, 0}});
  TwoStageSurvival survival(2, 3);
  EXPECT_THAT(survivors_of(survival, Scores{points}, 3), ElementsAre(0, 2, 4));

  // The lines take turns from the first axis on, and the rest are scaled anew each time: once (1,
  // 0) has gone, (0.2, 0.7) lies at (0.5, 0.5).
  const Columns front = columns_of({{0, 1}, {0.2F, 0.7F}, {0.4F, 0.4F}, {1, 0}});
  survival.begin_second_stage();
  EXPECT_THAT(survivors_of(survival, Scores{front}, 3), ElementsAre(0, 1, 3));
}

TEST(TwoStageSurvival, NeverDropsTheFeasibleForTheInfeasible) {
  const Columns points = columns_of({{0, 1}, {0.5F, 0.5F}, {0.7F, 0.9F}, {1, 0}});
  const std::array violation = {1.F, 1.F, 0.F, 1.F};
  TwoStageSurvival survival(2, 3);
  EXPECT_THAT(survivors_of(survival, {points, violation}, 3), testing::Contains(2));
  survival.begin_second_stage();
  EXPECT_THAT(survivors_of(survival, {points, violation}, 3), testing::Contains(2));
}

TEST(RegionalPenalty, MovesTheInfeasibleTowardsTheFeasibleOfTheirLine) {
  const Columns points = columns_of({{0, 1}, {0.2F, 0.2F}, {0.6F, 0.6F}, {1, 0}});
  const std::array violation = {0.F, 1.F, 0.F, 4.F};
  // The root of a quarter is half the way. The last is alone on its line.
  EXPECT_TRUE(penalised_by_region({points, violation}, ReferenceLines(2, 3), 0.5F)
                  .isApprox(columns_of({{0, 1}, {0.4F, 0.4F}, {0.6F, 0.6F}, {1, 0}})));
}

TEST(StagnationTest, ComparesWithSoManyGenerationsAgoAndThenStartsAfresh) {
  StagnationTest stall(2);
  std::vector<bool> answers;
  for (const float value : {9.F, 5.F, 7.F, 4.F, 4.F, 4.F, 4.F}) {
    answers.push_back(stall.stagnated(Eigen::ArrayXf::Constant(1, value), Eigen::ArrayXf::Ones(1)));
  }
  EXPECT_THAT(answers, ElementsAre(false, false, false, true, false, false, true));
}

TEST(WeightedSum, KeepsTheFirstRangesAndPutsTheLimitsFirst) {
  const Population first = population_of(columns_of({{0, 300}, {2, 100}}));
  const WeightedSum sum({2, {{"weight_1", 3}}}, first);
  const Population later = population_of(columns_of({{4, 100}, {0, 0}}), std::array{0.F, 1.F});
  EXPECT_DOUBLE_EQ(sum.cost(later, 0), 3 * 4 / 2.0 + 100 / 200.0);
  EXPECT_EQ(sum.best_of(later), 0);
  EXPECT_DOUBLE_EQ(WeightedSum({2, {{"raw_sum", 1}}}, first).cost(later, 0), 104);
}

TEST(Subpopulation, DropsChildrenBeyondTheBudget) {
  BoxEngine engine(zdt1(10));
  engine.set_budget(13);
  Subpopulation<TwoStageSurvival> subpopulation(engine.draw(10), Violation::kDecides, {2, 10});
  EXPECT_EQ(subpopulation.breed(engine, {}, 5).size(), 3);
  EXPECT_EQ(subpopulation.breed(engine, {}, 5).size(), 0);
}

}  // namespace
}  // namespace pathfront::test
