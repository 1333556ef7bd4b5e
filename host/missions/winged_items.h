#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/missions/mission_file.h"
#include "host/scenario/scenario.h"

namespace pathfront {

/// Makes an item with the place and the altitude of a point in the problems' frame.
using ItemAt = std::function<MissionItem(MissionItem::Action, Vec3)>;

/// Gives a take-off or a landing as a height above home. One on wings must not follow the ground,
/// and ArduPilot by default takes the altitude of a VTOL's take-off for a height, in any frame.
void measure_from_home(MissionItem& item, double height);

/// The items with which the scenario's plane or VTOL flies the `mission_steps` of a flight. They
/// are not numbered.
std::vector<MissionItem> winged_items(std::span<const FlightStep> steps, const Flight& flight,
                                      const Vehicle& vehicle, const ItemAt& item_at);

}  // namespace pathfront
