// QGroundControl's .plan.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/missions/formats.h"
#include "host/text/json_field.h"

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

std::string plan_item_text(const MissionItem& waypoint, int altitude_mode) {
  const MavlinkItem item = to_mavlink(waypoint);
  // A yaw of null leaves the heading to the autopilot.
  return fmt::format(
      R"(      {{"type": "SimpleItem", "doJumpId": {}, "command": {}, "frame": {}, "autoContinue": true,
       "AltitudeMode": {}, "Altitude": {:.{}f}, "AMSLAltAboveTerrain": null,
       "params": [0, 0, 0, null, {}]}})",
      item.number, item.command, item.frame, altitude_mode, waypoint.altitude, kMetreDecimals,
      position_text(item.place.latitude, item.place.longitude, waypoint.altitude, ", "));
}

}  // namespace

void read_plan(const JsonField& plan, MissionFile& mission) {
  const JsonField body = plan["mission"];
  if (body.has("plannedHomePosition")) {
    const MavlinkItem home = plan_position(body["plannedHomePosition"], 3);
    set_mavlink_home(mission, home.place, home.altitude);
  }
  mission.fixed_wing = body.has("vehicleType") && body["vehicleType"].number() == 1;
  int number = 0;
  for (const JsonField& entry : body["items"].items()) {
    number = entry.has("doJumpId") ? entry["doJumpId"].whole(1'000'000) : number + 1;
    if (entry["type"].text() != "SimpleItem") {
      const JsonField kind = entry[entry.has("complexItemType") ? "complexItemType" : "type"];
      mission.items.push_back({.action = MissionItem::Action::kUnknown,
                               .number = number,
                               .what = fmt::format("a pattern ({})", excerpt(kind.text()))});
      continue;
    }
    MavlinkItem item = plan_position(entry["params"], 7);
    item.number = number;
    item.command = entry["command"].whole<int>();
    item.frame = entry["frame"].whole<int>();
    add_mavlink_item(mission, item);
  }
}

std::string plan_text(const MissionFile& mission) {
  const int altitude_mode = mission.items.at(0).frame == AltitudeFrame::kHome ? 1 : 2;
  std::string items;
  for (const MissionItem& item : mission.items) {
    items += (items.empty() ? "" : ",\n") + plan_item_text(item, altitude_mode);
  }
  const LatLon home = mission.home.value_or(LatLon{});
  // Mission Planner reads the speeds as whole numbers.
  return fmt::format(
      R"({{
  "fileType": "Plan",
  "version": 1,
  "groundStation": "pathfront",
  "mission": {{
    "version": 2,
    "firmwareType": 0,
    "vehicleType": 2,
    "cruiseSpeed": {0},
    "hoverSpeed": {0},
    "globalPlanAltitudeMode": {1},
    "plannedHomePosition": [{2}],
    "items": [
{3}
    ]
  }},
  "geoFence": {{"version": 2, "circles": [], "polygons": []}},
  "rallyPoints": {{"version": 2, "points": []}}
}}
)",
      mission.speed > 0 ? std::max(std::lround(mission.speed), 1L) : 10, altitude_mode,
      position_text(home.latitude, home.longitude, mission.home_altitude.value_or(0), ", "), items);
}

}  // namespace pathfront
