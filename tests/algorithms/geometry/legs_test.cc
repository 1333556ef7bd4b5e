// MotionValidator and OptimizationObjective see a path in pieces. The reference scorer sees it
// whole.

#include <gtest/gtest.h>

#include <cmath>

#include "algorithms/geometry/motion_validator.h"
#include "algorithms/geometry/optimization_objective.h"
#include "kernels/random.h"
#include "kernels/reference/scorer.h"
#include "tests/support/hard_maps.h"

namespace pathfront::test {
namespace {

Problem rough_map_with_zones(Random& random) {
  Problem problem = route_over([&](int, int) { return random.uniform(0, 40); });
  problem.points = 2;
  problem.limits.max_height = 200;
  problem.limits.max_turn = 70;
  problem.zones = {
      {.center = {1500, 900}, .radius = 150, .weight = 2, .buffer = 600},
      {.shape = Shape::kSphere, .center = {900, 2100, 100}, .radius = 90, .weight = 1}};
  problem.performance = {.mass = 2, .cruise_power = 200, .hover_power = 300};
  problem.wind = {.east = 3, .north = -4};
  return problem;
}

std::vector<double> random_genes(Random& random) {
  return {random.uniform(400, 1400),  random.uniform(700, 2300), random.uniform(70, 230),
          random.uniform(1600, 2600), random.uniform(700, 2300), random.uniform(70, 230)};
}

TEST(MotionValidator, PassesThePathsThatTheScorerPasses) {
  Random random({.seed = 1});
  Problem problem = rough_map_with_zones(random);
  problem.limits.ceiling = 210;
  problem.limits.max_climb = 8;
  problem.limits.max_climb_change = 10;
  problem.limits.min_turn_radius = 500;
  problem.limits.leg = {500, 3000};
  forbid(problem, {{"hall", {ring_of({2000, 1900, 2100, 2000})}, 150}});
  const MotionValidator validator(problem);
  const OptimizationObjective length(problem);
  reference::Scorer scorer(problem);
  int feasible = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const std::vector<double> genes = random_genes(random);
    const std::vector<Vec3> path = scorer.trace(genes);
    double violation = 0;
    for (int i = 1; i < 4; ++i) {
      const Vec3 from = path[i - 1];
      const double leg = validator.leg_violation(from, path[i], length.clearance(from, path[i]));
      ASSERT_EQ(validator.is_valid(from, path[i]), leg == 0);
      violation += leg;
      if (i == 3) break;
      violation += validator.corner_violation(from, path[i], path[i + 1]) +
                   validator.arc_violation(from, path[i], path[i + 1]);
    }
    ASSERT_EQ(violation == 0, scorer.score(genes).feasible()) << trial;
    feasible += violation == 0 ? 1 : 0;
  }
  EXPECT_GT(feasible, 30);
}

// The start and the goal add the same to every path, so two paths are compared.
TEST(OptimizationObjective, AddsUpToEveryTermThatCanBeSplit) {
  Random random({.seed = 2});
  Problem problem = rough_map_with_zones(random);
  for (const TermInfo& info : term_catalog()) {
    if (info.scope == Scope::kPath || info.measures_distance) continue;
    problem.objectives = {{"term", {{info.term, 3}}}};
    const auto objective = OptimizationObjective(problem).weighted(std::vector{2.0});
    reference::Scorer scorer(problem);
    const auto remainder = [&](const std::vector<double>& genes) {
      const std::vector<Vec3> path = scorer.trace(genes);
      double sum = -2 * objective.metres_per_unit(0) * scorer.score(genes).objectives[0];
      for (int i = 1; i < 4; ++i) {
        const Vec3 from = path[i - 1];
        sum += objective.leg_cost(from, path[i], objective.clearance(from, path[i])) -
               norm(path[i] - from);
        if (i < 3) sum += objective.corner_cost(from, path[i], path[i + 1]);
      }
      return sum;
    };
    EXPECT_FALSE(objective.is_length()) << info.name;
    EXPECT_NEAR(remainder(random_genes(random)), remainder(random_genes(random)), 1e-6)
        << info.name;
  }
}

TEST(OptimizationObjective, CostsABundleOfLegsAsItDoesEachLeg) {
  Random random({.seed = 4});
  Problem problem = rough_map_with_zones(random);
  problem.objectives = {{"both", {{Term::kTime, 2}, {Term::kEnergy, 30}}}};
  const auto objective = OptimizationObjective(problem).weighted(std::vector{1.0});
  const Vec3 from{500, 500, 300};
  Eigen::Array44f rises;
  for (float& rise : rises.reshaped()) rise = random.uniform(-80, 80);
  const Eigen::Array44f costs = objective.flying_costs(from, {650, 420, 0}, rises);
  for (int i = 0; i < rises.size(); ++i) {
    EXPECT_NEAR(costs(i), objective.flying_cost(from, {650, 420, from.z + rises(i)}), 1e-3);
  }
}

TEST(LegClearance, MatchesDenseSamplingOnAndOffTheMapAndOverMissingData) {
  Random random({.seed = 3});
  const Problem problem =
      route_over([&](int, int) { return random.chance(0.001) ? NAN : random.uniform(0, 10); });
  const auto place = [&] {  // Half of them on the lines between cells.
    return random.chance(0.5) ? random.uniform(-500, 3500)
                              : 30.0 * static_cast<double>(random.below(101));
  };
  constexpr int kSamples = 20'000;
  for (int trial = 0; trial < 60; ++trial) {
    const Vec3 from{place(), place(), random.uniform(30, 200)};
    const Vec3 to{trial % 10 == 0 ? from.x : place(), place(), random.uniform(30, 200)};
    reference::LegClearance dense{HUGE_VAL, -HUGE_VAL};
    for (int i = 0; i < kSamples; ++i) {
      const double height =
          reference::height_above(*problem.terrain, between(from, to, (i + 0.5) / kSamples));
      dense.lowest = std::min(dense.lowest, height);
      dense.highest = std::max(dense.highest, height);
      dense.risk += std::pow(50 / std::max(height, 5.0), 2) * norm(to - from) / kSamples;
    }
    const reference::LegClearance leg = reference::leg_clearance(*problem.terrain, 50, from, to);
    EXPECT_NEAR(leg.lowest, dense.lowest, 0.1);
    EXPECT_NEAR(leg.highest, dense.highest, 0.1);
    EXPECT_NEAR(leg.risk, dense.risk, 0.02 * dense.risk);
    EXPECT_EQ(leg.over_missing_data, dense.lowest == 0);
  }
}

}  // namespace
}  // namespace pathfront::test
