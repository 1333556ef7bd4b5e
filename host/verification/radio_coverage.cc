#include "host/verification/radio_coverage.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "host/verification/leg_geometry.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// A leg is tested in pieces of at most this many metres, along which it is as good as straight
/// over the curved Earth.
constexpr double kLongestSightPiece = 200;
/// A piece this short is taken to be hidden if both its ends are.
constexpr double kShortestGlimpse = 10;
/// One this short is taken to be hidden unless a single station sees all of it.
constexpr double kSightResolution = 0.1;

int blocks_along(int nodes, int level) { return ((nodes - 2) >> level) + 1; }

float block_top(const Terrain& map, int level, int column, int row) {
  const int east = std::min((column + 1) << level, map.columns() - 1);
  const int north = std::min((row + 1) << level, map.rows() - 1);
  float top = -HUGE_VALF;
  for (int y = row << level; y <= north && top != Terrain::kMissing; ++y) {
    for (int x = column << level; x <= east; ++x) top = std::max(top, map.node(x, y));
  }
  return top;
}

}  // namespace

/// The lines of sight from one station to a leg. Positions are relative to the station and lowered
/// by the Earth's curvature, which makes those lines straight.
///
/// The ground is bilinear, so its height over a plane has no maximum inside a cell, and is linear
/// along the cell's sides. The worst place is thus a node inside the triangle, or on an edge of it.
class RadioCoverage::Triangle {
 public:
  Triangle(const RadioCoverage& coverage, Vec3 station, Vec3 from, Vec3 to)
      : levels_(coverage.levels_),
        map_(*coverage.terrain_),
        station_(station),
        curvature_(coverage.curvature_),
        bulge_(curvature_ * (map_.cell_x() * map_.cell_x() + map_.cell_y() * map_.cell_y()) / 4),
        off_map_(beyond_map(map_, from) > 0 || beyond_map(map_, to) > 0),
        first_(from_station(from)),
        last_(from_station(to)),
        nearest_(horizontal_norm(
            between(first_, last_, std::clamp(nearest_fraction(first_, last_, {}), 0.0, 1.0)))),
        farthest_(std::max(horizontal_norm(first_), horizontal_norm(last_))) {}

  /// The metres by which the leg must rise. The search ends once that is known to be over `enough`.
  double rise_needed(double enough) && {
    if (off_map_) return HUGE_VAL;
    enough_ = enough;
    visit(static_cast<int>(levels_.size()) - 1, 0, 0);
    return rise_;
  }

 private:
  /// The corners of a block of cells.
  struct Rectangle {
    Vec3 low;
    Vec3 high;
  };

  Vec3 from_station(Vec3 point) const {
    const double x = std::clamp(point.x, 0.0, map_.width()) - station_.x;
    const double y = std::clamp(point.y, 0.0, map_.depth()) - station_.y;
    return {x, y, point.z - station_.z - curvature_ * (x * x + y * y)};
  }

  Vec3 node_place(int column, int row) const {
    return {std::min(column, map_.columns() - 1) * map_.cell_x() - station_.x,
            std::min(row, map_.rows() - 1) * map_.cell_y() - station_.y, 0};
  }

  void visit(int level, int column, int row) {
    if (rise_ > enough_ || column >= blocks_along(map_.columns(), level) ||
        row >= blocks_along(map_.rows(), level)) {
      return;
    }
    const Rectangle block{node_place(column << level, row << level),
                          node_place((column + 1) << level, (row + 1) << level)};
    if (!overlaps(block)) return;
    if (level == 0) return measure_cell(column, row, block);
    const auto& [columns, tops] = levels_[level];
    if (!tops.empty() && passes_over(block, tops[row * columns + column])) return;
    for (int part = 0; part < 4; ++part)
      visit(level - 1, 2 * column + part % 2, 2 * row + part / 2);
  }

  /// Two convex shapes overlap unless the normal of some side separates them.
  bool overlaps(const Rectangle& block) const {
    constexpr double kRounding = 1e-9;
    const Vec3 middle = between(block.low, block.high, 0.5);
    const Vec3 half = block.high - middle;
    const auto separates = [&](Vec3 axis) {
      const double reach =
          std::abs(axis.x) * (half.x + kRounding) + std::abs(axis.y) * (half.y + kRounding);
      const auto [low, high] = std::minmax({0.0, dot(axis, first_), dot(axis, last_)});
      return dot(axis, middle) + reach < low || dot(axis, middle) - reach > high;
    };
    const auto normal = [](Vec3 side) { return Vec3{-side.y, side.x, 0}; };
    return std::ranges::none_of(std::array{Vec3{1, 0, 0}, Vec3{0, 1, 0}, normal(first_),
                                           normal(last_), normal(last_ - first_)},
                                separates);
  }

  /// Whether every line of sight, with the rise so far, is surely above a block of this height.
  bool passes_over(const Rectangle& block, float top) const {
    const auto& [low, high] = block;
    const double near =
        horizontal_norm({std::max({low.x, -high.x, 0.0}), std::max({low.y, -high.y, 0.0}), 0});
    const double far = horizontal_norm({std::max(-low.x, high.x), std::max(-low.y, high.y), 0});
    const double target = std::min(first_.z, last_.z) + rise_;
    // The fraction of the way to the leg at which a line is lowest over the block.
    const double fraction = target > 0       ? (near > 0 ? near / farthest_ : 0)
                            : far < nearest_ ? far / nearest_
                                             : 1;
    return top + bulge_ - station_.z - curvature_ * near * near < fraction * target;
  }

  void measure_cell(int column, int row, const Rectangle& cell) {
    const std::array corners = {map_.node(column, row), map_.node(column + 1, row),
                                map_.node(column, row + 1), map_.node(column + 1, row + 1)};
    const float top = std::ranges::max(corners);
    if (top == Terrain::kMissing) rise_ = HUGE_VAL;
    if (std::isinf(rise_) || passes_over(cell, top)) return;

    const auto ground = [&](Vec3 at) {
      const double east = (at.x - cell.low.x) / map_.cell_x();
      const double height = std::lerp(std::lerp(double{corners[0]}, double{corners[1]}, east),
                                      std::lerp(double{corners[2]}, double{corners[3]}, east),
                                      (at.y - cell.low.y) / map_.cell_y());
      return height + bulge_ - station_.z - curvature_ * (at.x * at.x + at.y * at.y);
    };
    for (const Vec3& end : {first_, last_}) {
      if (const auto part = part_over(cell, {}, end)) measure_sight_line(end, *part, ground);
    }
    if (const auto part = part_over(cell, first_, last_)) measure_leg(*part, ground);
    for (const double x : {cell.low.x, cell.high.x}) {
      for (const double y : {cell.low.y, cell.high.y}) measure_node({x, y, ground({x, y, 0})});
    }
  }

  static std::optional<Interval> part_over(const Rectangle& cell, Vec3 from, Vec3 to) {
    constexpr double kRounding = 1e-9;
    std::optional<Interval> part = Interval{0, 1};
    for (const auto axis : {&Vec3::x, &Vec3::y}) {
      const double low = cell.low.*axis - kRounding;
      const double high = cell.high.*axis + kRounding;
      part = where_not_negative(from.*axis - low, to.*axis - low, part);
      part = where_not_negative(high - from.*axis, high - to.*axis, part);
    }
    return part;
  }

  /// A parabola about the middle of an interval: value + slope t + bend t².
  struct Fit {
    template <class Function>
    Fit(Interval part, const Function& function)
        : middle((part.low + part.high) / 2), value(function(middle)) {
      const double half = part.high - middle;
      if (half <= 0) return;
      slope = (function(part.high) - function(part.low)) / (2 * half);
      bend = (function(part.high) - 2 * value + function(part.low)) / (2 * half * half);
    }

    double middle;
    double value;
    double slope = 0;
    double bend = 0;
  };

  /// Ground of height h at a fraction s of the way needs the end at h / s. With h = a s² + b s + c,
  /// that peaks at s² = c / a.
  template <class Ground>
  void measure_sight_line(Vec3 end, Interval part, const Ground& ground) {
    const auto height = [&](double fraction) { return ground(fraction * end); };
    const auto [middle, value, slope, bend] = Fit(part, height);
    const double constant = value - slope * middle + bend * middle * middle;
    const double peak = bend < 0 && constant < 0 ? std::sqrt(constant / bend) : middle;
    for (const double fraction : {part.low, std::clamp(peak, part.low, part.high), part.high}) {
      if (fraction > 0) rise_ = std::max(rise_, height(fraction) / fraction - end.z);
    }
  }

  template <class Ground>
  void measure_leg(Interval part, const Ground& ground) {
    const auto depth = [&](double fraction) {
      const Vec3 at = between(first_, last_, fraction);
      return ground(at) - at.z;
    };
    const auto [middle, value, slope, bend] = Fit(part, depth);
    const double peak = bend < 0 ? middle - slope / (2 * bend) : middle;
    rise_ = std::max(
        {rise_, depth(part.low), depth(std::clamp(peak, part.low, part.high)), depth(part.high)});
  }

  void measure_node(Vec3 node) {
    const double area = cross(first_, last_).z;
    if (std::abs(area) <= 1e-9 * farthest_) return;  // The edges cover so thin a triangle.
    const double of_first = cross(node, last_).z / area;
    const double of_last = cross(first_, node).z / area;
    const double fraction = of_first + of_last;
    if (of_first < 0 || of_last < 0 || fraction <= 0 || fraction > 1) return;
    rise_ = std::max(rise_, (node.z - of_first * first_.z - of_last * last_.z) / fraction);
  }

  const std::vector<BlockTops>& levels_;
  const Terrain& map_;
  Vec3 station_;
  double curvature_;
  double bulge_;  ///< How far the curved Earth can rise within a cell over a bilinear surface.
  bool off_map_;
  Vec3 first_;
  Vec3 last_;
  double nearest_;  ///< The leg's distances from the station, over the ground.
  double farthest_;
  double enough_ = 0;
  double rise_ = 0;
};

RadioCoverage::RadioCoverage(std::shared_ptr<const Terrain> terrain, std::vector<Vec3> stations,
                             double scale)
    : terrain_(std::move(terrain)),
      stations_(std::move(stations)),
      curvature_(scale * scale / (2 * kEarthRadius)),
      levels_(2) {
  constexpr std::int64_t kMostBlocks = 1 << 22;
  const Terrain& map = *terrain_;
  for (int level = 2; levels_.back().heights.size() != 1; ++level) {
    const int columns = blocks_along(map.columns(), level);
    const int rows = blocks_along(map.rows(), level);
    BlockTops tops{columns};
    const BlockTops& finer = levels_.back();
    if (!finer.heights.empty()) {
      tops.heights.assign(std::int64_t{columns} * rows, -HUGE_VALF);
      for (int i = 0; i < std::ssize(finer.heights); ++i) {
        float& top = tops.heights[i / finer.columns / 2 * columns + i % finer.columns / 2];
        top = std::max(top, finer.heights[i]);
      }
    } else if (std::int64_t{columns} * rows <= kMostBlocks) {
      tops.heights.resize(std::int64_t{columns} * rows);
      parallel_for(std::ssize(tops.heights), 4096, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
        for (auto i = static_cast<int>(begin); i < end; ++i) {
          tops.heights[i] = block_top(map, level, i % columns, i / columns);
        }
      });
    }
    levels_.push_back(std::move(tops));
  }
}

double RadioCoverage::rise_needed(Vec3 from, Vec3 to) const {
  double least = HUGE_VAL;
  for (const Vec3& station : stations_) {
    const double enough = std::min<double>(least, Terrain::kMissing);
    least = std::min(least, Triangle(*this, station, from, to).rise_needed(enough));
  }
  return least;
}

bool RadioCoverage::is_in_sight(Vec3 from, Vec3 to) const {
  return std::ranges::any_of(stations_, [&](Vec3 station) {
    return Triangle(*this, station, from, to).rise_needed(0) == 0;
  });
}

void RadioCoverage::find_hidden(Vec3 from, Vec3 to, double glimpse,
                                std::vector<Breach>& parts) const {
  if (is_in_sight(from, to)) return;
  const double length = norm(to - from);
  const bool all_hidden = length <= glimpse && !is_in_sight(from, from) && !is_in_sight(to, to);
  if (!all_hidden && length > kSightResolution) {
    const Vec3 middle = between(from, to, 0.5);
    find_hidden(from, middle, glimpse, parts);
    find_hidden(middle, to, glimpse, parts);
    return;
  }
  const double rise = rise_needed(from, to);
  if (parts.empty() || parts.back().until != from || parts.back().no_data != std::isinf(rise)) {
    parts.push_back({.limit = Limit::kRadio, .position = from, .no_data = std::isinf(rise)});
  }
  parts.back().until = to;
  parts.back().value = std::max(parts.back().value, rise);
}

std::vector<Breach> RadioCoverage::hidden_parts(Vec3 from, Vec3 to) const {
  constexpr double kMostPieces = 10'000;  // A faulty mission may run round the world.
  const auto pieces = static_cast<int>(
      std::clamp(std::ceil(horizontal_norm(to - from) / kLongestSightPiece), 1.0, kMostPieces));
  const double glimpse = std::max(kShortestGlimpse, norm(to - from) / kMostPieces);
  std::vector<Breach> parts;
  for (int piece = 0; piece < pieces; ++piece) {
    find_hidden(between(from, to, 1.0 * piece / pieces), between(from, to, (piece + 1.0) / pieces),
                glimpse, parts);
  }
  return parts;
}

}  // namespace pathfront
