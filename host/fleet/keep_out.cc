#include "host/fleet/keep_out.h"

#include <algorithm>
#include <cmath>

#include "host/polyline.h"

namespace pathfront {

std::vector<Zone> keep_out_zones(const Flight& flight, double longest, const Track& other,
                                 const Separation& separation, bool at_goal, Interval lateness) {
  constexpr double kMostSpheres = 200;  // Every one costs the search time; fewer must be wider.
  const Problem& problem = flight.problem;
  const double length = length_along(other.points());
  if (length == 0) return {};
  const auto count =
      static_cast<int>(std::min(std::ceil(2 * length / separation.metres), kMostSpheres));

  std::vector<Zone> zones;
  const auto keep_out = [&](Vec3 center, double radius, Interval times) {
    const double from_start = norm(center - problem.start);
    const double to_goal = norm(center - problem.goal);
    const double soonest = (from_start - radius) / flight.speed + lateness.low;
    const double latest = (longest - to_goal + radius) / flight.speed + lateness.high;
    if (soonest > latest || soonest > times.high || latest < times.low) return;
    double room = 0.95 * std::min(from_start, to_goal);
    for (const Stop& stop : flight.stops) room = std::min(room, 0.95 * norm(center - stop.at));
    const double margin = problem.limits.margin;  // The search adds it to every zone.
    if (room <= margin) return;
    const double kept = std::max(std::min(radius, room) - margin, 0.0);
    zones.push_back({.shape = Shape::kSphere, .center = center, .radius = kept});
  };
  const double launch = other.times().front();
  const double half_piece = (other.duration() - launch) / count / 2;
  const double window = separation.seconds + half_piece;
  for (int piece = 0; piece < count; ++piece) {
    const double time = launch + (piece + 0.5) / count * (other.duration() - launch);
    const Vec3 center = other.position(time);
    // A piece is longer than the average where the other flight is fast.
    const double reach =
        std::max({length / count / 2, norm(other.position(time - half_piece) - center),
                  norm(other.position(time + half_piece) - center)});
    keep_out(center, separation.metres + reach, {time - window, time + window});
  }
  if (at_goal && !other.lands()) {
    keep_out(other.points().back(), separation.metres,
             {other.duration() - separation.seconds, HUGE_VAL});
  }
  return zones;
}

}  // namespace pathfront
