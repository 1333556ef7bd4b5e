#include "host/fleet/keep_out.h"

#include <algorithm>
#include <cmath>

#include "host/polyline.h"

namespace pathfront {

std::vector<Zone> keep_out_zones(const Flight& flight, double longest, const Track& rival,
                                 const Separation& separation) {
  constexpr double kMostSpheres = 200;  // Every one costs the search time; fewer must be wider.
  const Problem& problem = flight.problem;
  const double length = length_along(rival.points());
  if (length == 0) return {};
  const auto count =
      static_cast<int>(std::min(std::ceil(2 * length / separation.metres), kMostSpheres));
  const double radius = separation.metres + length / count / 2;
  const double window = separation.seconds + rival.duration() / count / 2;

  std::vector<Zone> zones;
  for (int piece = 0; piece < count; ++piece) {
    const double time = (piece + 0.5) / count * rival.duration();
    const Vec3 center = rival.position(time);
    const double from_start = norm(center - problem.start);
    const double to_goal = norm(center - problem.goal);
    const double soonest = (from_start - radius) / flight.speed;
    const double latest = (longest - to_goal + radius) / flight.speed;
    if (soonest > latest || soonest > time + window || latest < time - window) continue;
    const double room = 0.95 * std::min(from_start, to_goal);
    const double margin = problem.limits.margin;  // The search adds it to every zone.
    if (room <= margin) continue;
    const double kept = std::max(std::min(radius, room) - margin, 0.0);
    zones.push_back({.shape = Shape::kSphere, .center = center, .radius = kept});
  }
  return zones;
}

}  // namespace pathfront
