#include "host/verification/barriers.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "host/io/number.h"
#include "host/io/phase.h"
#include "kernels/model/problem.h"

namespace pathfront {
namespace {

/// The side of a cell that runs east or north from a node of the terrain.
struct CellSide {
  int column = 0;
  int row = 0;
  bool northward = false;
};

/// A flag for each side of each cell.
class SideFlags {
 public:
  explicit SideFlags(const Terrain& terrain)
      : terrain_(terrain), flags_(2 * terrain.data().size()) {}

  bool operator[](CellSide side) const { return flags_[place_of(side)]; }
  void set(CellSide side) { flags_[place_of(side)] = true; }

 private:
  /// Sides in tiles that are not stored share flags, which is harmless: no cell with data has one.
  std::size_t place_of(CellSide side) const {
    return 2 * terrain_.index(side.column, side.row) + (side.northward ? 1 : 0);
  }

  const Terrain& terrain_;
  std::vector<bool> flags_;
};

/// The intervals of the grid's rows, or of its columns, that obstacles cover. Lengths are in cells.
class CoveredLines {
 public:
  CoveredLines(const Terrain& terrain, bool northward)
      : terrain_(terrain),
        northward_(northward),
        lines_(northward ? terrain.columns() : terrain.rows()) {}

  void cover(const Polygon& polygon) {
    std::vector<std::pair<int, double>> crossings;
    for (const Ring& ring : polygon.rings()) {
      for (std::size_t i = 0; i < ring.size(); ++i) {
        Vec3 from = in_cells(ring[i]);
        Vec3 to = in_cells(ring[(i + 1) % ring.size()]);
        if (to.y < from.y) std::swap(from, to);
        for (int line = line_from(from.y); line < line_from(to.y); ++line) {
          crossings.emplace_back(line, between(from, to, (line - from.y) / (to.y - from.y)).x);
        }
      }
    }
    std::ranges::sort(crossings);
    for (std::size_t i = 1; i < crossings.size(); i += 2) {
      lines_[crossings[i].first].push_back({crossings[i - 1].second, crossings[i].second});
    }
  }

  void cover(const Zone& zone) {
    const bool round = zone.shape == Shape::kCylinder;
    const Vec3 centre = in_cells(zone.center);
    const Vec3 half = in_cells({zone.radius + zone.half_x, zone.radius + zone.half_y, 0});
    for (int line = line_from(centre.y - half.y); line < line_from(centre.y + half.y); ++line) {
      const double off = round ? (line - centre.y) / half.y : 0;
      const double reach = half.x * std::sqrt(std::max(1 - off * off, 0.0));
      lines_[line].push_back({centre.x - reach, centre.x + reach});
    }
  }

  void flag_covered_sides(SideFlags& flags) {
    const double sides = (northward_ ? terrain_.rows() : terrain_.columns()) - 1;
    for (int line = 0; line < std::ssize(lines_); ++line) {
      std::vector<Interval>& intervals = lines_[line];
      std::ranges::sort(intervals, {}, &Interval::low);
      for (std::size_t i = 0; i < intervals.size();) {
        Interval merged = intervals[i];
        for (++i; i < intervals.size() && intervals[i].low <= merged.high; ++i) {
          merged.high = std::max(merged.high, intervals[i].high);
        }
        for (int side = static_cast<int>(std::ceil(std::clamp(merged.low, 0.0, sides)));
             side + 1 <= std::min(merged.high, sides); ++side) {
          const CellSide one =
              northward_ ? CellSide{line, side, true} : CellSide{side, line, false};
          flags.set(one);
          const ColumnRange stored = terrain_.stored_columns(one.row);
          if (one.column < stored.begin || one.column >= stored.end) side |= Terrain::kTileSide - 1;
        }
      }
    }
  }

 private:
  /// With x along the lines and y across them.
  Vec3 in_cells(Vec3 point) const {
    const Vec3 cells{point.x / terrain_.cell_x(), point.y / terrain_.cell_y(), 0};
    return northward_ ? Vec3{cells.y, cells.x, 0} : cells;
  }
  int line_from(double across) const {
    return static_cast<int>(std::ceil(std::clamp(across, 0.0, static_cast<double>(lines_.size()))));
  }

  const Terrain& terrain_;
  bool northward_;
  std::vector<std::vector<Interval>> lines_;
};

/// The sides that lie wholly in polygons and zones with no way over or under. It may miss some, as
/// it ignores spheres and margins, but it flags none that a route could cross.
SideFlags closed_sides(const Problem& problem) {
  const Terrain& terrain = *problem.terrain;
  const Limits& limits = problem.limits;
  const double roof = std::min(limits.ceiling.value_or(HUGE_VAL),
                               terrain.highest() + limits.max_height.value_or(HUGE_VAL));
  const auto fills_height = [&](double floor, double top) {
    return floor <= terrain.lowest() + limits.clearance && top >= roof;
  };
  SideFlags flags(terrain);
  for (const bool northward : {false, true}) {
    CoveredLines lines(terrain, northward);
    for (std::size_t i = 0; problem.polygons && i < problem.polygons->size(); ++i) {
      const Polygon& polygon = (*problem.polygons)[i];
      if (fills_height(polygon.floor(), polygon.top())) lines.cover(polygon);
    }
    for (const Zone& zone : problem.zones) {
      if (limits.zones_along_legs && zone.shape != Shape::kSphere &&
          fills_height(zone.floor, zone.top)) {
        lines.cover(zone);
      }
    }
    lines.flag_covered_sides(flags);
  }
  return flags;
}

/// Finds the way from start to goal whose highest ground is lowest (a bottleneck path), by always
/// expanding across the lowest side of a cell. The ground is linear along a side, so its lower end
/// bounds the ground under any route that crosses it.
class BottleneckSearch {
 public:
  /// Ground below `low_enough` counts as that high. Among such ties, the search heads for the goal.
  BottleneckSearch(const Problem& problem, const SideFlags& closed, double low_enough,
                   const std::atomic<bool>* interrupt)
      : floor_(problem.floor_or_terrain()),
        interrupt_(interrupt),
        closed_(closed),
        crossed_(floor_),
        start_(cell_of(problem.start)),
        goal_(cell_of(problem.goal)),
        level_(low_enough) {
    enter(start_, nullptr);
  }

  /// The ground that every way must rise to; infinite if there is no way up to `most`, and NaN if
  /// it is interrupted.
  double lowest_pass(double most = HUGE_VAL) {
    constexpr int kSidesAStep = 1 << 16;
    Phase phase("looking for a way through", 2 * std::ssize(floor_.data()) / kSidesAStep);
    while (level_ < arrival_) {
      if (ties_.empty()) {
        if (open_.empty() || open_.top().level > most) break;
        const Crossing crossing = open_.top();
        open_.pop();
        if (crossed_[crossing.side]) continue;
        level_ = crossing.level;
        ties_.push_back(crossing.side);
      }
      const CellSide side = ties_.back();
      ties_.pop_back();
      crossed_.set(side);
      if (++sides_crossed_ % kSidesAStep == 0) {
        phase.advance();
        if (interrupt_ != nullptr && *interrupt_) return NAN;
      }
      enter({side.column, side.row}, &side);
      enter({side.column - (side.northward ? 1 : 0), side.row - (side.northward ? 0 : 1)}, &side);
    }
    return arrival_;
  }

  /// No less than the metres from the start to the farthest place that it has reached.
  double reach() const { return (farthest_ + 1) * std::hypot(floor_.cell_x(), floor_.cell_y()); }

 private:
  /// After so many sides, heading for the goal has not paid, and ties go on a stack, which is
  /// quicker.
  static constexpr std::int64_t kMostSidesInOrder = 1 << 19;

  using Cell = std::array<int, 2>;
  struct Crossing {
    double level;
    int to_go;
    CellSide side;

    bool operator<(const Crossing& other) const {
      return std::tie(other.level, other.to_go) < std::tie(level, to_go);
    }
  };

  Cell cell_of(Vec3 point) const {
    return {std::clamp(static_cast<int>(point.x / floor_.cell_x()), 0, floor_.columns() - 2),
            std::clamp(static_cast<int>(point.y / floor_.cell_y()), 0, floor_.rows() - 2)};
  }
  double height(Cell node) const { return floor_.node(node[0], node[1]); }

  Cell lower_end(CellSide side) const {
    const Cell first = {side.column, side.row};
    const Cell second = {side.column + (side.northward ? 0 : 1),
                         side.row + (side.northward ? 1 : 0)};
    return height(second) < height(first) ? second : first;
  }

  /// The least that the ground rises to between two corners of a cell: at a saddle, more than both.
  double rise_between(Cell from, Cell to) const {
    const double ends = std::max(height(from), height(to));
    const double left = height({from[0], to[1]});
    const double right = height({to[0], from[1]});
    if (std::min(left, right) <= ends) return ends;
    return (height(from) * height(to) - left * right) / (height(from) + height(to) - left - right);
  }

  void enter(Cell cell, const CellSide* through) {
    const auto [column, row] = cell;
    if (column < 0 || row < 0 || column + 1 >= floor_.columns() || row + 1 >= floor_.rows()) return;
    if (cell == goal_) arrival_ = level_;
    const bool has_data =
        std::max({height(cell), height({column + 1, row}), height({column, row + 1}),
                  height({column + 1, row + 1})}) < Terrain::kMissing;
    if (!has_data && through != nullptr) return;
    farthest_ = std::max({farthest_, std::abs(column - start_[0]), std::abs(row - start_[1])});
    const int to_go = std::abs(column - goal_[0]) + std::abs(row - goal_[1]);
    for (const CellSide side : {CellSide{column, row, false}, CellSide{column, row + 1, false},
                                CellSide{column, row, true}, CellSide{column + 1, row, true}}) {
      if (crossed_[side] || closed_[side]) continue;
      const Cell low = lower_end(side);
      const double rise = rise_between(through != nullptr ? lower_end(*through) : low, low);
      if (rise <= level_ && sides_crossed_ > kMostSidesInOrder) {
        crossed_.set(side);
        ties_.push_back(side);
      } else if (rise < Terrain::kMissing) {
        open_.push({std::max(level_, rise), to_go, side});
      }
    }
  }

  const Terrain& floor_;
  const std::atomic<bool>* interrupt_;
  const SideFlags& closed_;
  SideFlags crossed_;
  Cell start_;
  Cell goal_;
  int farthest_ = 0;  ///< Cells from the start, along either axis.
  double level_;
  double arrival_ = HUGE_VAL;
  std::priority_queue<Crossing> open_;
  std::vector<CellSide> ties_;  ///< Sides that can be crossed at the present level.
  std::int64_t sides_crossed_ = 0;
};

/// The highest ground that a route can pass over.
double allowed_ground(const Problem& problem) {
  const Limits& limits = problem.limits;
  return std::min(limits.ceiling.value_or(HUGE_VAL) - limits.clearance,
                  problem.floor_or_terrain().highest());
}

std::string whole_metres(double metres) { return grouped(std::llround(metres)) + " m"; }

}  // namespace

bool is_cut_off_beyond(const Problem& problem, double metres) {
  if (!problem.limits.terrain_along_legs) return false;
  const SideFlags closed = closed_sides(problem);
  const auto fails_far_out = [&](const Problem& flight) {
    const double allowed = allowed_ground(flight);
    BottleneckSearch search(flight, closed, allowed, nullptr);
    return std::isinf(search.lowest_pass(allowed)) && search.reach() >= metres;
  };
  Problem back = problem;
  std::swap(back.start, back.goal);
  return fails_far_out(problem) && fails_far_out(back);
}

std::optional<std::string> proof_of_no_route(const Problem& problem,
                                             const std::atomic<bool>* interrupt) {
  const Limits& limits = problem.limits;
  if (!limits.terrain_along_legs) return std::nullopt;
  const double highest = problem.floor_or_terrain().highest();
  const double allowed = allowed_ground(problem);
  const double pass =
      BottleneckSearch(problem, closed_sides(problem), allowed, interrupt).lowest_pass();
  if (!(pass > allowed)) return std::nullopt;

  const std::string searched =
      problem.terrain->tiled()
          ? "in the part of the map that was searched"
          : fmt::format("on the {:.1f} x {:.1f} km of map that were searched",
                        problem.terrain->width() / 1000, problem.terrain->depth() / 1000);
  if (std::isfinite(pass)) {
    return fmt::format("no pass below {} {}; the lowest needs a ceiling of at least {}",
                       whole_metres(limits.ceiling.value_or(0)), searched,
                       whole_metres(std::ceil(pass + limits.clearance)));
  }
  const double without_zones =
      BottleneckSearch(problem, SideFlags(*problem.terrain), highest, interrupt).lowest_pass();
  if (std::isnan(without_zones)) return std::nullopt;
  const bool by_voids = std::isinf(without_zones);
  return fmt::format("{} every way from the start to the goal {}",
                     by_voids ? "missing elevation data closes" : "no-fly areas close", searched);
}

}  // namespace pathfront
