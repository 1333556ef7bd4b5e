// QGroundControl's .plan, and GeoJSON.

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

/// Gathers lines, and points for a file that has no lines.
class GeoJsonRouteReader {
 public:
  explicit GeoJsonRouteReader(MissionFile& mission) : lines_(mission) {}

  void read(const JsonField& object, std::optional<AltitudeFrame> frame = std::nullopt) {
    if (object.has("properties") && object["properties"].has("altitude_frame")) {
      frame = frame_in(object["properties"]["altitude_frame"]);
    }
    const std::string type = object["type"].text();
    if (type == "FeatureCollection" || type == "GeometryCollection") {
      const char* key = type == "FeatureCollection" ? "features" : "geometries";
      for (const JsonField& member : object[key].items()) read(member, frame);
    } else if (type == "Feature") {
      if (object.has("geometry")) read(object["geometry"], frame);
    } else if (type == "LineString") {
      add_line(object["coordinates"], frame);
    } else if (type == "MultiLineString") {
      for (const JsonField& line : object["coordinates"].items()) add_line(line, frame);
    } else if (type == "Point") {
      add(points_, object["coordinates"], frame);
    } else if (type == "MultiPoint") {
      for (const JsonField& point : object["coordinates"].items()) add(points_, point, frame);
    } else {
      object["type"].require(type == "Polygon" || type == "MultiPolygon", "a type of GeoJSON");
    }
  }

  void finish() {
    if (lines_.items.empty())
      lines_ = {.name = lines_.name, .items = points_.items, .notes = points_.notes};
  }

 private:
  static AltitudeFrame frame_in(const JsonField& field) {
    const std::string text = field.text();
    const bool sea = text == meaning_of(AltitudeFrame::kSeaLevel);
    field.require(sea || text == meaning_of(AltitudeFrame::kTerrain),
                  R"("above sea level" or "above the terrain")");
    return sea ? AltitudeFrame::kSeaLevel : AltitudeFrame::kTerrain;
  }

  static void add(MissionFile& to, const JsonField& position, std::optional<AltitudeFrame> frame) {
    const std::vector<double> values = position.numbers();
    position.require(values.size() >= 2, "[longitude, latitude, altitude]");
    const bool has_altitude = values.size() > 2;
    add_route_point(to, {values[1], values[0]},
                    has_altitude ? std::optional(values[2]) : std::nullopt,
                    frame.value_or(AltitudeFrame::kSeaLevel));
    if (has_altitude && !frame && to.notes.empty()) {
      to.notes.emplace_back("The altitudes are taken to be above sea level.");
    }
  }

  void add_line(const JsonField& line, std::optional<AltitudeFrame> frame) {
    start_new_line(lines_);
    for (const JsonField& position : line.items()) add(lines_, position, frame);
  }

  MissionFile& lines_;
  MissionFile points_;
};

std::string json_position(double first, double second, double altitude) {
  return fmt::format("{:.{}f}, {:.{}f}, {:.{}f}", first, kDegreeDecimals, second, kDegreeDecimals,
                     altitude, kMetreDecimals);
}

std::string plan_item_text(const MissionItem& waypoint, int altitude_mode) {
  const MavlinkItem item = to_mavlink(waypoint);
  // A yaw of null leaves the heading to the autopilot.
  return fmt::format(
      R"(      {{"type": "SimpleItem", "doJumpId": {}, "command": {}, "frame": {}, "autoContinue": true,
       "AltitudeMode": {}, "Altitude": {:.{}f}, "AMSLAltAboveTerrain": null,
       "params": [0, 0, 0, null, {}]}})",
      item.number, item.command, item.frame, altitude_mode, waypoint.altitude, kMetreDecimals,
      json_position(item.place.latitude, item.place.longitude, waypoint.altitude));
}

}  // namespace

void read_json_mission(std::string_view text, MissionFile& mission) {
  const nlohmann::json json = parse_json(text, mission.name);
  const JsonField document(json, mission.name + ":");
  if (document.has("fileType") || document.has("mission")) return read_plan(document, mission);
  if (!document.has("type")) {
    throw InputError(fmt::format("{} is neither a .plan nor GeoJSON", mission.name));
  }
  GeoJsonRouteReader reader(mission);
  reader.read(document);
  reader.finish();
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
      json_position(home.latitude, home.longitude, mission.home_altitude.value_or(0)), items);
}

std::string geojson_text(const MissionFile& mission) {
  std::string positions;
  for (const MissionItem& item : mission.items) {
    const LatLon place = item.place.value_or(LatLon{});
    positions += fmt::format("{}      [{}]", positions.empty() ? "" : ",\n",
                             json_position(place.longitude, place.latitude, item.altitude));
  }
  return fmt::format(
      R"({{
  "type": "FeatureCollection",
  "features": [{{
    "type": "Feature",
    "properties": {{"name": {}, "altitude_frame": "{}"}},
    "geometry": {{"type": "LineString", "coordinates": [
{}
    ]}}
  }}]
}}
)",
      nlohmann::json(mission.name).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace),
      meaning_of(AltitudeFrame::kSeaLevel), positions);
}

}  // namespace pathfront
