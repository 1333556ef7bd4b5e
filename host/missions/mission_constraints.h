#pragma once

#include "host/missions/mission_check.h"

namespace pathfront {

/// Whether a constraint is a sum along the legs, and so means the same for any waypoints on them.
bool is_measured_along_legs(const Constraint& constraint);

/// Adds the constraints that a mission breaks to the verdict, and names those that it cannot judge.
/// They are measured on the straight legs, without a vertical take-off or landing.
void check_constraints(const MissionFile& mission, const MissionTracks& laid_out,
                       const Problem& problem, MissionVerdict& verdict);

}  // namespace pathfront
