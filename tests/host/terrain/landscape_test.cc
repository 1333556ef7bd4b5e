#include "host/terrain/landscape.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "tests/support/errors.h"
#include "tests/support/property.h"

namespace pathfront::test {
namespace {

double height_by_formula(const Landscape& landscape, double x, double y) {
  const double u = x / 1000;
  const double v = y / 1000;
  const double d = std::hypot(u, v);
  const double rolling = std::sin(v + 3 * std::numbers::pi) + 0.1 * std::sin(u) +
                         0.3 * std::cos(v) + 0.9 * std::cos(d / 2) + 0.5 * std::sin(d / 2);
  double peaks = 0;
  for (const Peak& peak : landscape.peaks) {
    peaks += peak.height * std::exp(-std::pow((x - peak.x) / peak.spread_x, 2) -
                                    std::pow((y - peak.y) / peak.spread_y, 2));
  }
  return std::max(landscape.rolling ? 1000 * rolling : 0, peaks);
}

TEST(Landscape, EqualsItsFormulaAtEveryNode) {
  for_all(10, [](Random& random, int size) {
    Landscape landscape{random.chance(0.7), 90'000, 60'000, random.uniform(2000, 5000)};
    scatter_peaks({size / 10, random.word(), {500, 4000}, {500, 15'000}}, landscape);
    const Terrain terrain = synthesize(landscape);
    for (int row = 0; row < terrain.rows(); ++row) {
      for (int column = 0; column < terrain.columns(); ++column) {
        ASSERT_NEAR(terrain.node(column, row),
                    height_by_formula(landscape, column * landscape.cell, row * landscape.cell),
                    1e-3);
      }
    }
  });
}

TEST(Landscape, ABlockRaisesTheNodesOnItsEdgesAndLowersNone) {
  const Terrain terrain =
      synthesize({.width = 0.7,
                  .depth = 0.3,
                  .cell = 0.1,
                  .blocks = {{{0.3, 0.6}, {0.1, 9}, 7}, {{0, 0.3}, {0, 0.1}, 2}}});
  ASSERT_EQ(terrain.columns(), 8);
  ASSERT_EQ(terrain.rows(), 4);
  EXPECT_EQ(terrain.node(3, 1), 7);
  EXPECT_EQ(terrain.node(6, 3), 7);
  EXPECT_EQ(terrain.node(3, 0), 2);
  EXPECT_EQ(terrain.node(7, 1), 0);
}

TEST(Landscape, ScatteredBlocksLeaveStreetsOrSayThatTheyDoNotFit) {
  Landscape city{.width = 1000, .depth = 1000};
  scatter_blocks({12, 5, {10, 90}, {50, 100}}, 30, city);
  ASSERT_EQ(city.blocks.size(), 12);
  EXPECT_EQ(city.blocks.front().height, 90);
  for (const Block& a : city.blocks) {
    for (const Block& b : city.blocks) {
      EXPECT_TRUE(&a == &b || a.x.low >= b.x.high + 30 || b.x.low >= a.x.high + 30 ||
                  a.y.low >= b.y.high + 30 || b.y.low >= a.y.high + 30);
    }
  }
  Landscape village{.width = 100, .depth = 100};
  EXPECT_THAT(input_error_of([&] { scatter_blocks({2, 1, {1, 2}, {80, 90}}, 0, village); }),
              testing::HasSubstr("only 1 blocks fit"));
}

}  // namespace
}  // namespace pathfront::test
