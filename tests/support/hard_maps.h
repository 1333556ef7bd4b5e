#pragma once

#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "kernels/model/problem.h"

namespace pathfront::test {

/// The height of the node in a column and a row.
using NodeHeight = std::function<float(int column, int row)>;

/// A route of 40 points from (300, 1500) to (2700, 1500), each 80 m above ground, on a map of 3 km
/// in cells of 30 m. It must keep 50 m above ground along its legs.
inline Problem route_over(const NodeHeight& height) {
  constexpr int kNodes = 101;
  std::vector<float> heights;
  for (int row = 0; row < kNodes; ++row) {
    for (int column = 0; column < kNodes; ++column) heights.push_back(height(column, row));
  }
  Problem problem{.terrain = std::make_shared<Terrain>(kNodes, kNodes, 30, 30, heights),
                  .start = {300, 1500, height(10, 50) + 80},
                  .goal = {2700, 1500, height(90, 50) + 80},
                  .points = 40};
  problem.altitude = {problem.terrain->lowest(), problem.terrain->highest() + 300};
  problem.objectives = {{"length", {{Term::kLength}}}, {"terrain_risk", {{Term::kTerrainRisk}}}};
  problem.limits = {.clearance = 50, .terrain_along_legs = true, .zones_along_legs = true};
  return problem;
}

inline Problem route_over_a_plain() {
  return route_over([](int, int) { return 0.0F; });
}

/// A plain with a wall 1,000 m high along x = 1500, which is `gap` high at the node y = 2130.
inline Problem route_through_a_wall(float gap) {
  return route_over([gap](int column, int row) {
    if (column != 50) return 0.0F;
    return row == 71 ? gap : 1000.0F;
  });
}

inline Ring ring_of(const Box& box) {
  return {
      {box.west, box.south}, {box.east, box.south}, {box.east, box.north}, {box.west, box.north}};
}

inline void forbid(Problem& problem, std::vector<Polygon> polygons) {
  problem.polygons = std::make_shared<const std::vector<Polygon>>(std::move(polygons));
}

}  // namespace pathfront::test
