#include <fmt/core.h>

#include <algorithm>

#include "host/scenario/positions.h"
#include "host/scenario/sections.h"
#include "host/zones/no_fly.h"
#include "host/zones/prisms.h"

namespace pathfront {
namespace {

void read_round_zone(const Entry& table, const Scenario& scenario, Zone& zone) {
  const bool sphere = zone.shape == Shape::kSphere;
  const Entry center = table["center"];
  zone.radius = table["radius"].quantity(Quantity::kLength, kPositive);
  const std::optional<MissionEnd> geographic = read_lat_lon(center);
  if (!geographic) {
    const std::vector<double> at = center.numbers(sphere ? "[x, y, z]" : "[x, y]");
    zone.center = Vec3{at[0], at[1], sphere ? at[2] : 0} - scenario.origin;
    return;
  }
  if (center.is_table()) center.allow_keys({"lat", "lon", "z"});
  const bool has_z = center.is_table() && center["z"];
  if (geographic->height || has_z != sphere) {
    center.fail(sphere ? "must be { lat, lon, z }" : "takes no height; a cylinder has a top");
  }
  zone.center = place_on_map(center, geographic->place, scenario);
  if (sphere) zone.center.z = center["z"].quantity(Quantity::kLength);
  zone.radius /= std::min(scenario.georeference->scale().least, 1.0);
}

Zone read_zone(const Entry& table, const Scenario& scenario) {
  table.allow_keys({"shape", "center", "radius", "x", "y", "floor", "top", "weight", "buffer"});
  constexpr std::array kShapes = {Shape::kCylinder, Shape::kBox, Shape::kSphere};
  Zone zone{.shape = kShapes.at(table["shape"].choice({"cylinder", "box", "sphere"}))};
  const auto refuse = [&table](std::initializer_list<std::string_view> keys) {
    for (const std::string_view key : keys) {
      if (table[key]) table[key].fail(fmt::format("does not apply to a {}", table["shape"].text()));
    }
  };
  if (zone.shape == Shape::kBox) {
    refuse({"center", "radius", "buffer"});
    const Interval x = table["x"].interval();
    const Interval y = table["y"].interval();
    if (x.low == x.high || y.low == y.high) table.fail("a box must have a width and a depth");
    zone.center = Vec3{(x.low + x.high) / 2, (y.low + y.high) / 2, 0} - scenario.origin;
    zone.half_x = (x.high - x.low) / 2;
    zone.half_y = (y.high - y.low) / 2;
  } else {
    const bool sphere = zone.shape == Shape::kSphere;
    refuse({"x", "y"});
    if (sphere) refuse({"floor", "top", "buffer"});
    read_round_zone(table, scenario, zone);
  }
  zone.top = table["top"].optional_quantity(Quantity::kLength).value_or(zone.top);
  zone.floor = table["floor"].optional_quantity(Quantity::kLength).value_or(zone.floor);
  if (zone.floor >= zone.top) {
    table["floor"].fail(fmt::format("must be under the top, {:g}", zone.top));
  }
  zone.weight = table["weight"].optional_number(kNotNegative).value_or(0);
  zone.buffer = table["buffer"].optional_quantity(Quantity::kLength, kNotNegative).value_or(0);
  return zone;
}

bool is_buried(const Zone& zone, const Terrain& terrain) {
  const double top = zone.shape == Shape::kSphere ? zone.center.z + zone.radius : zone.top;
  if (top > terrain.highest()) return false;
  const Vec3 half{zone.radius + zone.half_x, zone.radius + zone.half_y, 0};
  const Vec3 low = zone.center - half;
  const Vec3 high = zone.center + half;
  const std::optional<Interval> ground = ground_range({low.x, low.y, high.x, high.y}, terrain);
  return ground && top <= ground->low;
}

std::vector<Polygon> read_polygons(const Entry& files, const Problem& problem, Scenario& scenario) {
  NoFlyZones zones;
  for (const Entry& file : files.items(size_limits::kZoneFiles)) {
    if (!scenario.georeference) files.fail("needs a map with a known place on the Earth");
    read_no_fly(file.file_in(scenario.source.folder),
                {*problem.terrain, *scenario.georeference, problem.limits.margin}, zones);
  }
  scenario.warnings.insert(scenario.warnings.end(), zones.warnings.begin(), zones.warnings.end());
  return std::move(zones.polygons);
}

}  // namespace

void read_zones(const Entry& root, Problem& problem, Scenario& scenario) {
  const Box map{0, 0, problem.terrain->width(), problem.terrain->depth()};
  for (const Entry& table : root["zone"].items(size_limits::kZones)) {
    const Zone& zone = problem.zones.emplace_back(read_zone(table, scenario));
    if (!map.near(zone.center, zone.center, zone.reach() + problem.limits.margin)) {
      scenario.warnings.push_back(table.describe("lies off the map"));
    } else if (is_buried(zone, *problem.terrain)) {
      scenario.warnings.push_back(table.describe(
          "lies under the ground, so it forbids nothing; its heights are not above ground"));
    }
  }
  std::vector<Polygon> polygons = read_polygons(root["limits"]["no_fly"], problem, scenario);
  if (polygons.empty()) return;
  problem.polygons = std::make_shared<const std::vector<Polygon>>(std::move(polygons));
}

}  // namespace pathfront
