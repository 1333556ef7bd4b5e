#include "host/report/map_data.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "host/report/page.h"

namespace pathfront {
namespace {

constexpr int kMostMapNodes = 200'000;

/// A lattice of latitudes and longitudes over the map, for the page to interpolate.
void add_place_lattice(const Georeference& georeference, const Box& box, nlohmann::json& ground) {
  constexpr int kSide = 17;
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  const double meridian = georeference.to_lat_lon(Vec3{box.west, box.south}).longitude;
  for (int row = 0; row < kSide; ++row) {
    for (int column = 0; column < kSide; ++column) {
      const LatLon place =
          georeference.to_lat_lon(Vec3{std::lerp(box.west, box.east, column / (kSide - 1.0)),
                                       std::lerp(box.south, box.north, row / (kSide - 1.0))});
      latitudes.push_back(place.latitude);
      // Without a jump at 180 degrees.
      longitudes.push_back(meridian + std::remainder(place.longitude - meridian, 360));
    }
  }
  ground["latitudes"] = latitudes;
  ground["longitudes"] = longitudes;
}

nlohmann::json ground_data(const Scenario& scenario, const CoarseGround& coarse) {
  nlohmann::json ground = {{"columns", coarse.columns},
                           {"rows", coarse.rows},
                           {"cell_x", coarse.cell_x},
                           {"cell_y", coarse.cell_y},
                           {"west", coarse.box.west},
                           {"south", coarse.box.south},
                           {"origin", {scenario.origin.x, scenario.origin.y}},
                           {"heights", packed_numbers(coarse.heights)}};
  if (scenario.georeference) add_place_lattice(*scenario.georeference, coarse.box, ground);
  return ground;
}

/// To the centimetre.
nlohmann::json ring_data(const Ring& ring) {
  nlohmann::json corners = nlohmann::json::array();
  for (const Vec3& corner : ring) {
    corners.push_back({std::round(corner.x * 100) / 100, std::round(corner.y * 100) / 100});
  }
  return corners;
}

nlohmann::json zone_data(const Zone& zone, std::size_t index) {
  const auto [x, y, z] = zone.center;
  nlohmann::json data = {{"name", "zone " + std::to_string(index)},
                         {"center", {x, y, z}},
                         {"radius", zone.radius},
                         {"buffer", zone.buffer},
                         {"floor", zone.floor},
                         {"top", zone.top}};
  if (zone.shape == Shape::kSphere) data["shape"] = "sphere";
  if (zone.shape == Shape::kBox) {
    data["rings"].push_back(ring_data({{x - zone.half_x, y - zone.half_y},
                                       {x + zone.half_x, y - zone.half_y},
                                       {x + zone.half_x, y + zone.half_y},
                                       {x - zone.half_x, y + zone.half_y}}));
  }
  return data;
}

nlohmann::json obstacle_data(const Problem& problem, const Box& box) {
  nlohmann::json obstacles = nlohmann::json::array();
  for (std::size_t i = 0; i < problem.zones.size(); ++i) {
    const Zone& zone = problem.zones[i];
    if (box.near(zone.center, zone.center, zone.reach())) obstacles.push_back(zone_data(zone, i));
  }
  if (!problem.polygons) return obstacles;
  const double tolerance = std::max(box.east - box.west, box.north - box.south) / 10'000;
  for (const Polygon& polygon : *problem.polygons) {
    if (!polygon.box().near({box.west, box.south}, {box.east, box.north}, 0)) continue;
    nlohmann::json data = {
        {"name", polygon.name()}, {"floor", polygon.floor()}, {"top", polygon.top()}};
    for (const Ring& ring : polygon.rings()) {
      data["rings"].push_back(ring_data(downsample_ring(ring, tolerance)));
    }
    obstacles.push_back(std::move(data));
  }
  return obstacles;
}

template <class Measure>
nlohmann::json packed_along(std::span<const Station> stations, const Measure& measure) {
  std::vector<double> values(stations.size());
  std::ranges::transform(stations, values.begin(), measure);
  return packed_numbers(values);
}

}  // namespace

Box square_about(std::span<const Vec3> points) {
  constexpr double kLeastReach = 100;
  const auto [west, east] = std::ranges::minmax(points, {}, &Vec3::x);
  const auto [south, north] = std::ranges::minmax(points, {}, &Vec3::y);
  const double reach = std::max(0.75 * std::max(east.x - west.x, north.y - south.y), kLeastReach);
  const double x = (west.x + east.x) / 2;
  const double y = (south.y + north.y) / 2;
  return {x - reach, y - reach, x + reach, y + reach};
}

nlohmann::json map_data(const Scenario& scenario, const Problem& problem, const Box& wanted) {
  const CoarseGround coarse = downsample_ground(*problem.terrain, wanted, kMostMapNodes);
  return {{"ground", ground_data(scenario, coarse)},
          {"obstacles", obstacle_data(problem, coarse.box)}};
}

nlohmann::json path_data(std::span<const Station> stations) {
  return {{"distance", packed_along(stations, &Station::distance)},
          {"x", packed_along(stations, [](const Station& at) { return at.position.x; })},
          {"y", packed_along(stations, [](const Station& at) { return at.position.y; })},
          {"z", packed_along(stations, [](const Station& at) { return at.position.z; })}};
}

nlohmann::json ground_under(const Problem& problem, std::span<const Station> stations) {
  const auto heights = [&stations](const Terrain& terrain) {
    return packed_along(stations, [&terrain](const Station& at) {
      if (std::isnan(at.position.x)) return std::nan("");
      return terrain.ground(at.position.x, at.position.y).value_or(std::nan(""));
    });
  };
  nlohmann::json under = {{"distance", packed_along(stations, &Station::distance)},
                          {"ground", heights(*problem.terrain)}};
  if (problem.floor) under["floor"] = heights(*problem.floor);
  return under;
}

nlohmann::json limits_data(const Limits& limits) {
  nlohmann::json bounds;
  for (const LimitInfo& info : limit_catalog()) {
    if (const auto bound = info.bound(limits)) bounds[info.setting.key] = *bound;
  }
  return bounds;
}

}  // namespace pathfront
