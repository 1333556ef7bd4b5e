// A mission's items as MAVLink's, in the frames and with the parameters that both ArduPilot and PX4
// accept.

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "host/missions/mavlink.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

using MavlinkParameters = std::array<double, 4>;

int usual_command(const MissionItem& item, bool vtol) {
  using Action = MissionItem::Action;
  if (item.action == Action::kTakeOff) return vtol ? mav::kVtolTakeOff : mav::kTakeOff;
  if (item.action == Action::kLand) return vtol ? mav::kVtolLand : mav::kLand;
  if (item.action == Action::kReturn) return mav::kReturnToLaunch;
  if (item.action == Action::kWaypoint) return item.spline ? mav::kSplineWaypoint : mav::kWaypoint;
  if (item.turns > 0) return mav::kLoiterTurns;
  return item.hold > 0 ? mav::kLoiterTime : mav::kLoiterToAltitude;
}

/// A yaw of NaN leaves the heading free. ArduPilot refuses NaN on the commands that have 0 there.
MavlinkParameters parameters_of(const MissionItem& item, int command) {
  constexpr double kOnATangent = 1;  // How a plane leaves a circle.
  const double radius = item.anticlockwise ? -item.loiter_radius : item.loiter_radius;
  switch (command) {
    case mav::kWaypoint:
      return {item.hold, item.acceptance_radius, item.pass_radius, NAN};
    case mav::kSplineWaypoint:
      return {item.hold, 0, 0, 0};
    case mav::kTakeOff:
      return {item.pitch, 0, 0, NAN};
    case mav::kVtolTakeOff:
    case mav::kLand:
    case mav::kVtolLand:
      return {0, 0, 0, NAN};
    case mav::kLoiterForever:
      return {0, 0, radius, NAN};
    case mav::kLoiterTurns:
      return {item.turns, 0, radius, kOnATangent};
    case mav::kLoiterTime:
      return {item.hold, 0, radius, kOnATangent};
    case mav::kLoiterToAltitude:
      return {1, radius, 0, kOnATangent};  // It leaves only when it faces the next waypoint.
    default:
      return item.parameters;
  }
}

MavlinkItem mavlink_of(const MissionItem& item, bool vtol) {
  using Action = MissionItem::Action;
  constexpr std::array kFrames = {0, 3, 10};
  if (item.action == Action::kUnknown || item.action == Action::kNewLine) {
    throw InputError(fmt::format("item {} cannot be written for an autopilot: it is {}",
                                 item.number, item.what.empty() ? "the end of a line" : item.what));
  }
  if (item.action == Action::kJump) {
    return {
        .command = mav::kJump, .frame = mav::kNoPosition, .parameters = {0, 1.0 * item.repeats}};
  }
  const int command = item.command != 0 ? item.command : usual_command(item, vtol);
  MavlinkItem raw{
      .command = command, .frame = mav::kNoPosition, .parameters = parameters_of(item, command)};
  if (item.action == Action::kReturn || (item.action == Action::kCommand && !item.place))
    return raw;
  raw.frame = kFrames.at(static_cast<std::size_t>(item.frame));
  raw.place = item.place.value_or(LatLon{});
  raw.altitude = item.altitude;
  return raw;
}

}  // namespace

std::vector<MavlinkItem> to_mavlink(const MissionFile& mission) {
  using Action = MissionItem::Action;
  std::vector<MavlinkItem> all;
  const auto add = [&all](MavlinkItem raw) {
    raw.number = static_cast<int>(all.size()) + 1;
    all.push_back(raw);
  };
  const auto add_command = [&add](int command, MavlinkParameters parameters) {
    add({.command = command, .frame = mav::kNoPosition, .parameters = parameters});
  };
  std::vector<int> first_numbers;  // Of each item, or of the commands that go before it.
  std::vector<std::pair<std::size_t, int>> jumps;
  std::pair speed(0.0, false);
  for (const MissionItem& item : mission.items) {
    first_numbers.push_back(static_cast<int>(all.size()) + 1);
    if (item.delay > 0) add_command(mav::kDelay, {item.delay, -1, -1, -1});
    if (item.speed > 0 && speed != std::pair(item.speed, item.is_airspeed)) {
      speed = {item.speed, item.is_airspeed};
      add_command(mav::kChangeSpeed, {item.is_airspeed ? 0.0 : 1.0, item.speed, -1, 0});
    }
    // The autopilot may forget the speed on the ground.
    if (item.action == Action::kTakeOff || item.action == Action::kLand) speed = {};
    if (item.action == Action::kJump) jumps.emplace_back(all.size(), item.jump_target);
    add(mavlink_of(item, mission.kind() == VehicleKind::kVtol));
  }
  first_numbers.push_back(static_cast<int>(all.size()));
  for (const auto& [index, target] : jumps) all[index].parameters[0] = first_numbers.at(target);
  return all;
}

std::string parameters_text(const MavlinkItem& item, std::string_view between,
                            std::string_view not_set) {
  std::string text;
  for (const double value : item.parameters) {
    if (!text.empty()) text += between;
    text += std::isnan(value) ? std::string(not_set) : fmt::format("{:g}", value);
  }
  return text;
}

}  // namespace pathfront
