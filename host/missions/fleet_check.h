#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/fleet/track.h"
#include "host/missions/mission_file.h"
#include "host/planning/plan.h"

namespace pathfront {

/// Whether `FleetCheck` times a MAVLink file by its own items, with their speeds, delays and holds.
/// Otherwise it times the waypoints as they were planned.
bool is_timed_by_items(const Scenario& scenario);

/// Checks the separation of one flight of a fleet, as it is exported. The other flights may be
/// exported at another time and in another way, so it is not compared with their missions. Instead
/// it must keep within its leeway of its own planned track; see host/fleet/timing.h.
class FleetCheck {
 public:
  /// The plan must have a choice of routes, and the scenario a separation. `flight` counts from 0.
  /// The scenario must outlive the check.
  FleetCheck(const Plan& plan, const Scenario& scenario, int flight);

  /// Why the flight may not keep its separation along these waypoints, to follow "route 3".
  std::optional<std::string> fault_of(std::span<const Vec3> waypoints) const;
  /// The same for their mission as it was read back.
  std::optional<std::string> fault_of(std::span<const Vec3> waypoints,
                                      const MissionFile& read) const;

 private:
  std::optional<std::string> fault_of(const Track& track) const;
  Track track_of_items(const MissionFile& mission) const;

  const Scenario& scenario_;
  int flight_;
  double delay_;
  std::vector<Track> planned_;
  std::optional<Separation> leeway_;
};

/// What a pilot must set so that a vehicle waits on the ground for a launch delay in a MAVLink
/// file.
std::vector<std::string> settings_for_launch_delay(const Vehicle& vehicle, double delay);

}  // namespace pathfront
