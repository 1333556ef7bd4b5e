#include "host/terrain/raster_frame.h"

#include <fmt/core.h>
#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <cmath>

#include "host/io/gdal_session.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/terrain/corridor.h"
#include "host/terrain/grid_size.h"
#include "kernels/error.h"
#include "kernels/model/problem.h"

namespace pathfront {
namespace {

/// A projection whose metres are this near to true ones keeps its coordinates. UTM's are.
constexpr double kSlightScaleError = 0.002;

constexpr std::string_view kAskForCrs =
    "name its coordinate system with --crs (terrain.crs), as in EPSG:4326";
constexpr std::string_view kAskForExtent =
    "give its outer edges with --extent WEST,SOUTH,EAST,NORTH (terrain.extent)";

/// Throws an error that asks for missing georeferencing. If positions are given as x and y, a cell
/// size is enough.
[[noreturn]] void ask_for(std::string_view why, std::string_view remedy,
                          const ElevationOptions& options) {
  throw InputError(fmt::format(
      "{}; {}{}", why, remedy,
      options.focus.ends.empty()
          ? ", or give the size of a cell in metres with --cell-size (terrain.cell_size)"
          : ""));
}

/// Guesses that the units are degrees: in metres, the cells would be under 5 cm and the map within
/// 360 m of its origin, which no survey is.
bool looks_like_degrees(const GeoTransform& transform) {
  return std::abs(transform[1]) < 0.05 && std::abs(transform[0]) <= 361 &&
         std::abs(transform[3]) <= 91;
}

GeoTransform transform_of(const RasterGrid& grid, const ElevationOptions& options) {
  if (options.extent) {
    const auto [west, south, east, north] = *options.extent;
    return {west, (east - west) / grid.columns, 0, north, 0, (south - north) / grid.rows};
  }
  if (!grid.transform) ask_for("it has no georeferencing", kAskForExtent, options);
  return *grid.transform;
}

/// Notes which way the axes run, and returns the transform for nodes in place of pixels.
GeoTransform orient(GeoTransform t, std::array<RasterAxis, 2>& axes) {
  axes[0].reversed = t[1] < 0;
  axes[1].reversed = (t[1] * t[5] < t[2] * t[4]) != axes[0].reversed;
  for (const int which : {0, 1}) {
    const RasterAxis& axis = axes[which];
    for (const int coordinate : {0, 3}) {
      double& step = t[coordinate + 1 + which];
      t[coordinate] += step * (axis.reversed ? axis.nodes - 0.5 : 0.5);
      if (axis.reversed) step = -step;
    }
  }
  return t;
}

[[noreturn]] void fail_off_map(const Placement& placement, LatLon place, std::size_t end) {
  const auto [low, high] = placement.extent();
  std::string why = fmt::format(
      "is off the map, which spans latitude {:.5f} to {:.5f} and longitude {:.5f} to "
      "{:.5f}",
      low.latitude, high.latitude, low.longitude, high.longitude);
  const auto [latitude, longitude] = place;
  if (placement.node_on_map({longitude, latitude})) {
    why += "; latitude and longitude look swapped, and latitude comes first";
  } else if (placement.node_on_map({-latitude, longitude}) ||
             placement.node_on_map({latitude, -longitude})) {
    why += "; a sign looks wrong, and south and west are negative";
  }
  throw OffMapError(end, why);
}

/// Fills in the frame's ends, and returns the node in their middle, or else the map's.
Vec3 place_ends(const Placement& placement, const MapFocus& focus, RasterFrame& frame) {
  if (focus.ends.empty()) return placement.middle();
  if (!placement.datum_known()) {
    frame.warnings.push_back(
        fmt::format("its datum is unknown and taken for WGS 84, which may be hundreds of metres "
                    "off; {}",
                    kAskForCrs));
  }
  Vec3 sum;
  for (const LatLon& place : focus.ends) {
    const std::optional<Vec3> node = placement.node_on_map(place);
    if (!node) fail_off_map(placement, place, frame.ends.size());
    frame.ends.push_back(*node);
    sum = sum + *node;
  }
  return (1.0 / static_cast<double>(frame.ends.size())) * sum;
}

/// Sets the axes' coordinates: the file's own where those are near enough to true metres.
void measure_axes(const GeoTransform& nodes, const OGRSpatialReference& crs,
                  const ElevationOptions& options, RasterFrame& frame) {
  auto& [x, y] = frame.axes;
  std::optional<std::array<double, 2>> true_cell;
  if (Projection projection = crs.IsEmpty() ? Projection{} : to_wgs84(crs);
      projection.transformation) {
    const Placement& placement =
        frame.placement.emplace(std::move(projection), nodes, x.nodes, y.nodes);
    true_cell = placement.cell_at(place_ends(placement, options.focus, frame));
  }
  if (!true_cell && (crs.IsGeographic() != 0 || !options.focus.ends.empty())) {
    ask_for("its place on the Earth is unknown", kAskForCrs, options);
  }
  const double unit = crs.IsEmpty() ? 1 : crs.GetLinearUnits();
  x.cell = std::hypot(nodes[1], nodes[4]) * unit;
  y.cell = std::hypot(nodes[2], nodes[5]) * unit;
  const bool rotated = nodes[2] != 0 || nodes[4] != 0;
  const bool stretched =
      true_cell && std::max(std::abs((*true_cell)[0] / x.cell - 1),
                            std::abs((*true_cell)[1] / y.cell - 1)) > kSlightScaleError;
  const bool positions_are_xy = options.focus.ends.empty();
  if (!rotated && !stretched) {
    x.first = nodes[0] * unit;
    y.first = nodes[3] * unit;
    if (unit == 1 || !positions_are_xy) return;
    frame.warnings.push_back(
        fmt::format("its x and y are multiplied by {:.10g} to give metres", unit));
    return;
  }
  if (true_cell) {
    x.cell = (*true_cell)[0];
    y.cell = (*true_cell)[1];
  }
  if (!positions_are_xy) return;
  frame.warnings.push_back(
      fmt::format("x and y are metres along its grid from the south-west node, with cells of "
                  "{:.6g} by {:.6g} m",
                  x.cell, y.cell));
}

void read_georeferencing(const RasterGrid& grid, OGRSpatialReference crs,
                         const ElevationOptions& options, RasterFrame& frame) {
  const GeoTransform transform = transform_of(grid, options);
  if (crs.IsEmpty() && looks_like_degrees(transform)) {
    const std::string why = fmt::format(
        "it names no coordinate system, and its cells of {:g} look like degrees", transform[1]);
    // Positions that fall on the map when it is read as degrees bear the guess out.
    if (options.focus.ends.empty() && !options.extent) ask_for(why, kAskForCrs, options);
    if (!options.extent) {
      frame.warnings.push_back(
          fmt::format("{}, so it is read as WGS 84; to settle it, {}", why, kAskForCrs));
    }
    crs.SetWellKnownGeogCS("WGS84");
  }
  measure_axes(orient(transform, frame.axes), crs, options, frame);
}

/// A raster within both of these sizes is read whole. A longer one would have too uneven a scale.
constexpr double kModestNodes = 4e6;
constexpr double kModestMetres = 300e3;
/// To stay within this many nodes, the room for detours shrinks, down to a tenth of the flight.
constexpr double kComfortableNodes = 16e6;
constexpr double kLeastDetourMetres = 10e3;
/// Of a window with more nodes, only a corridor is read. It reaches so many cells to either side.
constexpr double kMostUntiledNodes = 32e6;
constexpr double kCorridorCells = 1000;

AxisCut cut_between(RasterAxis axis, double first, double last) {
  const int low = static_cast<int>(std::clamp(std::floor(first), 0.0, axis.nodes - 1.0));
  const int high = static_cast<int>(std::clamp(std::ceil(last), 0.0, axis.nodes - 1.0));
  const int skipped = axis.reversed ? axis.nodes - 1 - high : low;
  axis.first += low * axis.cell;
  axis.nodes = high - low + 1;
  return {axis, low, skipped};
}

AxisCut cut_to_window(const RasterAxis& axis, const MapWindow& window, int which) {
  const double last = axis.nodes - 1;
  const double cells = std::min(std::ceil(window.size[which] / axis.cell), last);
  const double middle =
      window.center ? ((*window.center)[which] - axis.first) / axis.cell : last / 2;
  if (middle < 0 || middle > last) {
    throw InputError(
        fmt::format("terrain.window.center is off the map, whose {} runs from {:.10g} to {:.10g}",
                    "xy"[which], axis.first, axis.first + last * axis.cell));
  }
  const double first = std::clamp(std::round(middle - cells / 2), 0.0, last - cells);
  return cut_between(axis, first, first + cells);
}

/// A range of nodes on each axis.
struct NodeBox {
  std::array<Interval, 2> sides = {{{HUGE_VAL, -HUGE_VAL}, {HUGE_VAL, -HUGE_VAL}}};

  void include(const RasterFrame& frame, Vec3 node, double metres) {
    for (const int which : {0, 1}) {
      const double at = which == 0 ? node.x : node.y;
      const double reach = metres / frame.axes[which].cell + 2;
      sides[which] = {std::min(sides[which].low, at - reach),
                      std::max(sides[which].high, at + reach)};
    }
  }
  RasterCut cut(const RasterFrame& frame) const {
    return {cut_between(frame.axes[0], sides[0].low, sides[0].high),
            cut_between(frame.axes[1], sides[1].low, sides[1].high)};
  }
};

double nodes_in(const RasterCut& cut) { return 1.0 * cut[0].axis.nodes * cut[1].axis.nodes; }

double span_of_ends(const MapFocus& focus) {
  double span = 0;
  for (const LatLon& end : focus.ends) span = std::max(span, distance_between(focus.ends[0], end));
  return span;
}

/// The ends with room for detours, and the further places of a focus.
class FocusArea {
 public:
  FocusArea(const RasterFrame& frame, const MapFocus& focus) : frame_(frame), focus_(focus) {
    for (const LatLon& place : focus.cover) {
      if (const auto node = frame.placement->node_at(place)) cover_.push_back(*node);
    }
  }

  MapPart part() const {
    const auto& [x, y] = frame_.axes;
    const double span = span_of_ends(focus_);
    const double room = focus_.corridor.value_or(usual_room(span));
    const RasterCut window = box_around_all(room).cut(frame_);
    if (!focus_.may_tile || (!focus_.corridor && nodes_in(window) <= kMostUntiledNodes)) {
      return {window, {}, focus_.corridor};
    }
    const double corridor =
        focus_.corridor.value_or(std::min(room, kCorridorCells * std::max(x.cell, y.cell)));
    MapPart part{window, tiles_within(window, corridor), corridor};
    const auto spans_file = [&x](ColumnRange range) { return range.end - range.begin == x.nodes; };
    if (window[1].axis.nodes == y.nodes && std::ranges::all_of(part.tiles, spans_file)) {
      part.corridor.reset();
    }
    return part;
  }

 private:
  NodeBox box_around_ends(double room) const {
    NodeBox box;
    for (const Vec3& end : frame_.ends) box.include(frame_, end, room + focus_.margin);
    return box;
  }

  NodeBox box_around_all(double room) const {
    NodeBox box = box_around_ends(room);
    for (const Vec3& node : cover_) box.include(frame_, node, focus_.cover_radius + focus_.margin);
    return box;
  }

  double usual_room(double span) const {
    double room = std::max(span, kLeastDetourMetres);
    while (nodes_in(box_around_ends(room).cut(frame_)) > kComfortableNodes &&
           room >= std::max(span / 10, 1.0)) {
      room *= 0.9;
    }
    return room;
  }

  std::vector<ColumnRange> tiles_within(const RasterCut& window, double room) const {
    const auto& [x, y] = window;
    // Missing data spreads through the margin's dilation, by a little more than the margin.
    const double rim = 2 * focus_.margin + 6 * std::max(x.axis.cell, y.axis.cell);
    std::vector<GroundDisc> discs;
    discs.reserve(frame_.ends.size() + cover_.size());
    const auto add = [&](Vec3 node, double radius) {
      const Vec3 centre{(node.x - window[0].first_node) * window[0].axis.cell,
                        (node.y - window[1].first_node) * window[1].axis.cell, 0};
      discs.push_back({centre, radius + rim});
    };
    for (const Vec3& end : frame_.ends) add(end, room);
    for (const Vec3& node : cover_) add(node, focus_.cover_radius);
    return tiles_around(discs, window);
  }

  const RasterFrame& frame_;
  const MapFocus& focus_;
  std::vector<Vec3> cover_;
};

MapPart wanted_part(const RasterFrame& frame, const ElevationOptions& options) {
  const auto& [x, y] = frame.axes;
  if (options.window) {
    return {{cut_to_window(x, *options.window, 0), cut_to_window(y, *options.window, 1)}};
  }
  const RasterCut whole = {AxisCut{x}, AxisCut{y}};
  const bool modest = nodes_in(whole) <= kModestNodes && !options.focus.corridor &&
                      std::max(x.nodes * x.cell, y.nodes * y.cell) <= kModestMetres;
  return modest || frame.ends.empty() ? MapPart{whole} : FocusArea(frame, options.focus).part();
}

void check_size_of(const MapPart& part) {
  const int columns = part.window[0].axis.nodes;
  const int rows = part.window[1].axis.nodes;
  if (part.tiles.empty() || std::max(columns, rows) > size_limits::kGridSide) {
    return check_grid_size(columns, rows, "read a part of it with terrain.window");
  }
  std::int64_t nodes = 0;
  for (const auto& [begin, end] : part.tiles) {
    const int tiles = (end - begin + Terrain::kTileSide - 1) / Terrain::kTileSide;
    nodes += std::int64_t{tiles} * Terrain::kTileSide * Terrain::kTileSide;
  }
  if (nodes <= size_limits::kCorridorNodes) return;
  throw InputError(
      fmt::format("the corridor along the flights has {} nodes, over the limit of {}; narrow it "
                  "with terrain.corridor, or split the flights",
                  nodes, size_limits::kCorridorNodes));
}

}  // namespace

RasterGrid grid_of(GDALDataset& raster) {
  RasterGrid grid{raster.GetRasterXSize(), raster.GetRasterYSize()};
  if (GeoTransform transform{}; raster.GetGeoTransform(transform.data()) == CE_None) {
    grid.transform = transform;
  }
  if (const OGRSpatialReference* crs = raster.GetSpatialRef()) grid.crs = *crs;
  return grid;
}

OGRSpatialReference stated_crs(const OGRSpatialReference& own, const ElevationOptions& options) {
  OGRSpatialReference crs;
  if (!options.crs) {
    // GDAL drops a code that it cannot look up, and with it the datum of the heights.
    constexpr int kWgs84 = 4326;
    if ((own.IsEmpty() || own.IsLocal() != 0) && crs.importFromEPSG(kWgs84) != OGRERR_NONE) {
      fail_in_gdal(
          "its coordinate system is unknown, because PROJ cannot read its database; check "
          "PROJ_DATA");
    }
    return own;
  }
  if (crs.SetFromUserInput(options.crs->c_str(),
                           OGRSpatialReference::SET_FROM_USER_INPUT_LIMITATIONS_get()) !=
      OGRERR_NONE) {
    throw InputError(
        fmt::format("'{}' is no coordinate system; {}", excerpt(*options.crs), kAskForCrs));
  }
  return crs;
}

RasterFrame frame_of(const RasterGrid& grid, const ElevationOptions& options) {
  RasterFrame frame{.axes = {{{grid.columns}, {grid.rows}}}};
  const OGRSpatialReference crs = stated_crs(grid.crs, options);
  if (!options.cell_size) {
    read_georeferencing(grid, crs, options, frame);
  } else if (options.focus.ends.empty()) {
    frame.axes[0].cell = (*options.cell_size)[0];
    frame.axes[1].cell = (*options.cell_size)[1];
    frame.axes[1].reversed = true;
  } else {
    ask_for("a cell size does not place it on the Earth, as latitudes and longitudes need",
            fmt::format("leave that out, and if need be {}", kAskForExtent), options);
  }
  for (const RasterAxis& axis : frame.axes) {
    if (axis.cell >= size_limits::kSmallestCell &&
        std::abs(axis.first) + axis.nodes * axis.cell <= size_limits::kMagnitude) {
      continue;
    }
    ask_for(
        fmt::format("cells of {:g} m from {:g} on are beyond the limits", axis.cell, axis.first),
        kAskForExtent, options);
  }
  return frame;
}

MapPart choose_part(const RasterFrame& frame, const ElevationOptions& options) {
  MapPart part = wanted_part(frame, options);
  check_size_of(part);
  return part;
}

}  // namespace pathfront
