#include "host/serve/previews.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "host/missions/mission_file.h"
#include "host/scenario/conditions.h"
#include "host/serve/work.h"
#include "host/zones/no_fly.h"

namespace pathfront::serve {
namespace {

nlohmann::json places_json(const std::vector<LatLon>& places) {
  nlohmann::json list = nlohmann::json::array();
  for (const LatLon& place : places) list.push_back({place.latitude, place.longitude});
  return list;
}

bool is_near(const Outline& outline, const LatLonBox& map) {
  if (outline.empty()) return false;
  LatLonBox box(outline.front());
  for (const LatLon& corner : outline) box.include(corner);
  const double apart = std::remainder((box.west + box.east - map.west - map.east) / 2, 360);
  return box.south <= map.north && box.north >= map.south &&
         2 * std::abs(apart) <= box.east - box.west + map.east - map.west;
}

void add_outlines(const Upload& upload, const LatLonBox& map, nlohmann::json& preview) {
  constexpr std::size_t kMostCorners = 100'000;
  std::size_t corners = 0;
  nlohmann::json outlines = nlohmann::json::array();
  preview["warnings"] = read_areas(upload.path(), [&](const Area& area) {
    if (area.rings.empty() || !is_near(area.rings.front(), map)) return;
    for (const Outline& ring : area.rings) corners += ring.size();
    if (corners > kMostCorners) return;
    nlohmann::json rings = nlohmann::json::array();
    for (const Outline& ring : area.rings) rings.push_back(places_json(ring));
    outlines.push_back(
        {{"name", area.name}, {"rings", rings}, {"width", area.width}, {"keep_in", area.keep_in}});
  });
  preview["outlines"] = std::move(outlines);
  if (corners <= kMostCorners) return;
  preview["warnings"].push_back(fmt::format(
      "{}: it has too many zones to draw them all; every one still counts", upload.name()));
}

}  // namespace

nlohmann::json preview_of(const Upload& upload, const LatLonBox& map) {
  const std::string& kind = upload.kind();
  nlohmann::json preview = {
      {"id", upload.id()}, {"name", upload.name()}, {"warnings", nlohmann::json::array()}};
  if (kind == "zones") {
    in_field({"no_fly"}, [&] { add_outlines(upload, map, preview); });
  } else if (kind == "vehicle") {
    in_field({"vehicle_file"},
             [&] { parse_vehicle(std::array{vehicle_assignment(upload.path().string())}); });
  } else if (kind == "mission") {
    preview["places"] =
        in_field({"mission"}, [&] { return places_json(read_mission(upload.path()).places()); });
  } else {
    throw InputError(
        fmt::format("the kind must be zones, vehicle or mission; got '{}'", excerpt(kind)));
  }
  return preview;
}

}  // namespace pathfront::serve
