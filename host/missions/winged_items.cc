#include "host/missions/winged_items.h"

#include <algorithm>
#include <cmath>

#include "host/flight/steps.h"
#include "host/missions/mavlink.h"

namespace pathfront {
namespace {

using WingedAction = MissionItem::Action;

/// At a stop, the terrain frame says what ArduPilot does anyway: climb so far from where it stands.
MissionItem take_off_item(const FlightStep& pad, Vec3 top, bool first, const Vehicle& vehicle,
                          const ItemAt& item_at) {
  MissionItem item = item_at(WingedAction::kTakeOff, first ? top : pad.at);
  const double rise = top.z - pad.at.z;
  if (vehicle.kind == VehicleKind::kVtol || item.follows_ground) measure_from_home(item, rise);
  if (vehicle.kind == VehicleKind::kPlane) {
    item.pitch = std::round(degrees(std::atan2(rise, horizontal_norm(top - pad.at))));
  }
  if (first) return item;
  item.frame = AltitudeFrame::kTerrain;
  item.follows_ground = true;
  item.delay = pad.hold;
  return item;
}

/// PX4 rejects a second take-off item, and leaves the ground by itself for the next waypoint.
void add_px4_restart(const FlightStep& pad, double top, const ItemAt& item_at,
                     std::vector<MissionItem>& items) {
  constexpr double kToWings = 4;
  items.push_back(item_at(WingedAction::kWaypoint, {pad.at.x, pad.at.y, top}));
  items.back().delay = pad.hold;
  items.push_back({.action = WingedAction::kCommand,
                   .command = mav::kVtolTransition,
                   .parameters = {kToWings}});
}

}  // namespace

void measure_from_home(MissionItem& item, double height) {
  item.frame = AltitudeFrame::kHome;
  item.follows_ground = false;
  item.altitude = height;
}

std::vector<MissionItem> winged_items(std::span<const FlightStep> steps, const Flight& flight,
                                      const Vehicle& vehicle, const ItemAt& item_at) {
  using Kind = FlightStep::Kind;
  const std::size_t landing_start =
      steps.size() - (flight.approach ? with_short_legs(flight.approach->steps).size() : 0);
  std::vector<MissionItem> items;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const FlightStep& step = steps[i];
    // With its default settings, ArduPlane does not arm if a mission marks its landing's start.
    if (i == landing_start && vehicle.autopilot != Autopilot::kArduPilot) {
      items.push_back({.action = WingedAction::kCommand, .command = mav::kLandingStart});
    }
    if (step.kind == Kind::kWaypoint) {
      items.push_back(item_at(WingedAction::kWaypoint, step.at));
    } else if (step.kind == Kind::kTakeOff && i > 1 && vehicle.autopilot == Autopilot::kPx4) {
      add_px4_restart(steps[i - 1], step.at.z, item_at, items);
    } else if (step.kind == Kind::kTakeOff) {
      items.push_back(take_off_item(steps[i - 1], step.at, i == 1, vehicle, item_at));
    } else if (step.kind == Kind::kCircle) {
      MissionItem& circle = items.emplace_back(item_at(WingedAction::kLoiter, step.at));
      circle.loiter_radius = circle_radius(flight.problem.limits);
      circle.hold = std::ceil(step.hold);  // ArduPilot stores whole seconds.
    } else if (i > 0) {
      MissionItem& landing = items.emplace_back(item_at(WingedAction::kLand, step.at));
      if (landing.follows_ground) measure_from_home(landing, step.at.z - steps[0].at.z);
    }
  }
  return items;
}

}  // namespace pathfront
