// What MAVLink's commands (MAV_CMD) and frames (MAV_FRAME) mean for the way that is flown.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "host/missions/formats.h"

namespace pathfront {
namespace {

using ItemAction = MissionItem::Action;

struct MavlinkCommand {
  int command;
  ItemAction action;
  /// What cannot be judged about it. After a waypoint, that is what it does on arriving.
  std::string_view what = {};
};

constexpr auto kMavlinkCommands = std::to_array<MavlinkCommand>({
    {16, ItemAction::kWaypoint},
    {17, ItemAction::kWaypoint, "a loiter"},
    {18, ItemAction::kWaypoint, "a loiter"},
    {19, ItemAction::kWaypoint, "a loiter"},
    {20, ItemAction::kUnknown, "a return to launch, whose height the autopilot chooses"},
    {21, ItemAction::kLand},
    {22, ItemAction::kTakeOff},
    {31, ItemAction::kUnknown, "a loiter to an altitude"},
    {82, ItemAction::kUnknown, "a spline waypoint, whose curve the autopilot chooses"},
    {84, ItemAction::kTakeOff},
    {85, ItemAction::kLand},
    {177, ItemAction::kUnknown, "a jump"},
    {179, ItemAction::kUnknown, "a change of home"},
    {601, ItemAction::kUnknown, "a jump"},
});

/// Delays, yaw, speed, relays, servos, markers, cameras and gimbals. Any other command may move.
bool leaves_the_way_alone(int command) {
  constexpr auto kRanges = std::to_array<std::pair<int, int>>({{80, 80},
                                                               {93, 93},
                                                               {112, 112},
                                                               {114, 115},
                                                               {178, 178},
                                                               {181, 184},
                                                               {187, 189},
                                                               {195, 198},
                                                               {200, 207},
                                                               {211, 211},
                                                               {214, 216},
                                                               {530, 534},
                                                               {600, 600},
                                                               {1000, 1001},
                                                               {2000, 2003},
                                                               {2500, 2503},
                                                               {3000, 3000}});
  return std::ranges::any_of(
      kRanges, [command](auto range) { return command >= range.first && command <= range.second; });
}

std::optional<AltitudeFrame> from_mavlink_frame(int frame) {
  if (frame == 0 || frame == 5) return AltitudeFrame::kSeaLevel;
  if (frame == 3 || frame == 6) return AltitudeFrame::kHome;
  if (frame == 10 || frame == 11) return AltitudeFrame::kTerrain;
  return std::nullopt;
}

std::optional<LatLon> unless_zero(LatLon place) {
  return place.latitude == 0 && place.longitude == 0 ? std::nullopt : std::optional(place);
}

}  // namespace

void add_mavlink_item(MissionFile& mission, const MavlinkItem& item) {
  if (leaves_the_way_alone(item.command)) return;
  const auto add_unknown = [&](std::string_view what) {
    mission.items.push_back({ItemAction::kUnknown, item.number});
    mission.items.back().what = what;
  };
  const auto* known = std::ranges::find(kMavlinkCommands, item.command, &MavlinkCommand::command);
  if (known == kMavlinkCommands.end()) return add_unknown(fmt::format("command {}", item.command));
  if (known->action == ItemAction::kUnknown) return add_unknown(known->what);
  const std::optional<AltitudeFrame> frame = from_mavlink_frame(item.frame);
  if (!frame) return add_unknown(fmt::format("a position in frame {}", item.frame));
  if (!item.altitude && known->action != ItemAction::kLand) {
    return add_unknown("a position without an altitude");
  }
  const MissionItem move{known->action,
                         item.number,
                         unless_zero(item.place),
                         item.altitude.value_or(0),
                         *frame,
                         *frame == AltitudeFrame::kTerrain};
  mission.items.push_back(move);
  if (known->what.empty()) return;
  add_unknown(known->what);
  mission.items.push_back(move);
}

void set_mavlink_home(MissionFile& mission, LatLon place, std::optional<double> altitude) {
  mission.home = unless_zero(place);
  // Ground stations write 0 when they do not know it.
  if (altitude != 0.0) mission.home_altitude = altitude;
}

MavlinkItem to_mavlink(const MissionItem& item) {
  constexpr std::array kFrames = {0, 3, 10};
  return {item.number, item.action == ItemAction::kTakeOff ? 22 : 16,
          kFrames.at(static_cast<std::size_t>(item.frame)), item.place.value_or(LatLon{}),
          item.altitude};
}

}  // namespace pathfront
