#include "host/missions/fleet_check.h"

#include <fmt/core.h>

#include <utility>

#include "host/fleet/timing.h"
#include "host/flight/leg_interpolation.h"
#include "host/planning/fleet_planner.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {

bool is_timed_by_items(const Scenario& scenario) {
  return !scenario.vehicle.has_wings() && is_timed_as_flown(scenario);
}

FleetCheck::FleetCheck(const Plan& plan, const Scenario& scenario, int flight)
    : scenario_(scenario),
      flight_(flight),
      delay_(plan.flights[flight].launch_delay),
      planned_(chosen_tracks(scenario, plan)),
      leeway_(leeway_of(planned_, flight, separation_of_tracks(scenario))) {}

std::optional<std::string> FleetCheck::fault_of(std::span<const Vec3> waypoints) const {
  return fault_of(flight_track(scenario_, flight_, waypoints).delayed(delay_));
}

std::optional<std::string> FleetCheck::fault_of(std::span<const Vec3> waypoints,
                                                const MissionFile& read) const {
  const bool by_items = !read.mavlink_items.empty() && is_timed_by_items(scenario_);
  return by_items ? fault_of(track_of_items(read)) : fault_of(waypoints);
}

std::optional<std::string> FleetCheck::fault_of(const Track& track) const {
  if (!leeway_) {
    return "no longer keeps its separation from the other flights, as they are timed now; plan "
           "again";
  }
  const std::optional<Encounter> stray = first_stray(track, planned_[flight_], *leeway_);
  if (!stray) return std::nullopt;
  return fmt::format(
      "may break the separation as written: at {}, {:.0f} s after the start, it is more than "
      "{:.2g} "
      "m or {:.2g} s from its planned track, which is all that the other flights leave it",
      describe_position(scenario_, stray->position), stray->time, leeway_->metres,
      leeway_->seconds);
}

Track FleetCheck::track_of_items(const MissionFile& mission) const {
  const Problem& problem = scenario_.flights[flight_].problem;
  const auto position_of = [&](const MissionItem& item) {
    Vec3 at = scenario_.georeference->to_problem(item.place.value());
    const double ground = problem.terrain->ground(at.x, at.y).value_or(0);
    at.z = item.altitude + (item.frame == AltitudeFrame::kHome ? mission.home_altitude.value_or(0)
                            : item.frame == AltitudeFrame::kTerrain ? ground
                                                                    : 0);
    return at;
  };
  // Without a take-off, the vehicle is taken to hover at the first waypoint at the fleet's start.
  const bool takes_off = mission.items.front().action == MissionItem::Action::kTakeOff;
  std::vector points = {takes_off ? planned_[flight_].points().front()
                                  : position_of(mission.items.front())};
  std::vector times = {takes_off ? mission.items.front().delay : 0};
  const auto add = [&](Vec3 at, double seconds) {
    points.push_back(at);
    times.push_back(times.back() + seconds);
  };
  for (const MissionItem& item : mission.items) {
    if (!takes_off || &item != &mission.items.front()) add(points.back(), item.delay);
    std::vector way = {position_of(item)};
    if (item.follows_ground) way = draped_leg(*problem.terrain, points.back(), way);
    const double speed = item.speed > 0 ? item.speed : Performance().airspeed;
    for (const Vec3& at : way) {
      const double distance = horizontal_norm(problem.ground_axes.on_ground(at - points.back()));
      add(at, std::max(reference::leg_cost(problem, points.back(), at).time, distance / speed));
    }
    add(points.back(), item.hold);
  }
  return {std::move(points), std::move(times), scenario_.flights[flight_].lands};
}

std::vector<std::string> settings_for_launch_delay(const Vehicle& vehicle, double delay) {
  constexpr double kSecondsToDisarm = 10;  // By default, on both autopilots.
  const bool ardupilot = vehicle.autopilot != Autopilot::kPx4;
  const bool px4 = vehicle.autopilot != Autopilot::kArduPilot;
  std::vector<std::string> warnings;
  if (delay > 0 && ardupilot && vehicle.has_wings()) {
    warnings.push_back(fmt::format(
        "ArduPlane skips a delay once it is armed: arm it {:g} s after the fleet's start", delay));
  }
  std::string settings = ardupilot && !vehicle.has_wings() ? "DISARM_DELAY to 0 on ArduCopter" : "";
  if (px4)
    settings += fmt::format("{}COM_DISARM_PRFLT to -1 on PX4", settings.empty() ? "" : ", or ");
  if (delay >= kSecondsToDisarm / 2 && !settings.empty()) {
    warnings.push_back(
        fmt::format("the vehicle waits {:g} s on the ground, and by default disarms {:g} s after "
                    "arming: set {}",
                    delay, kSecondsToDisarm, settings));
  }
  return warnings;
}

}  // namespace pathfront
