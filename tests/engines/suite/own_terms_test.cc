// Layers, constraints and callbacks: what a user adds to a problem.

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/reference/scorer.h"
#include "tests/engines/suite/engine_suite.h"

namespace pathfront::test {
namespace {

/// A layer on the grid of `terrain`, missing where the ground is.
template <class Value>
Layer layer_over(const Terrain& terrain, const Value& value, double half_height = 0) {
  const auto fill = [&](const Terrain::RowWriter& write) {
    for (int row = 0; row < terrain.rows(); ++row) {
      for (int column = 0; column < terrain.columns(); ++column) {
        const auto one =
            static_cast<float>(value(column * terrain.cell_x(), row * terrain.cell_y()));
        if (!terrain.missing(column, row)) write(column, row, {&one, 1});
      }
    }
  };
  return {"layer",
          std::make_shared<const Terrain>(terrain.columns(), terrain.rows(), terrain.cell_x(),
                                          terrain.cell_y(), terrain.corridor(), fill),
          half_height};
}

/// The paths of `level_problem()` through (50, 10, 20), (50, 40, 20) and (50, 10, 50): 80, 100 and
/// 100 m long, and the last climbs 30 m.
Population three_level_paths() {
  Population paths{.genes = Columns(3, 3)};
  paths.genes << 50, 50, 50, 10, 40, 10, 20, 20, 50;
  return paths;
}

std::vector<double> middle_ys(const Paths& paths) {
  std::vector<double> ys(paths.size());
  for (std::size_t i = 0; i < ys.size(); ++i) ys[i] = paths[i][1].y;
  return ys;
}

TEST_P(EngineSuite, ALayerIsIntegratedAlongTheGroundTrack) {
  Problem problem = level_problem();
  const Terrain& ground = *problem.terrain;
  const auto one = [](double, double) { return 1; };
  problem.layers = {layer_over(ground, [](double x, double y) { return x * y; }),
                    layer_over(ground, one), layer_over(ground, one, 20)};
  const auto value = [&](int layer, Vec3 point) {
    return term_of(problem, term_of_layer(layer), {point});
  };
  // Both legs are 50 m long over the ground, and x y has the means 850 and 1650 along them.
  EXPECT_NEAR(value(0, {50, 40, 20}), 50 * (850 + 1650), 0.2);
  // Off the map the layer is that of the edge, which is 0 here.
  EXPECT_NEAR(value(0, {50, -20, 20}), 50 * 500 / 3.0, 0.02);
  EXPECT_NEAR(value(1, {50, 10, 90}), 80, 1e-4);  // A climb adds nothing.
  EXPECT_NEAR(value(1, {10, 10, 90}), 80, 1e-4);
  EXPECT_NEAR(value(2, {50, 10, 20}), 80.0 / 2, 1e-4);
  // From 1 to 3 half heights and back, over 40 m each way.
  EXPECT_NEAR(value(2, {50, 10, 60}), 40 * (std::atan(3) - std::numbers::pi / 4), 2e-3);
}

TEST_P(EngineSuite, LayersAgreeWithTheReferenceOnRandomProblems) {
  for (std::uint32_t seed = 0; seed < 6; ++seed) {
    Random random(Draw{.seed = seed});
    Problem problem = random_problem(random, 20);
    const auto noise = [&random](double, double) { return random.uniform(1, 9); };
    problem.layers = {layer_over(*problem.terrain, noise), layer_over(*problem.terrain, noise, 30)};
    problem.objectives = {{"plain", {{term_of_layer(0)}}}, {"faded", {{term_of_layer(1)}}}};
    if (seed % 2 == 0) problem.objectives.push_back({"strips", {{Term::kTerrainThreat}}});
    const Population drawn = engine_for(problem)->draw(4);
    reference::Scorer scorer(problem);
    for (Index i = 0; i < drawn.size(); ++i) {
      const auto genes = drawn.genes.col(i);
      const auto exact = scorer.score(std::vector<double>(genes.begin(), genes.end())).objectives;
      EXPECT_NEAR(drawn.objectives(0, i) / exact[0], 1, 1e-4) << seed;
      EXPECT_NEAR(drawn.objectives(1, i) / exact[1], 1, 1e-3) << seed;
    }
  }
}

TEST_P(EngineSuite, ALayerOnATiledTerrainIsReadAcrossTiles) {
  const std::vector<float> row(400);
  Problem problem = level_problem();
  problem.terrain = std::make_shared<const Terrain>(
      400, 300, 1, 1, std::vector<ColumnRange>{{0, 256}, {0, 400}, {128, 400}},
      [&](const Terrain::RowWriter& write) {
        for (int y = 0; y < 300; ++y) write(0, y, row);
      });
  problem.goal = {370, 280, 20};  // 450 m away.
  problem.layers = {layer_over(*problem.terrain, [](double x, double y) { return x + y; }, 20)};
  EXPECT_NEAR(term_of(problem, term_of_layer(0), {{50, 40, 20}}), 450 * (20 + 650) / 2.0 / 2, 1);
}

TEST_P(EngineSuite, AConstraintBoundsAWeightedSum) {
  Problem problem = level_problem();
  problem.constraints = {
      {.name = "range", .terms = {{Term::kLength}, {Term::kTotalClimb, 2}}, .max = 125},
      {.name = "band", .terms = {{Term::kLength}}, .min = 90, .max = 200},
      {.name = "level", .terms = {{Term::kTotalClimb, -1}}, .min = 0}};
  EXPECT_EQ(problem.limit_names(),
            (std::vector<std::string>{"clearance", "bounds", "range", "band", "level"}));
  Population paths = three_level_paths();
  Columns failures;
  engine_for(problem)->score(paths, &failures);
  Columns expected = Columns::Zero(5, 3);
  expected(3, 0) = 10.0F / 200;
  expected(2, 2) = 35.0F / 125;
  expected(4, 2) = 30;
  EXPECT_TRUE(paths.violations.isApprox(expected, 1e-6F)) << paths.violations;
  EXPECT_TRUE((failures == (expected > 0).cast<float>()).all()) << failures;
  EXPECT_TRUE(paths.violation.isApprox(expected.colwise().sum().transpose(), 1e-6F));
  EXPECT_TRUE(paths.feasible(1));
  EXPECT_NEAR(paths.objectives(0, 2), 100, 1e-4);
}

TEST_P(EngineSuite, CallbacksScoreGivenAndResidentIndividuals) {
  Problem problem = level_problem();
  problem.callback_origin = {0, 1000, 0};
  problem.objectives.push_back({.name = "y", .callback = middle_ys});
  problem.constraints = {{.name = "north", .min = 1025, .callback = middle_ys}};
  const auto engine = engine_for(problem);
  Population paths = three_level_paths();
  Columns failures;
  engine->score(paths, &failures);
  EXPECT_TRUE((paths.objectives.row(1).transpose() == Eigen::Array3f(1010, 1040, 1010)).all());
  EXPECT_TRUE(paths.violation.isApprox(Eigen::Array3f(15, 0, 15) / 1025));
  EXPECT_TRUE((failures.row(2).transpose() == Eigen::Array3f(1, 0, 1)).all());

  Population children;
  engine->breed(engine->draw_resident(2), Eigen::Array2i(0, 1).replicate(1, 40), {}, children);
  children = engine->fetch(children);
  EXPECT_TRUE(children.objectives.row(1).isApprox(children.genes.row(1) + 1000));
  EXPECT_TRUE(((children.violations.row(2) > 0) == (children.genes.row(1) < 25)).all());
}

}  // namespace
}  // namespace pathfront::test
