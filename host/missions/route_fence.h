#pragma once

#include <string>
#include <vector>

#include "host/missions/written_mission.h"

namespace pathfront {

/// The points of a fence that both PX4 and ArduPilot's usual boards store. A circle counts as two.
inline constexpr int kMostFencePoints = 64;
/// A zone this near to a mission belongs in its fence, in metres.
inline constexpr double kFenceReach = 1000;

struct FenceOutcome {
  int zones = 0;                      ///< In the fence.
  std::vector<std::string> warnings;  ///< Of the zones that are left out, and why.
};

/// Writes `mission` again, with the zones near it as its fence, and checks that file. `written`
/// must be that mission without one. Each outline covers its zone and keeps the margin from the
/// mission as it is flown. A format that holds no fence gets only the warning.
FenceOutcome add_fence(MissionFile mission, MissionFormat format, const Scenario& scenario,
                       int flight, WrittenMission& written);

}  // namespace pathfront
