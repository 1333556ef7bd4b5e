#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/repair/repair.h"

namespace pathfront {

/// For each item of a repaired mission, its index in the given one; nothing for a new waypoint.
using ItemOrigins = std::span<const std::optional<std::size_t>>;

/// What tells a repaired mission from the given one, in the order of the items.
std::vector<MissionChange> changes_between(const MissionFile& given, const MissionFile& repaired,
                                           ItemOrigins origins);

}  // namespace pathfront
