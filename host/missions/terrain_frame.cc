#include "host/missions/terrain_frame.h"

#include <algorithm>
#include <cmath>

#include "host/flight/leg_interpolation.h"
#include "host/missions/simplification.h"
#include "host/verification/leg_geometry.h"
#include "host/verification/verification.h"

namespace pathfront {
namespace {

/// Divides a leg where the way over the ground is farthest from it, and so on for both parts.
class DrapedLegDivider {
 public:
  DrapedLegDivider(const Scenario& scenario, const Problem& problem, double tolerance)
      : scenario_(scenario),
        pieces_(without_corner_limits(with_room_for_rounding(problem))),
        tolerance_(tolerance),
        shortest_leg_(problem.limits.leg ? 1.01 * problem.limits.leg->low : 0) {}

  /// Adds the points after `from`. None lies within `head` metres of it, or `tail` of `to`.
  void divide(Vec3 from, double head, Vec3 to, double tail, std::vector<Vec3>& points) const {
    constexpr double kNoGap = 1e-3;
    Vec3 farthest;
    double gap = 0;
    for (const Vec3& at : draped_leg(*pieces_.terrain, from, {&to, 1})) {
      const Vec3 straight = between(from, to, nearest_fraction(from, to, at));
      if (horizontal_norm(at - from) < std::max({head, shortest_leg_, kLeastStep}) ||
          horizontal_norm(to - at) < std::max({tail, shortest_leg_, kLeastStep}) ||
          std::abs(at.z - straight.z) <= gap) {
        continue;
      }
      gap = std::abs(at.z - straight.z);
      farthest = straight;
    }
    if (gap < kNoGap || (gap <= tolerance_ && holds_draped(from, to))) return points.push_back(to);
    divide(from, head, farthest, 0, points);
    divide(farthest, 0, to, tail, points);
  }

 private:
  static constexpr double kLeastStep = 0.03;

  bool holds_draped(Vec3 from, Vec3 to) const {
    return std::ranges::all_of(interpolations_on(scenario_), [&](LegInterpolation interpolation) {
      std::vector<Vec3> flown =
          draped_leg(*pieces_.terrain, from, flown_leg(scenario_, interpolation, from, to));
      flown.insert(flown.begin(), from);
      return verify_path(pieces_, flown).passed();
    });
  }

  const Scenario& scenario_;
  Problem pieces_;
  double tolerance_;
  double shortest_leg_;
};

/// How long the legs at a waypoint must stay, so that the arc of the turn radius fits them.
double shortest_leg_at(std::span<const Vec3> waypoints, std::size_t i, const Limits& limits) {
  if (!limits.min_turn_radius || i == 0 || i + 1 == waypoints.size()) return 0;
  const Vec3 in = waypoints[i] - waypoints[i - 1];
  const Vec3 out = waypoints[i + 1] - waypoints[i];
  const double turn = std::atan2(std::abs(cross(in, out).z), in.x * out.x + in.y * out.y);
  return 2.02 * *limits.min_turn_radius * std::tan(turn / 2);
}

}  // namespace

std::vector<Vec3> divided_for_terrain_frame(const Scenario& scenario, int flight,
                                            std::span<const Vec3> waypoints, double tolerance) {
  const Problem& problem = scenario.flights[flight].problem;
  const DrapedLegDivider divider(scenario, problem, tolerance);
  std::vector<Vec3> points = {waypoints.front()};
  for (std::size_t i = 1; i < waypoints.size(); ++i) {
    divider.divide(waypoints[i - 1], shortest_leg_at(waypoints, i - 1, problem.limits),
                   waypoints[i], shortest_leg_at(waypoints, i, problem.limits), points);
  }
  return points;
}

}  // namespace pathfront
