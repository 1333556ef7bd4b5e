#pragma once

#include <cstddef>
#include <functional>
#include <optional>

#include "host/repair/part_check.h"

namespace pathfront {

/// Whether an item holds the limits by itself: its place, its circle, or the climb of a take-off.
bool holds_alone(const PartCheck& check, const MissionFile& mission, std::size_t item);

/// Whether an item is at the start or the end of a line and on the ground, and so is a pad.
bool is_on_pad(const PartCheck& check, const MissionFile& mission, std::size_t item);

/// The altitude nearest to an item's own at which `holds` accepts the mission, with some room
/// beyond it. It is in the item's frame.
std::optional<double> nearest_altitude(const PartCheck& check, MissionFile mission,
                                       std::size_t item,
                                       const std::function<bool(const MissionFile&)>& holds);

}  // namespace pathfront
