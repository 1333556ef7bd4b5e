#include "host/scenario/models.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>

namespace pathfront {
namespace {

constexpr double kMostPoints = 480;  // Autopilots take 500 waypoints.

Objective single_term(Term term) { return {std::string(name_of(term)), {{term}}}; }

/// The least distance over the ground, including any detour that the climb limit forces.
double least_ground_distance(const Problem& problem) {
  const double gradient = std::tan(radians(std::min(problem.limits.max_climb.value_or(89), 89.0)));
  return std::max(problem.straight_distance(),
                  std::abs(problem.goal.z - problem.start.z) / gradient);
}

double cell_of(const Problem& problem) {
  return std::sqrt(problem.terrain->cell_x() * problem.terrain->cell_y());
}

int points_for(const Problem& problem, double ground_distance) {
  const double cell = cell_of(problem);
  const Limits& limits = problem.limits;
  // Under a greatest height a route follows the ground; otherwise it bends only round what is high.
  double points = limits.max_height ? std::max(ground_distance / (3 * std::max(cell, 25.0)), 96.0)
                                    : std::max(ground_distance / 400, 48.0);
  if (problem.polygons) points = std::max(points, 128.0);
  // More points would leave no leg long enough to turn on.
  const double least_leg =
      std::max(limits.min_turn_radius.value_or(0) / 2, 1.5 * limits.leg.value_or(Interval{}).low);
  if (least_leg > 0)
    points = std::min(points, std::max(ground_distance / least_leg, limits.leg ? 1.0 : 12.0));
  return static_cast<int>(std::min(points, kMostPoints));
}

}  // namespace

std::span<const Model> model_table() {
  using enum Term;
  static const std::vector<Model> kModels = {
      {.name = "aawa",
       .objectives = {single_term(kLength), single_term(kTerrainThreat)},
       .points = 4,
       .graded_violation = false,  // Eq. 16 only counts.
       .algorithm = "moead-aawa",
       .population = 20,
       .iterations = 500},
      {.name = "appms",
       .objectives = {single_term(kLength), {"terrain_threat", {{kPointThreat}}}},
       .points = 100,
       .algorithm = "appms",
       .population = 20,
       .iterations = 200},
      {.name = "nmopso",
       .objectives = {single_term(kDetour), single_term(kZoneProximity),
                      single_term(kHeightDeviation), single_term(kBending)},
       .points = 10,
       .encoding = Encoding::kNavigation,
       .zones_along_legs = true,
       .algorithm = "nmopso",
       .population = 100,
       .iterations = 500},
      {.name = "tskac",
       .objectives = {{"energy", {{kDetour, 100}, {kHeightSpread, 50}, {kTurnSpread, 20}}},
                      single_term(kExposure)},
       .points = 4,
       .algorithm = "tskac-nsga2",
       .population = 80,
       .iterations = 800},
      {.name = "tscea",
       .objectives = {single_term(kLength), {"threat", {{kGroundThreat}, {kSphereThreat}}}},
       .points = 11,
       .algorithm = "tscea",
       .population = 100,
       .iterations = 500},
      {.name = "route",
       .objectives = {single_term(kLength), single_term(kTerrainRisk)},
       .operational = true,
       .algorithm = "guided"},
      // The scenario lists the objectives.
      {.name = "custom", .points = 4, .algorithm = "nsga2", .population = 100, .iterations = 500},
  };
  return kModels;
}

Interval usual_altitudes(const Problem& problem) {
  const Limits& limits = problem.limits;
  const double band =
      limits.max_height.value_or(std::max(5 * limits.clearance, problem.straight_distance() / 20));
  double top =
      std::max({problem.floor_or_terrain().highest() + band, problem.start.z, problem.goal.z});
  for (const FixedPoint& point : problem.fixed_points) top = std::max(top, point.at.z);
  return {problem.terrain->lowest() + limits.clearance,
          std::min(top, limits.ceiling.value_or(top))};
}

RouteSizing size_route(const Problem& problem) {
  // A generation costs about as much as the cells and points along a route.
  constexpr double kWork = 15'000;
  constexpr double kLeastIterationsASegment = 4;
  const double ground_distance = least_ground_distance(problem);
  const int points = points_for(problem, ground_distance);
  const double iterations =
      std::clamp(kWork / (ground_distance / cell_of(problem) + 2 * points), 8.0, 40.0);
  // The segments between stops share the budget, and each of their evaluations costs less.
  const auto segments = static_cast<double>(problem.fixed_points.size() + 1);
  return {.points = points,
          .population = 200,
          .iterations = std::lround(
              std::max(iterations * std::sqrt(segments), kLeastIterationsASegment * segments))};
}

std::vector<int> size_segments(const Problem& problem, bool turn_limits) {
  constexpr double kItemsAStop = 4;  // Of a mission, for a landing and a take-off or for a pass.
  const double distance = problem.straight_distance();
  const double points_a_metre = points_for(problem, distance) / distance;
  const auto stops = static_cast<double>(problem.fixed_points.size());
  std::vector<double> wanted;
  wanted.reserve(problem.fixed_points.size() + 1);
  Vec3 from = problem.start;
  for (std::size_t i = 0; i <= problem.fixed_points.size(); ++i) {
    const Vec3 to = i < problem.fixed_points.size() ? problem.fixed_points[i].at : problem.goal;
    const double length = norm(to - std::exchange(from, to));
    // With few stops, a segment keeps most of what it would get as a flight of its own.
    wanted.push_back(
        std::max({length * points_a_metre, points_for(problem, length) * 2 / (stops + 2),
                  turn_limits && !problem.limits.leg ? 12.0 : 4.0}));
  }
  const double room = kMostPoints - kItemsAStop * stops;
  const double scale = std::min(room / std::accumulate(wanted.begin(), wanted.end(), 0.0), 1.0);
  std::vector<int> points(wanted.size());
  std::ranges::transform(wanted, points.begin(), [scale](double count) {
    return std::max(static_cast<int>(scale * count), 1);
  });
  return points;
}

}  // namespace pathfront
