#include <gmock/gmock.h>

#include <cmath>
#include <numbers>

#include "algorithms/baselines/astar/grid_search.h"
#include "algorithms/geometry/path_fit.h"
#include "algorithms/registry.h"
#include "kernels/error.h"
#include "kernels/reference/geometry.h"
#include "kernels/reference/reference_engine.h"
#include "kernels/reference/scorer.h"
#include "tests/algorithms/textbook.h"
#include "tests/support/property.h"

namespace pathfront::test {
namespace {

using std::numbers::sqrt2;

/// 100 m square in cells of 10 m, level but for a ridge along x = 50. The flight crosses it.
Problem ridge_map(float ridge = 0) {
  std::vector<float> heights(std::size_t{11} * 11);
  for (int row = 0; row < 11; ++row) heights[row * 11 + 5] = ridge;
  return {.terrain = std::make_shared<Terrain>(11, 11, 10, 10, heights),
          .start = {10, 50, 10},
          .goal = {90, 50, 10},
          .points = 6,
          .altitude = {0, 40},
          .objectives = {{"length", {{Term::kLength}}}},
          .limits = {.clearance = 5, .terrain_along_legs = true, .zones_along_legs = true}};
}

/// The same with a wall from (45, 35) to (55, 65), as a zone or as a polygon.
Problem wall_map(bool as_polygon = false) {
  Problem problem = ridge_map();
  if (as_polygon) {
    const Polygon wall("wall", {Ring{{45, 35}, {55, 35}, {55, 65}, {45, 65}}});
    problem.polygons = std::make_shared<std::vector<Polygon>>(1, wall);
  } else {
    problem.zones = {{.shape = Shape::kBox, .center = {50, 50}, .half_x = 5, .half_y = 15}};
  }
  return problem;
}

/// The length of the path on a grid of 10 m cubes; 0 if there is none.
double grid_length(const Problem& problem) {
  const astar::Grid grid(problem, 10, 4);
  astar::Grid::Search search(grid, 0);
  while (search.advance()) {
  }
  const Polyline& path = search.path().nodes;
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += norm(path[i] - path[i - 1]);
  return length;
}

SearchResult run_astar(const Problem& problem, std::int64_t evaluations = 10000) {
  const auto engine = make_reference_engine(problem, {});
  return run_search(*engine, algorithm_named("astar"), {1, {{"cells", 20}, {"layers", 4}}},
                    {.evaluations = evaluations});
}

double shortest_feasible(const Population& found) {
  return (found.violation == 0).select(found.objectives.row(0).transpose(), 1e9F).minCoeff();
}

TEST(Astar, PassesUnderAFloor) {
  Problem problem = ridge_map();
  const Polygon shelf("shelf", {Ring{{45, -5}, {55, -5}, {55, 105}, {45, 105}}}, HUGE_VAL, 15);
  problem.polygons = std::make_shared<std::vector<Polygon>>(1, shelf);
  EXPECT_NEAR(grid_length(problem), 80, 1e-9);
}

TEST(AStar, ClearsTheLegsThatAWalkThroughEveryCellClears) {
  for_all(20, [](Random& random, int size) {
    const int side = 2 + size / 2;
    std::vector<float> heights(std::size_t{1} * side * side);
    for (float& height : heights) height = random.chance(0.03) ? 40 : random.uniform(0, 5);
    heights[random.below(std::ssize(heights))] = NAN;
    Problem problem = ridge_map();
    problem.terrain = std::make_shared<Terrain>(side, side, 10, 10, heights);
    const MotionValidator validator(problem);
    const astar::BlockMaxima maxima(*problem.terrain);
    for (int leg = 0; leg < 100; ++leg) {
      const auto across = [&] {
        return random.uniform(-20, 10.0F * static_cast<float>(side) + 20);
      };
      const Vec3 from{across(), across(), random.uniform(5, 50)};
      const Vec3 to = from + Vec3{random.uniform(-40, 40), random.uniform(-40, 40), 5};
      EXPECT_EQ(validator.clears_ground(from, to, maxima.under(from, to)),
                reference::leg_clearance(*problem.terrain, 0, from, to).lowest > 5);
    }
  });
}

// The ceiling closes the way, so the search would visit every node on its side of the ridge.
TEST(AStar, StopsWithinASearchWhenInterruptedOrOutOfTime) {
  Problem problem = ridge_map(20);
  problem.limits.ceiling = 24;
  const Settings settings{1, {{"cells", 512}, {"layers", 64}}};
  const auto engine = make_reference_engine(problem, {});
  std::atomic<bool> stop = false;
  int steps = 0;
  const SearchResult stopped = run_search(
      *engine, algorithm_named("astar"), settings, {.evaluations = 1000, .interrupt = &stop},
      [&](const Progress&, const Algorithm&) { stop = ++steps == 4; });
  EXPECT_EQ(stopped.outcome, Outcome::kInterrupted);
  EXPECT_EQ(stopped.best.size(), 1);

  bool finished = true;
  run_search(*engine, algorithm_named("astar"), settings, {.seconds = 0.005},
             [&](const Progress&, const Algorithm& search) { finished = search.finished(); });
  EXPECT_FALSE(finished);
}

TEST(GridSearch, GoesStraightOverOpenGround) { EXPECT_NEAR(grid_length(ridge_map()), 80, 1e-9); }

// Two diagonal steps aside, two back, and four straight ones.
TEST(GridSearch, GoesRoundZonesAndPolygons) {
  EXPECT_NEAR(grid_length(wall_map(false)), 40 + 40 * sqrt2, 1e-9);
  EXPECT_NEAR(grid_length(wall_map(true)), 40 + 40 * sqrt2, 1e-9);
}

// 20 m of ridge and 5 m of clearance: two layers up, one down, and to the goal from two cells away.
TEST(GridSearch, ClimbsOverARidge) {
  EXPECT_NEAR(grid_length(ridge_map(20)), 30 + 30 * sqrt2 + std::hypot(20, 10), 1e-9);
}

TEST(GridSearch, FindsNoWayWhereALimitForbidsTheClimb) {
  Problem low = ridge_map(20);
  low.limits.ceiling = 24;
  EXPECT_EQ(grid_length(low), 0);
  Problem gentle = ridge_map(20);
  gentle.limits.max_climb = 2;  // 15 m take 430 m, and the grid's thinnest layers are too thick.
  EXPECT_EQ(grid_length(gentle), 0);
  Problem banded = ridge_map(20);
  banded.limits.max_climb = 30;  // A cell before the top it is over 16 m above the plain.
  EXPECT_GT(grid_length(banded), 0);
  banded.limits.max_height = 15;
  EXPECT_EQ(grid_length(banded), 0);
}

// The shortest way touches two corners of the wall.
TEST(AStar, FitsPolylinesSplinesAndChains) {
  const double shortest = 10 + 2 * std::hypot(35, 15);
  for (const Encoding encoding : {Encoding::kCartesian, Encoding::kNavigation}) {
    for (const int samples : {0, 50}) {
      Problem problem = wall_map();
      problem.encoding = encoding;
      problem.spline_samples = samples;
      problem.limits.max_turn = 45;
      const SearchResult result = run_astar(problem);
      EXPECT_LT(result.evaluations, 200);
      EXPECT_GT(shortest_feasible(result.best), shortest);
      EXPECT_LT(shortest_feasible(result.best), 1.08 * shortest);
    }
  }
}

TEST(AStar, HandsOutTheStraightLineWhereThereIsNoWay) {
  const SearchResult result = run_astar(ridge_map(100));
  EXPECT_GT(result.best.violation.minCoeff(), 0);
  EXPECT_NEAR(result.best.objectives(0), 80, 1e-3);
}

TEST(AStar, KeepsToABudgetOfOne) { EXPECT_EQ(run_astar(wall_map(), 1).evaluations, 1); }

TEST(AStar, NeedsAMap) {
  EXPECT_THAT([] { solve("astar", zdt1(10), {1}, 10); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("astar searches a map")));
}

TEST(PathFit, SpacesPointsEvenlyOrKeepsTheCorners) {
  const Polyline bend = {{0, 0}, {6, 0}, {6, 2}};
  EXPECT_EQ(evenly_spaced(bend, 3), (Polyline{{0, 0}, {4, 0}, {6, 2}}));
  EXPECT_EQ(through_corners(bend, 4), (Polyline{{0, 0}, {3, 0}, {6, 0}, {6, 2}}));
  EXPECT_EQ(through_corners({{0, 0}, {3, 0}, {6, 0}, {6, 2}}, 3), bend);
  EXPECT_EQ(smoothed(bend), (Polyline{{0, 0}, {4.5, 0.5}, {6, 2}}));
}

// A spline runs along a line at an even pace if its controls lie at the means of their knots.
TEST(PathFit, FindsTheGrevillePointsOfALine) {
  const Polyline controls = spline_controls({{0, 0}, {6, 0}}, 5, 40, Correspondence::kEvenSteps);
  const double expected[] = {0, 1, 3, 5, 6};
  for (int i = 0; i < 5; ++i) EXPECT_NEAR(controls[i].x, expected[i], 1e-6);
}

TEST(PathFit, InvertsNavigationGenes) {
  Problem problem = ridge_map();
  problem.encoding = Encoding::kNavigation;
  problem.points = 3;
  const std::vector<double> genes = {20, 10, -30, 15, -25, 50, 30, 5, 20};
  const Eigen::ArrayXf found =
      genes_through(reference::Scorer(problem).trace(genes), problem, search_space(problem));
  for (int gene = 0; gene < 9; ++gene) EXPECT_NEAR(found[gene], genes[gene], 1e-4);
}

}  // namespace
}  // namespace pathfront::test
