#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/missions/mission_file.h"
#include "host/missions/mission_tracks.h"
#include "host/scenario/mission.h"
#include "host/verification/verification.h"

namespace pathfront {

/// A constraint of the scenario that a mission as a whole does not hold.
struct BrokenConstraint {
  std::string name;
  double value = 0;
  double bound = 0;
};

/// What the check of a mission found. In its breaches and heights, `leg` is the number of the item
/// that the vehicle is flying to or, for a corner, the item at the corner. Positions are in the
/// problems' frame.
struct MissionVerdict {
  /// The least height above the ground directly below, apart from take-offs and landings. Infinite
  /// if nothing else is flown.
  HeightAt lowest{.height = std::numeric_limits<double>::infinity()};
  std::vector<Breach> breaches;  ///< The worst of each limit and zone on each leg, by item.
  std::vector<Unjudged> unjudged;
  std::vector<std::string> notes;  ///< What was assumed, as sentences.
  double length = 0;               ///< Of what could be judged.
  HeightAt highest{.height = -std::numeric_limits<double>::infinity()};
  /// What does not fail the mission but needs attention, such as an item that PX4 would reject.
  std::vector<std::string> warnings;
  /// The least height above home at which every return to launch is safe; infinite if none is.
  std::optional<double> needed_return_height;
  std::vector<BrokenConstraint> broken_constraints = {};
  /// Seconds for the whole mission. Unset if it has no end, or if a part cannot be timed.
  std::optional<double> time = std::nullopt;
  std::optional<double> energy = std::nullopt;       ///< In Wh, where the power is known too.
  std::optional<double> energy_left = std::nullopt;  ///< In the battery, with its reserve.

  bool passed() const { return breaches.empty() && unjudged.empty() && broken_constraints.empty(); }
};

/// Checks a mission as it would be flown, against its own fence and against the map and limits of a
/// scenario's flight (from 0). The scenario's vehicle overrides the file's. The mission must hold
/// in every way that it could be flown; docs/missions.md describes those. Throws `InputError` if
/// the mission has latitudes and the map has none.
MissionVerdict check_mission(const MissionFile& mission, const Scenario& scenario, int flight = 0);

/// What `check_mission` holds a mission to, and the ways in which it flies it.
struct CheckConditions {
  Problem problem;  ///< With the mission's own fence.
  Vehicle vehicle;
  std::vector<FlightModel> models;
  std::vector<std::optional<double>> home_altitudes;
};
CheckConditions check_conditions(const MissionFile& mission, const Scenario& scenario,
                                 int flight = 0);

/// Loads as much of `request.dem` as a mission needs, with the request's limits; its ends are
/// ignored. Throws `InputError`, also if the mission is nowhere on the map.
Scenario scenario_around(const MissionFile& mission, MissionRequest request);

/// Of a huge map, a scenario holds only a corridor along its flights. This loads it again if the
/// mission goes beyond that, where `check_mission` would find no ground.
Scenario scenario_covering(const MissionFile& mission, Scenario scenario);

/// One line that says which limit breaks where, and by how much.
std::string describe_breach(const Scenario& scenario, const Breach& breach);
/// Such a line for each breach, and then for each broken constraint.
std::vector<std::string> describe_violations(const Scenario& scenario,
                                             const MissionVerdict& verdict);
std::string describe_unjudged(const Unjudged& unjudged);
/// What `pathfront verify --json` prints.
std::string verdict_json(const Scenario& scenario, const MissionVerdict& verdict);

}  // namespace pathfront
