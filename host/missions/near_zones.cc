#include "host/missions/near_zones.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <span>

#include "host/io/gdal_session.h"
#include "host/verification/zone_approach.h"
#include "host/zones/footprint.h"

namespace pathfront {
namespace {

/// A ring around a zone, at most `room` metres outside it. Its edges are short enough to be as
/// straight in latitude and longitude as on the map.
Ring ring_around(const Zone& zone, double room) {
  constexpr double kLongestEdge = 100;
  constexpr double kRounding = 5e-4;
  Ring ring;
  if (zone.shape != Shape::kBox) {
    const double half_turn = std::numbers::pi;
    const double needed = half_turn / std::acos(zone.radius / (zone.radius + room));
    const int sides = static_cast<int>(std::min(
        std::ceil(std::max({needed, 64.0, 2 * half_turn * zone.radius / kLongestEdge})), 1e4));
    const double reach = (zone.radius + kRounding) / std::cos(half_turn / sides);
    for (int i = 0; i < sides; ++i) {
      const double angle = 2 * half_turn * i / sides;
      ring.push_back(
          {zone.center.x + reach * std::cos(angle), zone.center.y + reach * std::sin(angle), 0});
    }
    return ring;
  }
  const double x = zone.half_x + kRounding;
  const double y = zone.half_y + kRounding;
  const Ring corners = {{-x, -y}, {x, -y}, {x, y}, {-x, y}, {-x, -y}};
  const int pieces = static_cast<int>(std::min(std::ceil(2 * std::max(x, y) / kLongestEdge), 1e3));
  for (int i = 0; i < 4 * pieces; ++i) {
    const int side = i / pieces;
    ring.push_back(zone.center +
                   between(corners[side], corners[side + 1], 1.0 * (i % pieces) / pieces));
  }
  return ring;
}

/// A zone with a floor above the ground is stored in steps, which are put together again here.
std::vector<Polygon> whole_polygons(const std::vector<Polygon>& polygons) {
  std::vector<Polygon> whole;
  for (auto first = polygons.begin(); first != polygons.end();) {
    const auto last = std::find_if(first, polygons.end(), [&first](const Polygon& polygon) {
      return polygon.name() != first->name();
    });
    const auto [lowest, highest] = std::ranges::minmax_element(first, last, {}, &Polygon::floor);
    std::optional<std::vector<Footprint>> parts;
    if (last - first > 1 && std::isfinite(highest->floor())) {
      std::vector<Footprint> steps(last - first);
      std::transform(first, last, steps.begin(), std::mem_fn(&Polygon::rings));
      with_gdal([&] { parts = united(steps); });
    }
    if (!parts) whole.insert(whole.end(), first, last);
    for (Footprint& part : std::move(parts).value_or(std::vector<Footprint>())) {
      whole.emplace_back(first->name(), std::move(part), HUGE_VAL, lowest->floor());
    }
    first = last;
  }
  return whole;
}

/// The hole of a polygon that has the point in it, if any.
const Ring* hole_around(Vec3 point, const Polygon& polygon) {
  for (const Ring& hole : std::span(polygon.rings()).subspan(1)) {
    if (polygon_approach(Polygon("", {hole}), 0, point, point)) return &hole;
  }
  return nullptr;
}

}  // namespace

std::vector<NearZone> zones_near(const FlownGround& flown, const Problem& problem, double reach) {
  const double highest_floor = flown.highest_altitude() + reach;
  std::vector<NearZone> near;
  for (std::size_t i = 0; i < problem.zones.size(); ++i) {
    const Zone& zone = problem.zones[i];
    const double distance = flown.distance_to(zone, reach);
    if (distance > reach || zone.floor > highest_floor) continue;
    const double room = std::max((distance - problem.limits.margin) / 4, 1e-4);
    near.push_back({fmt::format("zone {}", i), distance, ring_around(zone, room)});
  }
  for (const Polygon& polygon :
       problem.polygons ? whole_polygons(*problem.polygons) : std::vector<Polygon>()) {
    if (polygon.floor() > highest_floor) continue;
    const Ring* hole = hole_around(flown.any_point(), polygon);
    const double distance = flown.distance_to(polygon.rings(), hole != nullptr ? 1e7 : reach);
    if (!std::isfinite(distance)) continue;
    near.push_back({polygon.name(), distance, hole != nullptr ? *hole : polygon.rings().front(),
                    hole != nullptr});
  }
  std::ranges::stable_sort(near, {}, &NearZone::distance);
  return near;
}

}  // namespace pathfront
