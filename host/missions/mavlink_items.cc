// What MAVLink's commands (MAV_CMD) and frames (MAV_FRAME) mean for the way that is flown.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "host/io/size_limits.h"
#include "host/missions/formats.h"
#include "host/missions/mavlink.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

using ItemAction = MissionItem::Action;

struct MavlinkCommand {
  int command;
  ItemAction action;
};

constexpr int kJumpTag = 600;
constexpr int kJumpToTag = 601;

constexpr auto kMavlinkCommands = std::to_array<MavlinkCommand>({
    {mav::kWaypoint, ItemAction::kWaypoint},
    {mav::kLoiterForever, ItemAction::kLoiter},
    {mav::kLoiterTurns, ItemAction::kLoiter},
    {mav::kLoiterTime, ItemAction::kLoiter},
    {mav::kReturnToLaunch, ItemAction::kReturn},
    {mav::kLand, ItemAction::kLand},
    {mav::kTakeOff, ItemAction::kTakeOff},
    {mav::kLoiterToAltitude, ItemAction::kLoiter},
    {mav::kSplineWaypoint, ItemAction::kWaypoint},
    {mav::kVtolTakeOff, ItemAction::kTakeOff},
    {mav::kVtolLand, ItemAction::kLand},
    {mav::kJump, ItemAction::kJump},
    {kJumpToTag, ItemAction::kJump},
});

/// Whether a command is known not to change the path: delays, yaw, speed, relays, servos, markers,
/// cameras and gimbals. Any other command might move the vehicle.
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

std::optional<LatLon> unless_zero(LatLon place) {
  return place.latitude == 0 && place.longitude == 0 ? std::nullopt : std::optional(place);
}

MissionItem unknown_item(int number, std::string_view what) {
  return {.action = ItemAction::kUnknown, .number = number, .what = std::string(what)};
}

void read_parameters(const MavlinkItem& raw, MissionItem& item) {
  const auto parameter = [&raw](int number) {
    const double value = raw.parameters.at(number - 1);
    return std::isnan(value) ? 0 : value;
  };
  if (item.action == ItemAction::kTakeOff) item.pitch = parameter(1);
  if (item.action == ItemAction::kLoiter) {
    const double radius = parameter(raw.command == mav::kLoiterToAltitude ? 2 : 3);
    item.loiter_radius = std::abs(radius);
    item.anticlockwise = radius < 0;
    if (raw.command == mav::kLoiterTime) item.hold = parameter(1);
    if (raw.command == mav::kLoiterTurns) item.turns = parameter(1);
  }
  if (item.action != ItemAction::kWaypoint) return;
  item.hold = parameter(1);
  item.spline = raw.command == mav::kSplineWaypoint;
  if (item.spline) return;
  item.acceptance_radius = std::max(parameter(2), 0.0);
  item.pass_radius = std::abs(parameter(3));
}

/// Nothing for an item that does not move the vehicle.
std::optional<MissionItem> mission_item_of(const MavlinkItem& raw) {
  constexpr int kSetHome = 179;
  if (leaves_the_way_alone(raw.command)) return std::nullopt;
  if (raw.command == kSetHome) return unknown_item(raw.number, "a change of home");
  if (raw.command == mav::kOpaquePattern) {
    return unknown_item(raw.number,
                        "a pattern, such as a structure scan, whose items the file lacks");
  }
  const auto* known = std::ranges::find(kMavlinkCommands, raw.command, &MavlinkCommand::command);
  if (known == kMavlinkCommands.end()) {
    return unknown_item(raw.number, fmt::format("command {}", raw.command));
  }
  MissionItem item{.action = known->action, .number = raw.number, .command = raw.command};
  if (item.action == ItemAction::kJump && raw.parameters[1] == 0) return std::nullopt;  // Never.
  if (item.action == ItemAction::kJump && raw.parameters[1] > 0) {
    item.repeats = static_cast<int>(std::min(std::ceil(raw.parameters[1]), 1e9));
  }
  if (item.action == ItemAction::kJump || item.action == ItemAction::kReturn) return item;

  const std::optional<AltitudeFrame> frame = from_mavlink_frame(raw.frame);
  if (!frame) return unknown_item(raw.number, fmt::format("a position in frame {}", raw.frame));
  if (!raw.altitude && item.action != ItemAction::kLand) {
    return unknown_item(raw.number, "a position without an altitude");
  }
  item.place = unless_zero(raw.place);
  item.altitude = raw.altitude.value_or(0);
  item.frame = raw.altitude ? *frame : AltitudeFrame::kTerrain;
  item.follows_ground = *frame == AltitudeFrame::kTerrain;
  read_parameters(raw, item);
  return item;
}

/// Carries speeds and delays from their commands to the items that they apply to.
class Pace {
 public:
  void read(const MavlinkItem& raw) {
    constexpr double kDefaultSpeed = -2;
    const double first = raw.parameters[0];
    const double second = raw.parameters[1];
    if (raw.command == mav::kDelay && first > 0) delay_ += first;
    // The other kinds of speed are of climb and descent.
    if (raw.command != mav::kChangeSpeed || first > 1) return;
    if (second > 0 || second == kDefaultSpeed) {
      speed_ = std::max(second, 0.0);
      is_airspeed_ = first == 0;
    }
  }

  MissionItem applied_to(MissionItem item) {
    item.speed = speed_;
    item.is_airspeed = is_airspeed_;
    item.delay = std::exchange(delay_, 0);
    return item;
  }

 private:
  double speed_ = 0;
  bool is_airspeed_ = false;
  double delay_ = 0;
};

/// The place in `items` that a jump leads to, if exactly one item fits.
std::optional<std::size_t> jump_target(const MavlinkItem& jump,
                                       std::span<const MavlinkItem> items) {
  const auto fits = [&jump](const MavlinkItem& item) {
    if (jump.command == mav::kJump) return item.number == jump.parameters[0];
    return item.command == kJumpTag && item.parameters[0] == jump.parameters[0];
  };
  if (std::ranges::count_if(items, fits) != 1) return std::nullopt;
  return std::ranges::find_if(items, fits) - items.begin();
}

}  // namespace

std::optional<AltitudeFrame> from_mavlink_frame(int frame) {
  if (frame == 0 || frame == 5) return AltitudeFrame::kSeaLevel;
  if (frame == 3 || frame == 6) return AltitudeFrame::kHome;
  if (frame == 10 || frame == 11) return AltitudeFrame::kTerrain;
  return std::nullopt;
}

void set_mavlink_items(MissionFile& mission, std::vector<MavlinkItem> items) {
  std::vector<int> next_moving;  // For each of `items`, its place in `mission.items` or the next.
  std::vector<std::pair<int, const MavlinkItem*>> jumps;
  Pace pace;
  for (const MavlinkItem& raw : items) {
    pace.read(raw);
    next_moving.push_back(static_cast<int>(mission.items.size()));
    const std::optional<MissionItem> item = mission_item_of(raw);
    if (!item) continue;
    mission.items.push_back(pace.applied_to(*item));
    if (item->action == ItemAction::kJump) jumps.emplace_back(next_moving.back(), &raw);
    if (!mission.vehicle.kind &&
        (raw.command == mav::kVtolTakeOff || raw.command == mav::kVtolLand)) {
      mission.vehicle.kind = VehicleKind::kVtol;
    }
  }
  if (jumps.size() > size_limits::kJumps) {
    throw InputError(fmt::format("{} has {} jumps; the limit is {}", mission.name, jumps.size(),
                                 size_limits::kJumps));
  }
  for (const auto& [index, raw] : jumps) {
    if (const std::optional<std::size_t> target = jump_target(*raw, items)) {
      mission.items[index].jump_target = next_moving[*target];
    } else {
      mission.items[index] =
          unknown_item(raw->number, "a jump whose target is missing or ambiguous");
    }
  }
  mission.mavlink_items = std::move(items);
}

void set_mavlink_home(MissionFile& mission, LatLon place, std::optional<double> altitude) {
  mission.home = unless_zero(place);
  // Ground stations write 0 when they do not know it.
  if (altitude != 0.0) mission.home_altitude = altitude;
}

}  // namespace pathfront
