#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/repair/mission_legs.h"
#include "host/repair/part_check.h"

namespace pathfront {

/// Which turns at a leg's ends must hold once it has its new waypoints.
enum class HeldTurns : std::uint8_t {
  kBoth,
  kStart,     ///< The next leg can mend the turn at the end.
  kUnbroken,  ///< Nor need the turn at the start, if it fails already.
};

struct LegRepair {
  std::optional<std::vector<MissionItem>> waypoints;  ///< One or more; they go in the leg's gap.
  std::string failure;                                ///< Why there are none.
};

/// Finds few waypoints with which a leg holds as it is flown, and nothing else begins to fail. It
/// tries each of `choices` in turn.
LegRepair repair_leg(const PartCheck& check, const MissionFile& mission, const MissionLeg& leg,
                     std::span<const HeldTurns> choices);

}  // namespace pathfront
