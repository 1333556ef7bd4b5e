#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "host/missions/mission_file.h"
#include "host/verification/verification.h"

// A mission as a graph of items and legs, so that one part of it can be checked and changed.

namespace pathfront {

/// The way from one item to another. All three are indices into a mission's `items`.
struct MissionLeg {
  std::size_t from = 0;
  std::size_t to = 0;
  std::optional<std::size_t> jump = std::nullopt;  ///< The jump that makes the leg, if one does.

  /// The item before which new waypoints on this leg go.
  std::size_t gap() const { return jump.value_or(to); }
};

/// Every leg, in the order of their starts.
std::vector<MissionLeg> legs_of(const MissionFile& mission);

/// A landing or a return to launch, whose way to the ground the autopilot chooses.
bool is_arrival(const MissionItem& item);

/// Whether a leg leads to where the vehicle is already, as to a loiter after a waypoint.
bool has_no_length(const MissionFile& mission, const MissionLeg& leg);

/// Whether a breach is in the turn or on the circle at an item, and not on a leg to it.
bool lies_at(const Breach& breach, const MissionItem& item);
bool lies_on(const Breach& breach, const MissionFile& mission, const MissionLeg& leg);

/// The `jumped_from` that the leg's track points and breaches have.
int jump_origin(const MissionFile& mission, const MissionLeg& leg);

/// The mission with all else left out but one item, or but a leg and the legs that adjoin it. Items
/// keep their indices. Checking such a part costs little, however long the mission is.
MissionFile part_with(const MissionFile& mission, std::size_t item);
MissionFile part_with(const MissionFile& mission, const MissionLeg& leg);

/// Jumps keep their targets.
void insert_items(MissionFile& mission, std::size_t before, std::span<const MissionItem> items);

}  // namespace pathfront
