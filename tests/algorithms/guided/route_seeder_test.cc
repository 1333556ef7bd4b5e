#include "algorithms/guided/route_seeder.h"

#include <gtest/gtest.h>

#include <cmath>

#include "algorithms/driver.h"

#include "algorithms/guided/path_optimizer.h"
#include "algorithms/registry.h"
#include "kernels/backends.h"
#include "kernels/reference/scorer.h"
#include "tests/support/hard_maps.h"

namespace pathfront::test {
namespace {

/// A seeder proposes a route that the reference finds feasible, and that is longer than `least`, a
/// bound worked out by hand, by no more than the fraction `tolerance`.
void expect_nearly_shortest(const Problem& problem, double least, double tolerance) {
  guided::RouteSeeder seeder(with_search_slack(problem));
  reference::Scorer scorer(problem);
  const double most = least * (1 + tolerance);
  double shortest = HUGE_VAL;
  for (std::uint32_t step = 0; seeder.exploring() && shortest > most; ++step) {
    const Eigen::ArrayXXd shapes = seeder.explore({.seed = 1, .number = step}).cast<double>();
    for (Index i = 0; i < shapes.cols(); ++i) {
      const reference::Score& score = scorer.score(std::span(&shapes(0, i), shapes.rows()));
      if (score.feasible()) shortest = std::min(shortest, score.objectives[0]);
    }
  }
  EXPECT_GE(shortest, least);
  EXPECT_LE(shortest, most);
}

Problem route_over_rough_ground() {
  Random random({.seed = 3});
  return route_over([&](int, int) { return random.uniform(0, 40); });
}

/// The least of each objective over the feasible routes that the seeder proposes by itself.
std::vector<double> best_proposals(const Problem& problem) {
  guided::RouteSeeder seeder(with_search_slack(problem));
  reference::Scorer scorer(problem);
  std::vector<double> best(problem.objectives.size(), HUGE_VAL);
  for (std::uint32_t step = 0; seeder.exploring(); ++step) {
    const Eigen::ArrayXXd shapes = seeder.explore({.seed = 1, .number = step}).cast<double>();
    for (Index i = 0; i < shapes.cols(); ++i) {
      const reference::Score& score = scorer.score(std::span(&shapes(0, i), shapes.rows()));
      for (std::size_t k = 0; score.feasible() && k < best.size(); ++k) {
        best[k] = std::min(best[k], score.objectives[k]);
      }
    }
  }
  return best;
}

Objective objective_of(Term term) { return {std::string(name_of(term)), {{term}}}; }

// A ridge 200 m high ends at y = 2700. Over it is 2,424 m with 170 m of climb; round it is 3,400 m.
TEST(RouteSeeder, GoesRoundARidgeToSaveClimbWhateverTheOrderOfTheObjectives) {
  Problem problem =
      route_over([](int column, int row) { return column == 50 && row < 90 ? 200.0F : 0.0F; });
  problem.points = 6;
  problem.objectives = {objective_of(Term::kTotalClimb), objective_of(Term::kDetour)};
  const std::vector<double> best = best_proposals(problem);
  EXPECT_LT(best[0], 1);
  EXPECT_NEAR(best[1], 1 - 1200 / std::hypot(1200, 170), 2e-3);

  std::ranges::reverse(problem.objectives);
  EXPECT_EQ(best_proposals(problem), (std::vector{best[1], best[0]}));
}

// A wall has a gate on the straight line, beside a zone, and another at the north edge.
TEST(RouteSeeder, TakesAFarGateToKeepAwayFromAZone) {
  Problem problem = route_over_a_plain();
  problem.points = 6;
  forbid(problem, {{"south", {ring_of({1490, -10, 1510, 1400})}},
                   {"north", {ring_of({1490, 1600, 1510, 2800})}}});
  problem.zones = {{.center = {1500, 1300}, .radius = 100, .weight = 1}};
  problem.objectives = {objective_of(Term::kZoneExposure), objective_of(Term::kLength)};
  // Through the near gate, a route must come within 300 m of the zone and leave again. Radially,
  // which is cheapest, that is 2 * 100 * (atan(12.2) - atan(3)) = 48.
  const std::vector<double> best = best_proposals(problem);
  EXPECT_LT(best[0], 30);
  EXPECT_NEAR(best[1], 2400, 1e-2);
}

// Straight across the plain at 80 m, each of the 8 samples has a threat of 50 / 80.
TEST(RouteSeeder, ClimbsToLowerAThreatThatIsSummedOverSamples) {
  Problem problem = route_over_a_plain();
  problem.points = 6;
  problem.objectives = {objective_of(Term::kLength), objective_of(Term::kGroundThreat)};
  EXPECT_NEAR(best_proposals(problem)[1], 2 * 50.0 / 80 + 6 * 50.0 / 300, 0.05);
}

TEST(RouteSeeder, LeavesFromEndsThatAreRightAtTheLimits) {
  Problem problem = route_through_a_wall(0);
  problem.start.z = 50.01;
  problem.limits.ceiling = problem.goal.z = 150;
  expect_nearly_shortest(problem, 2 * std::hypot(1200, 627), 0.02);
}

TEST(PathOptimizer, NeverMakesARouteCostlierByRefiningIt) {
  Problem problem = route_over_rough_ground();
  problem.limits.max_climb = 10;
  problem.limits.min_turn_radius = 300;
  const MotionValidator validator(problem);
  const auto objective = OptimizationObjective(problem).weighted(std::vector{1.0, 1.0});
  const guided::PathOptimizer optimizer(validator, objective);
  Polyline line = {problem.start, {1000, 2500, 150}, {1200, 400, 100}, problem.goal};
  optimizer.subdivide(line, 12);
  const double first = optimizer.cost(line);
  Random random({.seed = 5});
  for (int round = 0; round < 30; ++round) {
    const double before = optimizer.cost(line);
    optimizer.refine(line, random);
    ASSERT_LE(optimizer.cost(line), before * (1 + 1e-6));  // It chooses in float.
  }
  EXPECT_LT(optimizer.cost(line), first / 2);
}

TEST(RouteSeeder, ThreadsAGapOfOneNodeInAWall) {
  Problem problem = route_through_a_wall(0);
  problem.limits.ceiling = 150;
  // The gap is open for 3 m each side of y = 2130.
  expect_nearly_shortest(problem, 2 * std::hypot(1200, 627), 0.02);
}

TEST(RouteSeeder, DivesUnderAFloorOrClimbsOverATop) {
  Problem problem = route_over_a_plain();
  const std::vector<Ring> wall = {ring_of({1400, -10, 1600, 3010})};
  forbid(problem, {{"overhead", wall, HUGE_VAL, 60}});
  expect_nearly_shortest(problem, 2 * std::hypot(1100, 20) + 200, 0.01);
  forbid(problem, {{"lower", wall, 100}, {"upper", wall, 200, 100}, {"high", wall, 900, 240}});
  expect_nearly_shortest(problem, 2 * std::hypot(1100, 120) + 200, 0.01);
}

TEST(RouteSeeder, ClimbsASteepSlopeInSwitchbacks) {
  Problem problem = route_over([](int column, int) { return 15.0F * static_cast<float>(column); });
  problem.limits.max_height = 120;
  problem.limits.max_climb = 10;
  expect_nearly_shortest(problem, 1200 / std::sin(radians(10)), 0.03);
}

TEST(RouteSeeder, GainsHeightBeforeAHighPass) {
  Problem problem = route_through_a_wall(600);
  problem.limits.ceiling = 660;
  problem.limits.max_climb = 15;
  expect_nearly_shortest(problem, 2 * 570 / std::sin(radians(15)), 0.05);
}

TEST(RouteSeeder, KeepsItsArcsOffTheTipOfAZone) {
  Problem problem = route_over_a_plain();
  problem.points = 3;  // So few that the arcs are long.
  problem.limits.min_turn_radius = 300;
  forbid(problem, {Polygon("spike", {{{1450, -100}, {1550, -100}, {1500, 2400}}})});
  expect_nearly_shortest(problem, 2 * std::hypot(1200, 900), 0.02);
}

TEST(RouteSeeder, WindsThroughAMazeWithAndWithoutATurnRadius) {
  Problem problem = route_over_a_plain();
  forbid(problem, {{"first", {ring_of({1000, -10, 1001, 2600})}},
                   {"second", {ring_of({2000, 400, 2001, 3010})}}});
  const double taut = 2 * std::hypot(699, 1100) + std::hypot(999, 2200);
  expect_nearly_shortest(problem, taut, 0.01);
  problem.limits.min_turn_radius = 150;
  expect_nearly_shortest(problem, taut, 0.08);
}

TEST(RouteSeeder, FliesOverALowBuildingAndRoundMissingData) {
  Problem town = route_over_a_plain();
  forbid(town, {{"hall", {ring_of({1400, -10, 1600, 3010})}, 280}});
  expect_nearly_shortest(town, 2 * std::hypot(1100, 200) + 200, 0.01);

  const Problem holed =
      route_over([](int column, int row) { return column == 50 && row < 80 ? NAN : 0; });
  expect_nearly_shortest(holed, 2 * std::hypot(1170, 900) + 60, 0.01);
}

TEST(SearchSchedule, SearchesFromTheEnclosedEnd) {
  Problem problem = route_over_a_plain();
  forbid(problem, {{"yard", {ring_of({280, 1480, 320, 1520}), ring_of({290, 1490, 310, 1510})}}});
  const MotionValidator validator(problem);
  guided::SearchSchedule schedule(validator, OptimizationObjective(problem), true);
  // Each of the seven lattices takes one step from inside the yard, and dozens from the goal.
  for (int step = 0; step < 7; ++step) EXPECT_TRUE(schedule.advance().empty());
  EXPECT_TRUE(schedule.finished());
}

TEST(Guided, GivesTheSameRoutesOnOneThreadAndOnTwo) {
  Problem problem = route_over_rough_ground();
  problem.points = 8;
  Population fronts[2];
  for (const int threads : {1, 2}) {
    with_threads(threads, [&] {
      const auto engine = make_engine(with_search_slack(problem), {});
      fronts[threads - 1] =
          run_search(*engine, algorithm_named("guided"), {40}, {.evaluations = 400}).best;
    });
  }
  ASSERT_GT(fronts[0].size(), 10);
  ASSERT_EQ(fronts[0].size(), fronts[1].size());
  EXPECT_TRUE((fronts[0].violation == 0).all());
  EXPECT_TRUE((fronts[0].genes == fronts[1].genes).all());
}

}  // namespace
}  // namespace pathfront::test
