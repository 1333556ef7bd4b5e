#pragma once

#include <span>
#include <vector>

#include "host/scenario/scenario.h"

namespace pathfront {

/// In the terrain frame a vehicle follows the ground from one waypoint to the next. This adds
/// waypoints on the straight legs until that way holds the limits of a flight (from 0), and strays
/// no more than `tolerance` metres above or below them. The straight legs stay as they are.
std::vector<Vec3> divided_for_terrain_frame(const Scenario& scenario, int flight,
                                            std::span<const Vec3> waypoints, double tolerance);

}  // namespace pathfront
