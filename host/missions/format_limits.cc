#include "host/missions/format_limits.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/flight/flight_model.h"
#include "host/missions/fleet_check.h"
#include "host/missions/formats.h"
#include "host/missions/mavlink.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

void require_frame(MissionFormat format, AltitudeFrame frame, const Vehicle& vehicle) {
  if (frame == AltitudeFrame::kHome && is_line(format)) {
    throw InputError(
        "altitudes cannot be written above home in KML, GeoJSON or plain CSV, where they are "
        "above sea level");
  }
  if (frame != AltitudeFrame::kTerrain) return;
  if (!is_mavlink(format)) {
    throw InputError(
        "altitudes cannot be written above the terrain except in .plan and .waypoints, for "
        "ArduPilot");
  }
  if (vehicle.autopilot == Autopilot::kPx4) {
    throw InputError(
        "PX4 has no altitudes above the terrain; use --frame sea or home, or --autopilot "
        "ardupilot");
  }
}

std::vector<std::string> left_out_of_a_line(const Flight& flight, double launch_delay) {
  std::string parts;
  const auto name = [&parts](bool present, const char* part) {
    if (present) parts += fmt::format("{}{}", parts.empty() ? "" : ", ", part);
  };
  name(launch_delay > 0, "launch delay");
  name(std::ranges::any_of(flight.stops, &Stop::hold), "holds");
  name(!flight.climb_out && (flight.lands || std::ranges::any_of(flight.stops, &Stop::lands)),
       "landings");
  if (parts.empty()) return {};
  return {fmt::format("this format holds only the line, and leaves out the flight's {}", parts)};
}

std::vector<std::string> settings_for_landing_stops(AltitudeFrame frame, const Vehicle& vehicle) {
  std::vector<std::string> warnings;
  if (vehicle.autopilot != Autopilot::kPx4) {
    warnings.emplace_back(
        "ArduPilot goes on after a landing only if bit 2 of MIS_OPTIONS is set, and a copter only "
        "if DISARM_DELAY is 0 or longer than the wait");
  }
  if (frame == AltitudeFrame::kHome) {
    warnings.emplace_back(
        "if the vehicle is armed again at a stop, home moves there and every later altitude with "
        "it; --frame sea is safe from that");
  }
  return warnings;
}

}  // namespace

void require_expressible(MissionFormat format, AltitudeFrame frame, const Vehicle& vehicle,
                         const Flight& flight) {
  require_frame(format, frame, vehicle);
  if (is_line(format) || is_mavlink(format)) return;
  const char* maker = format == MissionFormat::kDji ? "DJI" : "Litchi";
  if (vehicle.kind && vehicle.has_wings()) {
    throw InputError(
        fmt::format("{}'s format is for multicopters, and this vehicle is a {}; export a .plan or "
                    ".waypoints",
                    maker, name_of(*vehicle.kind)));
  }
  const auto landing = std::ranges::find_if(flight.stops, &Stop::lands);
  if (landing == flight.stops.end()) return;
  throw InputError(
      fmt::format("{}'s format cannot land at stop {} and take off again; plan a flight for each "
                  "part, or export a .plan or .waypoints",
                  maker, landing - flight.stops.begin() + 1));
}

std::vector<std::string> left_to_the_pilot(MissionFormat format, AltitudeFrame frame,
                                           const Scenario& scenario, int flight,
                                           double launch_delay) {
  const Flight& planned = scenario.flights[flight];
  if (is_line(format)) return left_out_of_a_line(planned, launch_delay);
  std::vector<std::string> warnings;
  if (std::ranges::any_of(planned.stops, &Stop::lands)) {
    warnings = settings_for_landing_stops(frame, scenario.vehicle);
  }
  if (frame == AltitudeFrame::kTerrain && scenario.flights.size() > 1 &&
      !is_timed_by_items(scenario)) {
    warnings.emplace_back(
        "following the ground moves the route up and down; its separation is not checked again");
  }
  if (is_mavlink(format)) return warnings;
  if (format == MissionFormat::kLitchi) {
    warnings.push_back(fmt::format(
        "a Litchi file holds no settings: set Path Mode to Straight Lines and Finish Action to {}, "
        "and take off under the first waypoint",
        planned.lands ? "Land" : "None"));
  } else if (!scenario.vehicle.drone) {
    warnings.push_back(
        fmt::format("the file is for the model {}; name yours with --drone", kUsualDrone));
  }
  if (launch_delay > 0) {
    warnings.push_back(fmt::format(
        "this format holds no launch delay: start the flight {:g} s after the fleet's start",
        launch_delay));
  }
  if (scenario.flights.size() > 1) {
    warnings.emplace_back(
        "a DJI drone slows down or stops at waypoints; the fleet's timing does not allow for that");
  }
  return warnings;
}

double longest_leg(MissionFormat format, const Scenario& scenario) {
  const bool px4 = scenario.vehicle.autopilot == Autopilot::kPx4 && format != MissionFormat::kDji;
  if (!scenario.georeference || !(px4 || format == MissionFormat::kLitchi)) return HUGE_VAL;
  const double metres = format == MissionFormat::kLitchi ? kLongestLitchiLeg : kLongestPx4Leg;
  // Both measure on a sphere, which is up to 0.6% off.
  return 0.99 * metres / scenario.georeference->scale().most;
}

int spare_items(const MissionFile& mission, MissionFormat format) {
  if (is_mavlink(format)) {
    return kMostMissionItems - 1 - static_cast<int>(to_mavlink(mission).size());  // Less home.
  }
  const auto waypoints =
      std::ranges::count(mission.items, MissionItem::Action::kWaypoint, &MissionItem::action) +
      std::ssize(mission.scenario_points);
  return (format == MissionFormat::kLitchi ? kMostLitchiWaypoints : kMostMissionItems - 2) -
         static_cast<int>(waypoints);
}

}  // namespace pathfront
