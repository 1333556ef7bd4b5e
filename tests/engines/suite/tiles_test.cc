// A tiled terrain against an untiled one with the same nodes.

#include <cmath>

#include "tests/engines/suite/engine_suite.h"

namespace pathfront::test {
namespace {

TEST_P(EngineSuite, ATiledTerrainScoresLikeAWholeOne) {
  constexpr int kColumns = 400;
  constexpr int kRows = 300;
  const std::vector<ColumnRange> corridor = {{0, 256}, {0, 400}, {128, 400}};
  std::vector<float> heights;
  heights.reserve(std::size_t{kColumns} * kRows);
  for (int row = 0; row < kRows; ++row) {
    const ColumnRange stored = corridor[row / Terrain::kTileSide];
    for (int column = 0; column < kColumns; ++column) {
      const auto height = static_cast<float>((7 * column + 13 * row) % 11);
      heights.push_back(column >= stored.begin && column < stored.end ? height : NAN);
    }
  }
  Problem whole = level_problem();
  whole.terrain = std::make_shared<const Terrain>(kColumns, kRows, 1, 1, heights);
  whole.start = {10, 10, 30};
  whole.goal = {390, 290, 30};
  whole.altitude = {20, 40};
  whole.limits.clearance = 5;
  whole.objectives = {{"risk", {{Term::kTerrainRisk}}}, {"threat", {{Term::kGroundThreat}}}};
  Problem tiled = whole;
  tiled.terrain = std::make_shared<const Terrain>(
      kColumns, kRows, 1, 1, corridor, [&](const Terrain::RowWriter& write) {
        for (int row = 0; row < kRows; ++row) {
          write(0, row, std::span(&heights[std::size_t{kColumns} * row], kColumns));
        }
      });
  for (const bool along_legs : {false, true}) {
    whole.limits.terrain_along_legs = tiled.limits.terrain_along_legs = along_legs;
    const Population expected = engine_for(whole)->draw(24);
    const Population found = engine_for(tiled)->draw(24);
    EXPECT_TRUE(found.objectives.isApprox(expected.objectives, 1e-5F));
    EXPECT_TRUE(((found.violation > 0) == (expected.violation > 0)).all());
    EXPECT_TRUE((found.violation > 0).any() && (found.violation == 0).any());
  }
}

}  // namespace
}  // namespace pathfront::test
