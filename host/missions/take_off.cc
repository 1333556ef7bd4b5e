#include "host/missions/take_off.h"

#include <algorithm>
#include <cmath>

#include "host/verification/margin_clearance.h"

namespace pathfront {
namespace {

/// A point of the leg that ends at `points[leg_end]`.
struct ClimbStop {
  std::size_t leg_end = 1;
  double share = 1;
};

ClimbStop end_of_climb(const Problem& problem, double slope,
                       const std::vector<TrackPoint>& points) {
  const Terrain& map = *problem.terrain;
  const Limits& limits = problem.limits;
  const double reach = limits.clearance / slope + limits.terrain_margin;
  const double stride = std::max(1.0, reach / 10'000);
  std::optional<ClimbStop> first;
  double flown = 0;
  for (std::size_t end = 1; end < points.size(); ++end) {
    const Vec3 from = points[end - 1].at;
    const double length = horizontal_norm(points[end].at - from);
    const int steps = std::max(1, static_cast<int>(std::ceil(length / stride)));
    for (int step = 1; step <= steps; ++step) {
      const ClimbStop stop{end, 1.0 * step / steps};
      first = first.value_or(stop);
      flown += length / steps;
      const Vec3 at = between(from, points[end].at, stop.share);
      const double height = at.z - map.ground(at.x, at.y).value_or(HUGE_VAL);
      if (height > limits.clearance &&
          (limits.terrain_margin == 0 ||
           !margin_fault(map, limits.terrain_margin, limits.clearance + 0.01, at, at))) {
        return stop;
      }
      if (height < std::min(slope * flown, limits.clearance) || flown > reach) return *first;
    }
  }
  return first.value_or(ClimbStop{});
}

}  // namespace

std::vector<TrackPoint> cut_take_off(const Problem& problem, bool fixed_wing,
                                     std::vector<TrackPoint>& points) {
  if (points.size() < 2) return {};
  const auto [end, share] = end_of_climb(problem, fixed_wing ? 0.05 : 0.1, points);
  const auto next = points.begin() + static_cast<std::ptrdiff_t>(end);
  TrackPoint joint = *next;
  if (share < 1) {
    joint.at = between(points[end - 1].at, next->at, share);
    joint.item = std::max(points[end - 1].item, next->item);
  }
  std::vector<TrackPoint> climb(points.begin(), next);
  climb.push_back(joint);
  points.erase(points.begin(), share < 1 ? next : next + 1);
  points.insert(points.begin(), joint);
  return climb;
}

}  // namespace pathfront
