#include "host/scenario/route_sizing.h"

#include <algorithm>

namespace pathfront {

RouteSizing size_route(const Problem& problem) {
  constexpr double kCellsBetweenPoints = 3;
  const double cell = std::min(problem.terrain->cell_x(), problem.terrain->cell_y());
  const double points = problem.straight_distance() / (kCellsBetweenPoints * cell);
  return {.points = static_cast<int>(std::clamp(points, 20.0, 400.0)),
          .altitude = problem.altitude,
          .population = 100,
          .iterations = 500};
}

}  // namespace pathfront
