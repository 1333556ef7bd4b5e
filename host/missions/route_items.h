#pragma once

#include <span>

#include "host/missions/mission_file.h"
#include "host/scenario/scenario.h"

namespace pathfront {

/// How a route is to be put as mission items.
struct ItemOptions {
  MissionFormat format = MissionFormat::kPlan;
  AltitudeFrame frame = AltitudeFrame::kSeaLevel;
  bool takes_off = true;    ///< Otherwise the mission begins in the air.
  bool sets_speed = false;  ///< Otherwise the vehicle keeps its own.
  double launch_delay = 0;
};

/// The mission that flies `waypoints` and does what a flight (from 0) asks at its stops and its
/// goal. The waypoints are in the problems' frame, and must include each stop. A format that only
/// draws a line gets nothing but the waypoints.
MissionFile mission_along(std::span<const Vec3> waypoints, const Scenario& scenario, int flight,
                          const ItemOptions& options);

}  // namespace pathfront
