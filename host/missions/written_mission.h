#pragma once

#include <string>

#include "host/missions/mission_check.h"

namespace pathfront {

/// A mission's file, and what a reader and the check make of it.
struct WrittenMission {
  std::string text;
  MissionFile read;
  MissionVerdict verdict;
};

/// Writes a mission, reads that back, and checks it against a scenario's flight (from 0). Legs that
/// follow the ground must also hold if they are flown straight.
WrittenMission write_and_check(const MissionFile& mission, MissionFormat format,
                               const Scenario& scenario, int flight);

/// The same, but where a multicopter would break a limit by rounding a corner, `mission` is changed
/// so that it turns later or stops there.
WrittenMission write_with_safe_corners(MissionFile& mission, MissionFormat format,
                                       const Scenario& scenario, int flight);

}  // namespace pathfront
