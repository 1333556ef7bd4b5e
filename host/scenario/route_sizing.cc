#include "host/scenario/route_sizing.h"

#include <algorithm>
#include <cmath>

namespace pathfront {
namespace {

/// The least distance over the ground, with the room that the climb limit asks for.
double least_run(const Problem& problem) {
  const double gradient = std::tan(radians(std::min(problem.limits.max_climb.value_or(89), 89.0)));
  return std::max(problem.straight_distance(),
                  std::abs(problem.goal.z - problem.start.z) / gradient);
}

int points_for(const Problem& problem, double run, double cell) {
  constexpr double kMostPoints = 480;  // Autopilots take 500 waypoints.
  const Limits& limits = problem.limits;
  // Under a greatest height a route follows the ground; otherwise it bends only round what is high.
  double points = limits.max_height ? std::max(run / (3 * std::max(cell, 25.0)), 96.0)
                                    : std::max(run / 400, 48.0);
  if (problem.polygons) points = std::max(points, 128.0);
  // More points would leave no leg long enough to turn on.
  const double least_leg =
      std::max(limits.min_turn_radius.value_or(0) / 2, 1.5 * limits.leg.value_or(Interval{}).low);
  if (least_leg > 0) points = std::min(points, std::max(run / least_leg, limits.leg ? 1.0 : 12.0));
  return static_cast<int>(std::min(points, kMostPoints));
}

}  // namespace

RouteSizing size_route(const Problem& problem) {
  // A generation costs about as much as the cells and points along a route.
  constexpr double kWork = 15'000;
  const double cell = std::sqrt(problem.terrain->cell_x() * problem.terrain->cell_y());
  const double run = least_run(problem);
  const int points = points_for(problem, run, cell);
  return {.points = points,
          .population = 200,
          .iterations = std::lround(std::clamp(kWork / (run / cell + 2 * points), 8.0, 40.0))};
}

}  // namespace pathfront
