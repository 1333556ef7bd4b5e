#include "host/missions/written_mission.h"

#include <algorithm>
#include <set>

#include "host/missions/formats.h"

namespace pathfront {
namespace {

using WrittenAction = MissionItem::Action;

/// A Litchi file holds neither the take-off nor the landing, but they are flown all the same.
MissionFile with_ends_of(const MissionFile& mission, MissionFile read) {
  if (mission.items.front().action == WrittenAction::kTakeOff) {
    read.items.insert(read.items.begin(), mission.items.front());
    read.items.front().number = 0;
  }
  if (mission.items.back().action == WrittenAction::kLand) {
    read.items.push_back({.action = WrittenAction::kLand, .number = read.items.back().number + 1});
  }
  return read;
}

/// Constraints can be measured only on straight legs, so the other check leaves them out.
MissionVerdict check_draped_and_straight(MissionFile mission, const Scenario& scenario,
                                         int flight) {
  Scenario unconstrained = scenario;
  unconstrained.flights[flight].problem.constraints.clear();
  MissionVerdict draped = check_mission(mission, unconstrained, flight);
  if (!draped.passed()) return draped;
  for (MissionItem& item : mission.items) item.follows_ground = false;
  MissionVerdict straight = check_mission(mission, scenario, flight);
  if (!straight.passed()) return straight;
  if (straight.lowest.height < draped.lowest.height) draped.lowest = straight.lowest;
  if (straight.highest.height > draped.highest.height) draped.highest = straight.highest;
  return draped;
}

/// Returns false if nothing more can be done.
bool tighten_corner(MissionItem& corner, MissionFormat format) {
  if (corner.action != WrittenAction::kWaypoint || corner.hold > 0) return false;
  if (format != MissionFormat::kDji) {
    corner.hold = 1;
    return true;
  }
  const double lead = corner.acceptance_radius;
  corner.acceptance_radius = lead > kUsualAcceptanceRadius ? kUsualAcceptanceRadius : 0;
  return lead > 0;
}

bool tighten_corners(const WrittenMission& written, MissionFormat format, MissionFile& mission) {
  std::set<int> corners;
  for (const Breach& breach : written.verdict.breaches) {
    if (breach.place != Breach::Place::kTurn) return false;
    corners.insert(breach.leg);
  }
  bool changed = false;
  auto read = written.read.items.begin();  // The same items, without commands, as numbered.
  for (MissionItem& item : mission.items) {
    if (item.action == WrittenAction::kCommand || read == written.read.items.end()) continue;
    if (corners.contains((read++)->number) && tighten_corner(item, format)) changed = true;
  }
  return changed;
}

}  // namespace

WrittenMission write_and_check(const MissionFile& mission, MissionFormat format,
                               const Scenario& scenario, int flight) {
  WrittenMission written{.text = mission_text(mission, format)};
  written.read = parse_mission(written.text, "the export");
  if (format == MissionFormat::kLitchi) written.read = with_ends_of(mission, written.read);
  written.verdict = std::ranges::any_of(written.read.items, &MissionItem::follows_ground)
                        ? check_draped_and_straight(written.read, scenario, flight)
                        : check_mission(written.read, scenario, flight);
  return written;
}

WrittenMission write_with_safe_corners(MissionFile& mission, MissionFormat format,
                                       const Scenario& scenario, int flight) {
  const bool can_stop = !is_line(format) && !scenario.vehicle.has_wings();
  WrittenMission written = write_and_check(mission, format, scenario, flight);
  while (can_stop && tighten_corners(written, format, mission)) {
    written = write_and_check(mission, format, scenario, flight);
  }
  return written;
}

}  // namespace pathfront
