#pragma once

#include <vector>

#include "host/fleet/track.h"
#include "host/scenario/scenario.h"

namespace pathfront {

/// Turns a conflict in time into zones, which every engine can search around.
///
/// Returns spheres around the parts of the `other` track that `flight` could reach at about the
/// same time, on a route no longer than `longest`. Such a route that avoids them is clear of that
/// track, except near the flight's start, stops and goal, where the spheres shrink to leave those
/// free. They have no weight in the objectives. With `at_goal`, one more covers the other vehicle
/// waiting at its goal. `lateness` is the range of seconds by which the flight passes a place later
/// than it would at its speed from time 0.
std::vector<Zone> keep_out_zones(const Flight& flight, double longest, const Track& other,
                                 const Separation& separation, bool at_goal = false,
                                 Interval lateness = {});

}  // namespace pathfront
