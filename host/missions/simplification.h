#pragma once

#include <span>
#include <vector>

#include "host/scenario/scenario.h"

namespace pathfront {

/// Simplifying makes no leg longer than this, in metres, so that a vehicle that follows none of the
/// `LegInterpolation`s still strays by only centimetres.
inline constexpr double kLongestShortcut = 2000;

/// `problem` with room for the rounding of the coordinates that are written.
Problem with_room_for_rounding(Problem problem);

/// Reduces a flight's path to waypoints, staying within `tolerance` of it and keeping its ends and
/// its stops. A point is dropped only if the new leg holds every limit under every
/// `LegInterpolation`, and both its corners hold too. So the result is no longer and breaks nothing
/// new. A leg of the path that holds only on the map's grid is subdivided. It costs about as much
/// as checking the path a few dozen times.
std::vector<Vec3> simplify_path(const Scenario& scenario, int flight, std::span<const Vec3> path,
                                double tolerance);

/// `waypoints`, with each leg that is longer than `longest` divided into equal parts.
std::vector<Vec3> with_legs_up_to(double longest, std::span<const Vec3> waypoints);

}  // namespace pathfront
