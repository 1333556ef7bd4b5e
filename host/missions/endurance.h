#pragma once

#include <string>
#include <vector>

#include "host/missions/mission_check.h"

namespace pathfront {

/// Works out the time and the energy of a mission at its own speeds, in the costliest way that it
/// could be flown, and holds it to the battery. These go into `verdict`. Returns the places where
/// the wind is too strong for the airspeed.
std::vector<Breach> check_endurance(const MissionFile& mission, const Scenario& scenario,
                                    const CheckConditions& conditions, MissionVerdict& verdict);

/// A line on the time and the energy, for a summary; empty if they are not known.
std::string describe_cost(const MissionVerdict& verdict);

}  // namespace pathfront
