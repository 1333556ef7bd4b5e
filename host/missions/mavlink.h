#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/flight/flight_model.h"
#include "host/missions/mission_file.h"

namespace pathfront {

/// MAVLink's commands (MAV_CMD).
namespace mav {
inline constexpr int kWaypoint = 16;
inline constexpr int kLoiterForever = 17;
inline constexpr int kLoiterTurns = 18;
inline constexpr int kLoiterTime = 19;
inline constexpr int kReturnToLaunch = 20;
inline constexpr int kLand = 21;
inline constexpr int kTakeOff = 22;
inline constexpr int kLoiterToAltitude = 31;
inline constexpr int kSplineWaypoint = 82;
inline constexpr int kVtolTakeOff = 84;
inline constexpr int kVtolLand = 85;
inline constexpr int kDelay = 93;
inline constexpr int kJump = 177;
inline constexpr int kChangeSpeed = 178;
inline constexpr int kLandingStart = 189;
inline constexpr int kVtolTransition = 3000;
/// Not MAVLink's: a pattern of a .plan that does not hold its items.
inline constexpr int kOpaquePattern = -1;
/// The frame (MAV_FRAME) of a command without a position.
inline constexpr int kNoPosition = 2;
}  // namespace mav

std::optional<AltitudeFrame> from_mavlink_frame(int frame);

/// Fills in `mission.items` from all of a file's items but home.
void set_mavlink_items(MissionFile& mission, std::vector<MavlinkItem> items);
void set_mavlink_home(MissionFile& mission, LatLon place, std::optional<double> altitude);
/// A mission's items, numbered from 1, with a command before each that has a delay or a new speed.
/// An item without a `command` gets the usual one for its action and the vehicle. Throws
/// `InputError` for an item that cannot be judged.
std::vector<MavlinkItem> to_mavlink(const MissionFile& mission);

/// The four parameters, with `not_set` for each NaN.
std::string parameters_text(const MavlinkItem& item, std::string_view between,
                            std::string_view not_set);

/// Whether PX4 lacks a command or a frame of the mission, and so can never fly it.
bool is_beyond_px4(const MissionFile& mission);
/// A sentence for each thing in a mission for which the vehicle's autopilot would refuse it.
std::vector<std::string> autopilot_rejections(const MissionFile& mission, const Vehicle& vehicle);

}  // namespace pathfront
