// What each autopilot refuses when a mission is uploaded or started.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/flight/flight_model.h"
#include "host/missions/mavlink.h"

namespace pathfront {
namespace {

bool is_one_of(int value, std::initializer_list<int> values) {
  return std::ranges::count(values, value) > 0;
}

/// Why PX4 cannot hold an item at all; empty if it can.
std::string_view lacking_in_px4(const MavlinkItem& item) {
  if (item.command == mav::kLoiterTurns) return "it has no command 18, to loiter for some turns";
  if (item.command == mav::kSplineWaypoint) return "it has no spline waypoints";
  const bool positioned = item.command < 100 && item.command != mav::kReturnToLaunch;
  if (positioned && is_one_of(item.frame, {10, 11})) return "it has no altitudes above the terrain";
  return {};
}

/// The reasons found, each with the first item that gives it and how many more do.
class Rejections {
 public:
  void add(int item, std::string_view why) {
    const auto known = std::ranges::find(found_, why, &Rejection::why);
    if (known == found_.end()) return found_.push_back({item, std::string(why)});
    ++known->more;
  }

  std::vector<std::string> sentences(Autopilot autopilot) const {
    std::vector<std::string> all;
    for (const auto& [item, why, more] : found_) {
      const std::string what = item == kWholeMission ? "the mission"
                               : more == 0           ? fmt::format("item {}", item)
                                           : fmt::format("item {} and {} more", item, more);
      all.push_back(fmt::format("{} rejects {}: {}", name_of(autopilot), what, why));
    }
    return all;
  }

  static constexpr int kWholeMission = -1;

 private:
  struct Rejection {
    int item;
    std::string why;
    int more = 0;
  };
  std::vector<Rejection> found_;
};

void check_for_ardupilot(const MissionFile& mission, const Vehicle& vehicle, Rejections& found) {
  constexpr int kUsualCapacity = 650;
  for (const MavlinkItem& item : mission.mavlink_items) {
    const bool free_yaw =
        is_one_of(item.command, {mav::kWaypoint, mav::kLoiterForever, mav::kLand, mav::kTakeOff,
                                 mav::kVtolTakeOff, mav::kVtolLand});
    if (std::any_of(item.parameters.begin(), item.parameters.end() - (free_yaw ? 1 : 0),
                    [](double value) { return std::isnan(value); })) {
      found.add(item.number, "a parameter other than the yaw is NaN or null");
    }
  }
  if (!vehicle.has_wings() && mission.items.front().action != MissionItem::Action::kTakeOff) {
    found.add(Rejections::kWholeMission,
              "a multicopter on the ground starts none without a take-off");
  }
  if (std::ssize(mission.mavlink_items) > kUsualCapacity) {
    found.add(Rejections::kWholeMission,
              fmt::format("most boards hold about {} items", kUsualCapacity));
  }
}

void check_px4_glide(const MissionItem& approach, const MissionItem& landing, Rejections& found) {
  constexpr double kTolerance = 0.1;
  if (!is_one_of(approach.command, {mav::kWaypoint, mav::kLoiterToAltitude})) {
    return found.add(landing.number, "a plane's landing must follow a waypoint or command 31");
  }
  if (!approach.place || !landing.place || approach.frame != landing.frame) return;
  if (approach.altitude <= landing.altitude) {
    return found.add(landing.number, "the approach must begin above the landing");
  }
  const double distance = distance_between(*approach.place, *landing.place);
  const double radius = approach.loiter_radius;
  if (distance <= radius) return found.add(landing.number, "it lies inside the approach circle");
  const double glide = degrees(std::atan2(approach.altitude - landing.altitude,
                                          std::sqrt(distance * distance - radius * radius)));
  if (glide > kSteepestGlide + kTolerance) {
    found.add(landing.number, fmt::format("the glide of {:.1f} degrees is steeper than 5", glide));
  }
}

void check_px4_moves(const MissionFile& mission, const Vehicle& vehicle, Rejections& found) {
  using Action = MissionItem::Action;
  const MissionItem* last = nullptr;
  for (const MissionItem& item : mission.items) {
    if (item.action == Action::kTakeOff && last != nullptr) {
      found.add(item.number, "a take-off must come before any position");
    }
    if (!item.place) continue;
    if (last != nullptr && distance_between(*last->place, *item.place) > kLongestPx4Leg) {
      found.add(item.number, "releases before March 2023 take no leg over 900 m");
    }
    if (last != nullptr && item.command == mav::kLand && vehicle.kind == VehicleKind::kPlane) {
      check_px4_glide(*last, item, found);
    }
    last = &item;
  }
  if (vehicle.has_wings() &&
      std::ranges::count(mission.items, Action::kLand, &MissionItem::action) == 0) {
    found.add(Rejections::kWholeMission, "by default a plane or a VTOL needs a landing");
  }
}

void check_for_px4(const MissionFile& mission, const Vehicle& vehicle, Rejections& found) {
  bool landing_begun = false;
  for (const MavlinkItem& item : mission.mavlink_items) {
    if (const std::string_view why = lacking_in_px4(item); !why.empty())
      found.add(item.number, why);
    if (item.frame != 2 && is_one_of(item.command, {mav::kReturnToLaunch, mav::kJump,
                                                    mav::kChangeSpeed, mav::kLandingStart})) {
      found.add(item.number, fmt::format("command {} must be in frame 2", item.command));
    }
    if (item.command == mav::kJump &&
        (item.parameters[0] > item.number || item.parameters[1] < 0)) {
      found.add(item.number, "a jump must lead back, and not for ever");
    }
    if (item.command == mav::kReturnToLaunch && landing_begun) {
      found.add(item.number, "a return may not follow the start of a landing");
    }
    if (item.command == mav::kLandingStart && landing_begun && vehicle.has_wings()) {
      found.add(item.number, "only one landing may have a start");
    }
    landing_begun = landing_begun || item.command == mav::kLandingStart;
  }
  check_px4_moves(mission, vehicle, found);
  if (std::ssize(mission.mavlink_items) > kMostMissionItems) {
    found.add(Rejections::kWholeMission,
              fmt::format("by default it holds {} items", kMostMissionItems));
  }
}

}  // namespace

bool is_beyond_px4(const MissionFile& mission) {
  return std::ranges::any_of(mission.mavlink_items,
                             [](const MavlinkItem& item) { return !lacking_in_px4(item).empty(); });
}

std::vector<std::string> autopilot_rejections(const MissionFile& mission, const Vehicle& vehicle) {
  if (!vehicle.autopilot || mission.mavlink_items.empty() || mission.items.empty()) return {};
  Rejections found;
  if (vehicle.autopilot == Autopilot::kArduPilot) check_for_ardupilot(mission, vehicle, found);
  if (vehicle.autopilot == Autopilot::kPx4) check_for_px4(mission, vehicle, found);
  return found.sentences(*vehicle.autopilot);
}

}  // namespace pathfront
