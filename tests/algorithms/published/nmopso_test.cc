#include "algorithms/published/nmopso.h"

#include <gmock/gmock.h>

#include "algorithms/registry.h"
#include "kernels/backends.h"
#include "tests/algorithms/textbook.h"
#include "tests/support/hard_maps.h"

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
  EXPECT_NEAR(cost_of_a_step("nmopso", 0.5), 100 + 35, 14);  // At t / T = 0.404.
  EXPECT_EQ(cost_of_a_step("nmopso", 1), 100);
}

TEST(Nmopso, CountsIterationsAndNotEvaluations) {
  // Half of the iterations cost 1/2 + (1 - 1/8) / 3 = 19/24, and all cost 4/3.
  EXPECT_NEAR(fraction_of_iterations(19.0 / 32, 2), 0.5, 1e-9);
  EXPECT_NEAR(fraction_of_iterations(0.3, 0), 0.3, 1e-9);  // Every particle always mutates.
  EXPECT_EQ(fraction_of_iterations(0, 2), 0);
  EXPECT_NEAR(fraction_of_iterations(1, 2), 1, 1e-9);
}

/// Its limits are the clearance, the four zones and the bounds. The goal is in a zone.
Problem blocked_route() {
  Problem problem = route_over_a_plain();
  problem.limits = {.clearance = 30, .zones_along_legs = true};
  problem.objectives = {{"detour", {{Term::kDetour}}}, {"near", {{Term::kZoneProximity}}}};
  problem.zones.assign(4, {.center = {problem.goal.x, problem.goal.y}, .radius = 50, .buffer = 10});
  return problem;
}

TEST(Nmopso, AnInfeasiblePositionLosesOnlyToAFeasibleOneThatIsNoWorseElsewhere) {
  const Problem problem = blocked_route();
  ASSERT_THAT(problem.active_limits(),
              ElementsAre(Limit::kClearance, Limit::kZones, Limit::kBounds));
  enum : std::uint8_t { kFeasible, kWorse, kShortInZone, kLongInZone, kLongAndLow };
  Population all{.objectives = columns_of({{2, 2}, {2, 3}, {1, 5}, {3, 1}, {3, 1}}),
                 .violations = columns_of({{0, 0, 0}, {0, 0, 0}, {0, 1, 0}, {0, 9, 0}, {1, 0, 0}})};
  all.violation = all.violations.colwise().sum();
  const InfiniteCostDominance dominance(&problem);
  EXPECT_TRUE(dominance(all, kFeasible, all, kWorse));
  EXPECT_FALSE(dominance(all, kFeasible, all, kFeasible));
  EXPECT_FALSE(dominance(all, kFeasible, all, kShortInZone));
  EXPECT_TRUE(dominance(all, kFeasible, all, kLongInZone));  // Its proximity counts as infinite.
  EXPECT_FALSE(dominance(all, kFeasible, all, kLongAndLow));
  EXPECT_FALSE(dominance(all, kShortInZone, all, kLongInZone));
  EXPECT_FALSE(dominance(all, kLongAndLow, all, kLongInZone));
}

TEST(Nmopso, WeighsZonesByTheirNumberButReportsThePlainViolation) {
  const auto engine = make_engine(blocked_route(), {.backend = Backend::kReference});
  expect_values(limit_weights(*engine, {}), {1, 0.25, 1});
  expect_values(limit_weights(*engine, {.parameters = {{"zone_weight", 2}}}), {1, 2, 1});
  const Population best =
      run_search(*engine, algorithm_named("nmopso"), {10}, {.evaluations = 100}).best;
  ASSERT_GT(best.violations(1, 0), 0);
  EXPECT_FLOAT_EQ(best.violation[0], best.violations.col(0).sum());
}

TEST(Nmopso, ASettledSwarmWithoutAFeasiblePathStartsAfresh) {
  const auto nowhere_feasible = [](const BoxGenes& genes, BoxScores& scores) {
    scores.objectives = genes;
    scores.constraints.setOnes();
  };
  BoxEngine engine({Eigen::Array2d(0, 0), Eigen::Array2d(1, 1), 2, 1, nowhere_feasible});
  const auto swarm = algorithm_named("nmopso").start(engine, {100, {{"stall_generations", 1}}});
  const auto cost_at = [&](double share) {
    const std::int64_t before = engine.evaluations();
    swarm->step(engine, {.share = share});
    return engine.evaluations() - before;
  };
  for (int i = 0; i < 3; ++i) EXPECT_EQ(cost_at(0), 200);  // It has stalled, but is still moving.
  EXPECT_EQ(cost_at(0.5), 100);                            // It is drawn again.
  EXPECT_EQ(cost_at(0.5), 200);                            // Every particle mutates, as at first.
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
