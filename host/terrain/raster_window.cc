#include "host/terrain/raster_window.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "kernels/error.h"
#include "kernels/model/problem.h"

namespace pathfront {
namespace {

/// A raster within both of these is read whole. A longer one would have too uneven a scale.
constexpr double kModestNodes = 4e6;
constexpr double kModestMetres = 300e3;
/// The room for detours gives way, down to a tenth of the flight, to stay within this.
constexpr double kComfortableNodes = 16e6;
constexpr double kLeastDetourMetres = 10e3;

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

RasterCut cut_about_flights(const RasterFrame& frame, const MapFocus& focus) {
  double span = 0;
  for (const LatLon& end : focus.ends) span = std::max(span, distance_between(focus.ends[0], end));
  NodeBox box;
  for (double room = std::max(span, kLeastDetourMetres);; room *= 0.9) {
    box = {};
    for (const Vec3& end : frame.ends) box.include(frame, end, room + focus.margin);
    if (nodes_in(box.cut(frame)) <= kComfortableNodes || room < std::max(span / 10, 1.0)) break;
  }
  for (const LatLon& place : focus.cover) {
    if (const auto node = frame.placement->node_at(place)) box.include(frame, *node, focus.margin);
  }
  return box.cut(frame);
}

}  // namespace

RasterCut choose_window(const RasterFrame& frame, const ElevationOptions& options) {
  const auto& [x, y] = frame.axes;
  if (options.window) {
    return {cut_to_window(x, *options.window, 0), cut_to_window(y, *options.window, 1)};
  }
  const RasterCut whole = {AxisCut{x}, AxisCut{y}};
  const bool modest = nodes_in(whole) <= kModestNodes &&
                      std::max(x.nodes * x.cell, y.nodes * y.cell) <= kModestMetres;
  return modest || frame.ends.empty() ? whole : cut_about_flights(frame, options.focus);
}

}  // namespace pathfront
