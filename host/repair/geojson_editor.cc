#include <algorithm>
#include <nlohmann/json.hpp>

#include "host/repair/editors.h"

namespace pathfront {
namespace {

using GeoJson = nlohmann::ordered_json;

/// The positions of a document, in the order in which `read_geojson_route` takes them.
class GeoJsonPositions {
 public:
  struct Position {
    GeoJson* numbers = nullptr;
    GeoJson* list = nullptr;  ///< Null for a `Point`.
    bool has_values =
        false;  ///< Whether its feature has a value for each position, such as a time.
  };

  explicit GeoJsonPositions(GeoJson& document) { gather(document, false); }

  const Position& operator[](std::size_t i) const {
    return (lines_.empty() ? points_ : lines_).at(i);
  }

 private:
  void gather(GeoJson& object, bool has_values) {
    if (!object.is_object()) return;
    object.erase("bbox");  // It is optional, and the route may leave it.
    if (const auto properties = object.find("properties"); properties != object.end()) {
      has_values =
          properties->contains("coordTimes") || properties->contains("coordinateProperties");
    }
    const auto add = [has_values](std::vector<Position>& positions, GeoJson& list) {
      for (GeoJson& numbers : list) positions.push_back({&numbers, &list, has_values});
    };
    const GeoJson type = object.at("type");
    if (type == "FeatureCollection" || type == "GeometryCollection") {
      for (GeoJson& member : object.at(type == "FeatureCollection" ? "features" : "geometries")) {
        gather(member, has_values);
      }
    } else if (type == "Feature" && object.contains("geometry")) {
      gather(object["geometry"], has_values);
    } else if (type == "LineString" || type == "MultiPoint") {
      add(type == "LineString" ? lines_ : points_, object.at("coordinates"));
    } else if (type == "MultiLineString") {
      for (GeoJson& line : object.at("coordinates")) add(lines_, line);
    } else if (type == "Point") {
      points_.push_back({&object.at("coordinates")});
    }
  }

  std::vector<Position> lines_;
  std::vector<Position> points_;
};

}  // namespace

std::string edit_geojson(std::string_view text, const MissionFile& mission,
                         const MissionEdit& edit) {
  GeoJson document = GeoJson::parse(text);
  const GeoJsonPositions positions(document);
  for (const auto& [item, altitude] : edit.altitudes) {
    (*positions[points_before(mission, item)].numbers)[2] = altitude;
  }
  if (!edit.waypoints.empty()) {
    const auto& [numbers, list, has_values] = positions[points_before(mission, edit.before)];
    if (list == nullptr) {
      throw UneditableError("separate points cannot take new waypoints; join them in a LineString");
    }
    if (has_values || numbers->size() > 3) {
      throw UneditableError("each position has further values, which a new one would lack");
    }
    GeoJson added = GeoJson::array();
    for (const MissionItem& waypoint : edit.waypoints) {
      added.push_back({waypoint.place->longitude, waypoint.place->latitude, waypoint.altitude});
    }
    list->insert(list->begin() + (numbers - &list->front()), added.begin(), added.end());
  }
  return document.dump(2) + '\n';
}

}  // namespace pathfront
