// QGroundControl's .plan.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "host/io/json_field.h"
#include "host/missions/formats.h"
#include "host/missions/mavlink.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

std::optional<double> number_or_null(const JsonField& field) {
  return field.is_null() ? std::nullopt : std::optional(field.number());
}

/// The last three of `count` numbers or nulls: latitude, longitude and altitude.
MavlinkItem plan_position(const JsonField& field, std::size_t count) {
  const std::vector<JsonField> values = field.items();
  field.require(values.size() == count, fmt::format("{} numbers", count));
  return {.place = {number_or_null(values[count - 3]).value_or(0),
                    number_or_null(values[count - 2]).value_or(0)},
          .altitude = number_or_null(values[count - 1])};
}

/// MAV_TYPE.
std::optional<VehicleKind> kind_of_type(int type) {
  constexpr std::array kRotorcraft = {2, 3, 4, 13, 14, 15, 29, 35, 43};
  if (type == 1) return VehicleKind::kPlane;
  if (type >= 19 && type <= 25) return VehicleKind::kVtol;
  if (std::ranges::count(kRotorcraft, type) > 0) return VehicleKind::kMulticopter;
  return std::nullopt;
}

constexpr int kArduPilotFirmware = 3;  // MAV_AUTOPILOT.
constexpr int kPx4Firmware = 12;

/// Gathers a plan's items, with each pattern replaced by the items that it stands for.
class PlanItems {
 public:
  void add(const JsonField& entry) {
    if (entry["type"].text() == "SimpleItem") return add_simple(entry);
    const std::string kind = entry.has("complexItemType") ? entry["complexItemType"].text() : "";
    if (kind == "fwLandingPattern") return add_landing(entry, mav::kLand);
    if (kind == "vtolLandingPattern") return add_landing(entry, mav::kVtolLand);
    const std::size_t before = items_.size();
    if (const char* key = "TransectStyleComplexItem"; entry.has(key) && entry[key].has("Items")) {
      for (const JsonField& inner : entry[key]["Items"].items()) add_simple(inner);
    }
    if (items_.size() == before) items_.push_back({next_number(), mav::kOpaquePattern});
  }

  std::vector<MavlinkItem> finish() && { return std::move(items_); }

 private:
  int next_number() const { return items_.empty() ? 1 : items_.back().number + 1; }

  void add_simple(const JsonField& entry) {
    // Early plans hold the position apart from the four parameters.
    const bool apart = entry.has("coordinate") && entry["params"].items().size() == 4;
    MavlinkItem item =
        apart ? plan_position(entry["coordinate"], 3) : plan_position(entry["params"], 7);
    item.number = entry.has("doJumpId") ? entry["doJumpId"].whole(1'000'000) : next_number();
    item.command = entry["command"].whole<int>();
    item.frame = entry["frame"].whole<int>();
    const std::vector<JsonField> parameters = entry["params"].items();
    for (std::size_t i = 0; i < item.parameters.size(); ++i) {
      item.parameters[i] = number_or_null(parameters[i]).value_or(NAN);
    }
    items_.push_back(item);
  }

  void add_landing(const JsonField& pattern, int landing) {
    const auto flag = [&](const char* key, const char* older_key) {
      return pattern[pattern.has(older_key) ? older_key : key].truth();
    };
    const auto add_at = [&](const char* key, int command, bool above_home) {
      MavlinkItem item = plan_position(pattern[key], 3);
      item.number = next_number();
      item.command = command;
      item.frame = above_home ? 3 : 0;
      items_.push_back(item);
    };
    items_.push_back({next_number(), mav::kLandingStart, mav::kNoPosition});
    const bool loiters = !pattern.has("useLoiterToAlt") || pattern["useLoiterToAlt"].truth();
    add_at(pattern.has("loiterCoordinate") ? "loiterCoordinate" : "landingApproachCoordinate",
           loiters ? mav::kLoiterToAltitude : mav::kWaypoint,
           flag("altitudesAreRelative", "loiterAltitudeRelative"));
    if (loiters) items_.back().parameters[1] = pattern["loiterRadius"].number();
    add_at("landCoordinate", landing, flag("altitudesAreRelative", "landAltitudeRelative"));
  }

  std::vector<MavlinkItem> items_;
};

RallyPoint read_rally_point(const JsonField& entry) {
  const bool has_frame = entry.has("coordinate");
  const std::vector<double> at = (has_frame ? entry["coordinate"] : entry).numbers(3);
  const std::optional<AltitudeFrame> frame =
      from_mavlink_frame(has_frame ? entry["frame"].whole<int>() : 3);
  entry.require(frame.has_value(), "in frame 0, 3 or 10");
  return {{at[0], at[1]}, at[2], *frame};
}

/// QGroundControl's name for a frame; 0 for an item without an altitude, or for a mixture.
int altitude_mode_of(const MavlinkItem& item) {
  constexpr std::array kModes = {2, 1, 4};
  const std::optional<AltitudeFrame> frame = from_mavlink_frame(item.frame);
  return frame ? kModes.at(static_cast<std::size_t>(*frame)) : 0;
}

int altitude_mode_of(const std::vector<MavlinkItem>& items) {
  std::set<int> modes;
  for (const MavlinkItem& item : items) modes.insert(altitude_mode_of(item));
  modes.erase(0);
  return modes.size() == 1 ? *modes.begin() : 0;
}

std::string plan_item_text(const MavlinkItem& item) {
  std::string altitude;
  std::string position = "0, 0, 0";
  if (item.altitude) {
    altitude = fmt::format(R"(
       "AltitudeMode": {}, "Altitude": {:.{}f}, "AMSLAltAboveTerrain": null,)",
                           altitude_mode_of(item), *item.altitude, kMetreDecimals);
    position = position_text(item.place.latitude, item.place.longitude, *item.altitude, ", ");
  }
  return fmt::format(
      R"(      {{"type": "SimpleItem", "doJumpId": {}, "command": {}, "frame": {}, "autoContinue": true,{}
       "params": [{}, {}]}})",
      item.number, item.command, item.frame, altitude, parameters_text(item, ", ", "null"),
      position);
}

std::string place_text(LatLon place) {
  return fmt::format("[{0:.{2}f}, {1:.{2}f}]", place.latitude, place.longitude, kDegreeDecimals);
}

void add_listed(std::string& list, const std::string& element) {
  list += (list.empty() ? "\n    " : ",\n    ") + element;
}

std::string fence_text(const std::vector<Area>& fence) {
  std::string circles;
  std::string polygons;
  for (const Area& area : fence) {
    const std::string head = fmt::format(R"({{"version": 1, "inclusion": {}, )", area.keep_in);
    if (area.circle) {
      add_listed(circles,
                 fmt::format(R"({}"circle": {{"center": {}, "radius": {:.{}f}}}}})", head,
                             place_text(area.circle->centre), area.circle->radius, kMetreDecimals));
      continue;
    }
    std::string corners;
    for (const LatLon& corner : area.rings.at(0)) {
      corners += (corners.empty() ? "\n      " : ",\n      ") + place_text(corner);
    }
    add_listed(polygons, fmt::format(R"({}"polygon": [{}]}})", head, corners));
  }
  return fmt::format(R"("circles": [{}], "polygons": [{}])", circles, polygons);
}

/// MAVSDK reads only the version of rally points that is above home.
std::string rally_text(const std::vector<RallyPoint>& points) {
  std::string list;
  for (const auto& [place, altitude, frame] : points) {
    if (frame != AltitudeFrame::kHome) throw InputError("rally points must be above home");
    add_listed(list, '[' + position_text(place.latitude, place.longitude, altitude, ", ") + ']');
  }
  return list;
}

}  // namespace

void read_plan(const JsonField& plan, MissionFile& mission) {
  const JsonField body = plan["mission"];
  if (body.has("plannedHomePosition")) {
    const MavlinkItem home = plan_position(body["plannedHomePosition"], 3);
    set_mavlink_home(mission, home.place, home.altitude);
  }
  if (body.has("vehicleType"))
    mission.vehicle.kind = kind_of_type(body["vehicleType"].whole<int>());
  mission.fixed_wing = mission.vehicle.kind == VehicleKind::kPlane;
  const int firmware = body.has("firmwareType") ? body["firmwareType"].whole<int>() : 0;
  if (firmware == kArduPilotFirmware) mission.vehicle.autopilot = Autopilot::kArduPilot;
  if (firmware == kPx4Firmware) mission.vehicle.autopilot = Autopilot::kPx4;

  PlanItems items;
  for (const JsonField& entry : body["items"].items()) items.add(entry);
  set_mavlink_items(mission, std::move(items).finish());
  if (plan.has("rallyPoints") && plan["rallyPoints"].has("points")) {
    for (const JsonField& entry : plan["rallyPoints"]["points"].items()) {
      mission.rally_points.push_back(read_rally_point(entry));
    }
  }
}

std::string plan_text(const MissionFile& mission) {
  const std::vector<MavlinkItem> all = to_mavlink(mission);
  const int altitude_mode = altitude_mode_of(all);
  std::string items;
  for (const MavlinkItem& item : all) items += (items.empty() ? "" : ",\n") + plan_item_text(item);
  const LatLon home = mission.home.value_or(LatLon{});
  const int firmware = mission.vehicle.autopilot == Autopilot::kArduPilot ? kArduPilotFirmware
                       : mission.vehicle.autopilot == Autopilot::kPx4     ? kPx4Firmware
                                                                          : 0;
  constexpr std::array kVehicleTypes = {2, 1, 20};  // Quadrotor, fixed wing, four-rotor VTOL.
  // Mission Planner reads the speeds as whole numbers.
  return fmt::format(
      R"({{
  "fileType": "Plan",
  "version": 1,
  "groundStation": "pathfront",
  "mission": {{
    "version": 2,
    "firmwareType": {4},
    "vehicleType": {5},
    "cruiseSpeed": {0},
    "hoverSpeed": {0},
    "globalPlanAltitudeMode": {1},
    "plannedHomePosition": [{2}],
    "items": [
{3}
    ]
  }},
  "geoFence": {{"version": 2, {6}}},
  "rallyPoints": {{"version": 2, "points": [{7}]}}
}}
)",
      mission.speed > 0 ? std::max(std::lround(mission.speed), 1L) : 10, altitude_mode,
      position_text(home.latitude, home.longitude, mission.home_altitude.value_or(0), ", "), items,
      firmware,
      kVehicleTypes.at(
          static_cast<std::size_t>(mission.kind().value_or(VehicleKind::kMulticopter))),
      fence_text(mission.fence), rally_text(mission.rally_points));
}

}  // namespace pathfront
