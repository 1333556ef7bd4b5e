#include "host/zones/prisms.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "host/terrain/geoid.h"

namespace pathfront {
namespace {

/// `low`, `high` and the grid lines between them, as far as they are on the map.
std::vector<double> grid_stops(double low, double high, double cell, int nodes) {
  std::vector<double> stops = {low};
  for (int node = static_cast<int>(std::clamp<double>(std::ceil(low / cell), 0, nodes));
       node < nodes && node * cell < high; ++node) {
    stops.push_back(node * cell);
  }
  stops.push_back(high);
  return stops;
}

/// Of the rising `stops` along the line at `y`, those near the nodes that a terrain stores.
std::span<const double> stored_stops(std::span<const double> stops, double y,
                                     const Terrain& terrain) {
  if (!terrain.tiled()) return stops;
  const double row = std::clamp(y / terrain.cell_y(), 0.0, terrain.rows() - 1.0);
  const ColumnRange south = terrain.stored_columns(static_cast<int>(row));
  const ColumnRange north = terrain.stored_columns(static_cast<int>(std::ceil(row)));
  const int begin = std::min(south.begin, north.begin);
  const int end = std::max(south.end, north.end);
  const double west = begin == 0 ? -HUGE_VAL : (begin - 1) * terrain.cell_x();
  const double east = end == terrain.columns() ? HUGE_VAL : end * terrain.cell_x();
  return {std::ranges::lower_bound(stops, west), std::ranges::upper_bound(stops, east)};
}

void extend(std::optional<Interval>& range, double value) {
  range = range ? Interval{std::min(range->low, value), std::max(range->high, value)}
                : Interval{value, value};
}

/// The altitudes at which a pressure altitude may lie. The pressure at sea level runs from 950 to
/// 1050 hPa, which are 540 m and -302 m in the standard atmosphere, and air 30 degrees off the
/// standard temperature stretches or shrinks heights by 12%.
Interval altitudes_at_pressure(double metres) {
  return {std::min(0.88 * (metres - 540), metres - 540), 1.12 * (metres + 302)};
}

Interval geoid_range(const Box& box, const Georeference& georeference) {
  constexpr double kSpacing = 2000;  // The model's nodes are over ten times as far apart.
  const double side = std::max(box.east - box.west, box.north - box.south);
  const int steps = 1 + static_cast<int>(std::min(side / kSpacing, 64.0));
  std::optional<Interval> range;
  for (int row = 0; row <= steps; ++row) {
    for (int column = 0; column <= steps; ++column) {
      extend(range, geoid_height(georeference.to_lat_lon(
                        {std::lerp(box.west, box.east, 1.0 * column / steps),
                         std::lerp(box.south, box.north, 1.0 * row / steps), 0})));
    }
  }
  return range.value_or(Interval{});
}

class PrismBuilder {
 public:
  PrismBuilder(Area area, const ZoneSite& site) : area_(std::move(area)), site_(site) {}

  /// Drops limits that would leave nothing forbidden, since the file cannot have meant that.
  void check_limits(const Footprint& footprint, Remarks& remarks) {
    if (area_.floors.empty() && area_.tops.empty()) return;
    const Box box = box_of(footprint);
    const Interval ground = ground_in(box);
    const auto [floor, top] = span_over(box, ground);
    if (floor >= top || is_upside_down()) {
      remarks["with a floor that is not under its top, taken to have neither"].push_back(
          area_.name);
      area_.floors.clear();
      area_.tops.clear();
    } else if (top <= ground.low) {
      remarks["with a top under the ground, taken to have no top"].push_back(area_.name);
      area_.tops.clear();
    } else if (top < ground.high && std::isfinite(ground.high)) {
      remarks["with a top under the highest ground there, where it forbids nothing"].push_back(
          area_.name);
    }
  }

  /// Halves a footprint, up to `halvings` times over, until a level floor fits the ground.
  void add(Footprint footprint, int halvings, std::vector<Prism>& prisms) const {
    if (area_.floors.empty() && area_.tops.empty()) {
      prisms.push_back({std::move(footprint), -HUGE_VAL, HUGE_VAL});
      return;
    }
    const Box box = box_of(footprint);
    const Interval ground = ground_in(box);
    if (halvings > 0 && std::isfinite(ground.high) && ground.high - ground.low > greatest_step()) {
      if (auto halves = halves_of(footprint, box)) {
        for (Footprint& half : *halves) add(std::move(half), halvings - 1, prisms);
        return;
      }
    }
    const auto [floor, top] = span_over(box, ground);
    if (floor > top) return;  // A floor above ground has risen through a level top.
    prisms.push_back({std::move(footprint), floor <= ground.low ? -HUGE_VAL : floor - site_.margin,
                      top + site_.margin});
  }

 private:
  static Box box_of(const Footprint& footprint) { return Polygon("", {footprint.front()}).box(); }

  static std::optional<std::vector<Footprint>> halves_of(const Footprint& footprint, Box box) {
    Box first{box.west - 1, box.south - 1, box.east + 1, box.north + 1};
    Box second = first;
    if (box.east - box.west > box.north - box.south) {
      first.east = second.west = (box.west + box.east) / 2;
    } else {
      first.north = second.south = (box.south + box.north) / 2;
    }
    auto parts = parts_within(footprint, first);
    const auto more = parts_within(footprint, second);
    if (!parts || !more) return std::nullopt;
    parts->insert(parts->end(), more->begin(), more->end());
    return parts;
  }

  Interval ground_in(const Box& box) const {
    return ground_range(box, site_.terrain).value_or(Interval{-HUGE_VAL, HUGE_VAL});
  }

  /// Whether the limits, as stated above one reference, leave no room between them.
  bool is_upside_down() const {
    const auto over_every_top = [this](const VerticalLimit& floor) {
      return std::ranges::all_of(area_.tops, [&](const VerticalLimit& top) {
        return top.above == floor.above && top.metres <= floor.metres;
      });
    };
    return !area_.tops.empty() && std::ranges::any_of(area_.floors, over_every_top);
  }

  /// How far under its true place a floor may lie: a tenth of its height, and 3 m at least.
  double greatest_step() const {
    double step = HUGE_VAL;
    for (const VerticalLimit& floor : area_.floors) {
      if (floor.above == VerticalLimit::Above::kGround) step = std::min(step, floor.metres / 10);
    }
    return std::max(step, 3.0);
  }

  /// The altitudes at which a limit may lie over a box.
  Interval altitudes_of(VerticalLimit limit, const Box& box, Interval ground) const {
    switch (limit.above) {
      case VerticalLimit::Above::kGround:
        return {ground.low + limit.metres, ground.high + limit.metres};
      case VerticalLimit::Above::kEllipsoid: {
        const Interval geoid = geoid_range(box, site_.georeference);
        return {limit.metres - geoid.high, limit.metres - geoid.low};
      }
      case VerticalLimit::Above::kStandardPressure:
        return altitudes_at_pressure(limit.metres);
      case VerticalLimit::Above::kSeaLevel:
        break;
    }
    return {limit.metres, limit.metres};
  }

  /// From the lowest that the floor may be to the highest that the top may be.
  Interval span_over(const Box& box, Interval ground) const {
    Interval span{area_.floors.empty() ? -HUGE_VAL : HUGE_VAL,
                  area_.tops.empty() ? HUGE_VAL : -HUGE_VAL};
    for (const VerticalLimit& floor : area_.floors) {
      span.low = std::min(span.low, altitudes_of(floor, box, ground).low);
    }
    for (const VerticalLimit& top : area_.tops) {
      span.high = std::max(span.high, altitudes_of(top, box, ground).high);
    }
    return span;
  }

  Area area_;
  const ZoneSite& site_;
};

}  // namespace

// Exact, since a bilinear patch is highest and lowest at its corners.
std::optional<Interval> ground_range(const Box& box, const Terrain& terrain) {
  std::optional<Interval> range;
  // On the rim of a void the ground reads as missing, though the cell beside it is whole.
  const auto extend_by_nodes_around = [&](double x, double y) {
    const double column = std::clamp(x / terrain.cell_x(), 0.0, terrain.columns() - 1.0);
    const double row = std::clamp(y / terrain.cell_y(), 0.0, terrain.rows() - 1.0);
    for (int j = static_cast<int>(row); j <= std::ceil(row); ++j) {
      for (int i = static_cast<int>(column); i <= std::ceil(column); ++i) {
        if (!terrain.missing(i, j)) extend(range, terrain.node(i, j));
      }
    }
  };
  const std::vector<double> xs =
      grid_stops(box.west, box.east, terrain.cell_x(), terrain.columns());
  for (const double y : grid_stops(box.south, box.north, terrain.cell_y(), terrain.rows())) {
    for (const double x : stored_stops(xs, y, terrain)) {
      if (const std::optional<double> ground = terrain.ground(x, y)) {
        extend(range, *ground);
      } else {
        extend_by_nodes_around(x, y);
      }
    }
  }
  return range;
}

std::vector<Prism> prisms_of(const Area& area, Footprint footprint, const ZoneSite& site,
                             bool in_steps, Remarks& remarks) {
  constexpr int kMostHalvings = 12;
  PrismBuilder builder({.name = area.name, .floors = area.floors, .tops = area.tops}, site);
  builder.check_limits(footprint, remarks);
  std::vector<Prism> prisms;
  builder.add(std::move(footprint), in_steps ? kMostHalvings : 0, prisms);
  return prisms;
}

}  // namespace pathfront
