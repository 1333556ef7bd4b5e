#pragma once

#include <string>
#include <vector>

#include "host/missions/mission_file.h"
#include "host/scenario/scenario.h"

// What each format, and the vehicles that fly it, can hold of a planned flight.

namespace pathfront {

/// Throws `InputError` if the format cannot hold the frame, the vehicle or the flight's stops.
void require_expressible(MissionFormat format, AltitudeFrame frame, const Vehicle& vehicle,
                         const Flight& flight);

/// A warning for each thing that the file cannot say, and that the pilot must therefore see to.
std::vector<std::string> left_to_the_pilot(MissionFormat format, AltitudeFrame frame,
                                           const Scenario& scenario, int flight,
                                           double launch_delay);

/// In metres of the problems' frame; infinite if there is no limit.
double longest_leg(MissionFormat format, const Scenario& scenario);

/// How many more items the mission could have; negative if it has too many.
int spare_items(const MissionFile& mission, MissionFormat format);

}  // namespace pathfront
