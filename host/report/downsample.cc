#include "host/report/downsample.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// Every `stride`-th node along one side of a grid, from `first` until `last` is reached or passed.
struct StridedNodes {
  int first = 0;
  int last = 0;
  int stride = 1;

  StridedNodes(double low, double high, double cell, int nodes)
      : first(static_cast<int>(std::clamp(std::floor(low / cell), 0.0, nodes - 2.0))),
        last(static_cast<int>(std::clamp(std::ceil(high / cell), first + 1.0, nodes - 1.0))) {}

  int count() const { return (last - first + stride - 1) / stride + 1; }
  int node(int i) const { return first + i * stride; }
  /// The nodes that the `i`-th stands for, both included.
  int from(int i) const { return std::clamp(node(i) - (stride - 1) / 2, first, last); }
  int to(int i) const { return std::min(node(i) + stride / 2, last); }
};

std::vector<Station> stations_of(std::span<const Vec3> path) {
  std::vector<Station> stations = {{0, path.front()}};
  for (const Vec3& point : path.subspan(1)) {
    const Station& last = stations.back();
    stations.push_back({last.distance + horizontal_norm(point - last.position), point});
  }
  return stations;
}

/// The stations of one interval that a profile must not miss.
class IntervalExtremes {
 public:
  void look_at(const Station& station, std::optional<double> ground) {
    if (!ground) {
      over_void_ = station;
      return;
    }
    const double height = station.position.z - *ground;
    if (height < least_) lowest_ = station;
    if (height > most_) highest_ = station;
    least_ = std::min(least_, height);
    most_ = std::max(most_, height);
  }

  void append_to(std::vector<Station>& stations) const {
    for (const std::optional<Station>& station : {lowest_, highest_, over_void_}) {
      if (station) stations.push_back(*station);
    }
  }

 private:
  double least_ = std::numeric_limits<double>::infinity();
  double most_ = -std::numeric_limits<double>::infinity();
  std::optional<Station> lowest_, highest_, over_void_;
};

}  // namespace

CoarseGround downsample_ground(const Terrain& terrain, const Box& wanted, int most_nodes) {
  StridedNodes east(wanted.west, wanted.east, terrain.cell_x(), terrain.columns());
  StridedNodes north(wanted.south, wanted.north, terrain.cell_y(), terrain.rows());
  while (1.0 * east.count() * north.count() > std::max(most_nodes, 4)) {
    const bool east_is_finer = east.stride * terrain.cell_x() < north.stride * terrain.cell_y();
    ++(north.count() == 2 || (east.count() > 2 && east_is_finer) ? east : north).stride;
  }
  CoarseGround coarse{.columns = east.count(),
                      .rows = north.count(),
                      .cell_x = east.stride * terrain.cell_x(),
                      .cell_y = north.stride * terrain.cell_y(),
                      .box = {east.first * terrain.cell_x(), north.first * terrain.cell_y(),
                              east.node(east.count() - 1) * terrain.cell_x(),
                              north.node(north.count() - 1) * terrain.cell_y()}};
  coarse.heights.resize(static_cast<std::size_t>(coarse.columns) * coarse.rows);
  parallel_for(std::ssize(coarse.heights), 10'000, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    for (std::ptrdiff_t at = begin; at < end; ++at) {
      const auto i = static_cast<int>(at % coarse.columns);
      const auto j = static_cast<int>(at / coarse.columns);
      float top = std::numeric_limits<float>::lowest();
      for (int row = north.from(j); row <= north.to(j) && top != Terrain::kMissing; ++row) {
        for (int column = east.from(i); column <= east.to(i); ++column) {
          top = std::max(top, terrain.node(column, row));
        }
      }
      coarse.heights[at] = top == Terrain::kMissing ? std::nanf("") : top;
    }
  });
  return coarse;
}

std::vector<Station> downsample_path(std::span<const Vec3> path, int most) {
  std::vector<Station> all = stations_of(path);
  if (std::ssize(all) <= most) return all;
  std::vector<Station> kept(most);
  for (std::size_t i = 0; i < kept.size(); ++i) kept[i] = all[i * (all.size() - 1) / (most - 1)];
  return kept;
}

std::vector<Station> profile_stations(const Terrain& terrain, std::span<const Vec3> path,
                                      int intervals) {
  const std::vector<Station> corners = stations_of(path);
  const double length = corners.back().distance;
  if (length == 0) return {corners.front(), corners.back()};
  const double step =
      std::min(std::min(terrain.cell_x(), terrain.cell_y()), length / intervals) / 2;

  std::vector<IntervalExtremes> extremes(intervals);
  for (std::size_t leg = 1; leg < corners.size(); ++leg) {
    const Station& from = corners[leg - 1];
    const double ground_distance = corners[leg].distance - from.distance;
    const int steps = std::max(static_cast<int>(std::ceil(ground_distance / step)), 1);
    for (int i = 0; i < steps; ++i) {
      const double fraction = 1.0 * i / steps;
      const Station station{from.distance + fraction * ground_distance,
                            between(from.position, corners[leg].position, fraction)};
      const int interval = static_cast<int>(station.distance / length * intervals);
      extremes[std::min(interval, intervals - 1)].look_at(
          station, terrain.ground(station.position.x, station.position.y));
    }
  }
  std::vector<Station> stations = {corners.front(), corners.back()};
  for (const IntervalExtremes& interval : extremes) interval.append_to(stations);
  std::ranges::sort(stations, {}, &Station::distance);
  return stations;
}

Ring downsample_ring(const Ring& ring, double tolerance) {
  Ring kept;
  for (const Vec3& corner : ring) {
    if (kept.empty() || horizontal_norm(corner - kept.back()) > tolerance) kept.push_back(corner);
  }
  return kept.size() < 3 ? ring : kept;
}

}  // namespace pathfront
