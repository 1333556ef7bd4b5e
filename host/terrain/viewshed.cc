#include "host/terrain/viewshed.h"

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <vector>

#include "host/io/phase.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

constexpr int kRaysACell = 2;

/// The south-west, south-east, north-west and north-east corner of a cell.
using CellCorners = std::array<float, 4>;

CellCorners corners_of(const Terrain& grid, std::span<const float> nodes, int column, int row) {
  return {nodes[grid.index(column, row)], nodes[grid.index(column + 1, row)],
          nodes[grid.index(column, row + 1)], nodes[grid.index(column + 1, row + 1)]};
}

bool stores_node(const Terrain& grid, int column, int row) {
  const ColumnRange stored = grid.stored_columns(row);
  return column >= stored.begin && column < stored.end;
}

void raise_to(float& shared, double value) {
  const std::atomic_ref<float> target(shared);
  const auto raised = static_cast<float>(value);
  float seen = target.load(std::memory_order_relaxed);
  while (seen < raised && !target.compare_exchange_weak(seen, raised, std::memory_order_relaxed)) {
  }
}

int rays_over(const Terrain& grid) { return 2 * kRaysACell * (grid.columns() + grid.rows() - 2); }

/// A ray from a station to the edge of the map, which is followed cell by cell. x and y are in
/// cells, and a place on it is a fraction of its length.
class HorizonRay {
 public:
  HorizonRay(const Terrain& terrain, Vec3 station, double curvature, int number)
      : terrain_(terrain),
        origin_{station.x / terrain.cell_x(), station.y / terrain.cell_y(), station.z},
        way_(rim_point(terrain, number) - origin_),
        fall_(curvature *
              (std::pow(way_.x * terrain.cell_x(), 2) + std::pow(way_.y * terrain.cell_y(), 2))),
        column_(std::clamp(static_cast<int>(origin_.x), 0, terrain.columns() - 2)),
        row_(std::clamp(static_cast<int>(origin_.y), 0, terrain.rows() - 2)) {}

  /// Crosses the next cell, and raises the horizon by its ground. False at the end of the map.
  bool advance() {
    if (started_) {
      if (leave_ >= 1) return false;
      const bool sideways = side_reached(&Vec3::x, column_) <= side_reached(&Vec3::y, row_);
      (sideways ? column_ : row_) += (sideways ? way_.x : way_.y) > 0 ? 1 : -1;
    }
    started_ = true;
    if (column_ < 0 || row_ < 0 || column_ > terrain_.columns() - 2 || row_ > terrain_.rows() - 2 ||
        !stores_node(terrain_, column_, row_)) {
      return false;
    }
    enter_ = leave_;
    leave_ = std::clamp(std::min(side_reached(&Vec3::x, column_), side_reached(&Vec3::y, row_)),
                        enter_, 1.0);
    earlier_horizon_ = horizon_;
    if (leave_ > enter_) raise_horizon(corners_of(terrain_, terrain_.data(), column_, row_));
    return true;
  }

  int column() const { return column_; }
  int row() const { return row_; }
  double enter() const { return enter_; }
  double leave() const { return leave_; }
  Vec3 at(double fraction) const { return origin_ + fraction * way_; }

  /// The lowest altitude in sight at a place in this cell.
  double lowest_in_sight(double fraction) const {
    if (fraction == 0) return -HUGE_VAL;
    return origin_.z + fraction * (horizon_at(fraction) + fraction * fall_);
  }

  double surface(const CellCorners& corners, double fraction) const {
    const double east = origin_.x + fraction * way_.x - column_;
    const double north = origin_.y + fraction * way_.y - row_;
    const double south_side = corners[0] + east * (corners[1] - corners[0]);
    return south_side + north * (corners[2] + east * (corners[3] - corners[2]) - south_side);
  }

 private:
  /// Anticlockwise round the map's edge.
  static Vec3 rim_point(const Terrain& grid, int number) {
    const double east = grid.columns() - 1;
    const double north = grid.rows() - 1;
    const double along = 1.0 * number / kRaysACell;
    if (along < east + north) return {std::min(along, east), std::max(along - east, 0.0), 0};
    const double back = along - east - north;
    return {east - std::min(back, east), north - std::max(back - east, 0.0), 0};
  }

  double side_reached(double Vec3::* axis, int cell) const {
    if (way_.*axis == 0) return HUGE_VAL;
    return (cell + (way_.*axis > 0 ? 1 : 0) - origin_.*axis) / way_.*axis;
  }

  void raise_horizon(const CellCorners& corners) {
    const float top = std::ranges::max(corners);
    if (top == Terrain::kMissing) horizon_ = HUGE_VAL;
    const double lowest_line = std::min(enter_ * horizon_, leave_ * horizon_);
    if (horizon_ == HUGE_VAL || (enter_ > 0 && top - origin_.z < lowest_line)) return;
    horizon_ = std::max(horizon_, horizon_of_cell(corners, leave_));
  }

  /// Only the ground before a place can hide it. Seen steeply from above, the line to the cell's
  /// far side passes high over its middle.
  double horizon_at(double fraction) const {
    if (fraction <= enter_) return earlier_horizon_;
    if (fraction >= leave_ || horizon_ == earlier_horizon_ || horizon_ == HUGE_VAL) return horizon_;
    const CellCorners corners = corners_of(terrain_, terrain_.data(), column_, row_);
    return std::max(earlier_horizon_, horizon_of_cell(corners, fraction));
  }

  /// The horizon that this cell's ground makes, from where the ray enters it to `until`.
  double horizon_of_cell(const CellCorners& corners, double until) const {
    // The ground is a parabola a t² + b t + c, which looks highest from t = 0 at t² = c / a.
    const auto height = [&](double t) { return surface(corners, t) - origin_.z - fall_ * t * t; };
    const double bend =
        (corners[0] - corners[1] - corners[2] + corners[3]) * way_.x * way_.y - fall_;
    const double constant = height(0);
    const double peak =
        bend < 0 && constant < 0 ? std::clamp(std::sqrt(constant / bend), enter_, until) : until;
    return std::max(height(peak) / peak, height(until) / until);
  }

  const Terrain& terrain_;
  Vec3 origin_;
  Vec3 way_;
  double fall_;  ///< Of the Earth, at the ray's end.
  int column_;
  int row_;
  bool started_ = false;
  double enter_ = 0;
  double leave_ = 0;
  /// The height over the station that the grazing line of sight would have at the ray's end.
  double horizon_ = -HUGE_VAL;
  double earlier_horizon_ = -HUGE_VAL;
};

/// The raised floor of one station. Its nodes are first raised to their own horizon. A shadow can
/// bulge between nodes, so then each cell is lifted by the most that any ray still lacks in it.
class StationFloor {
 public:
  StationFloor(const Terrain& floor, const Terrain& terrain, Vec3 station, const Viewers& viewers,
               Phase& phase)
      : grid_(terrain), nodes_(floor.data().begin(), floor.data().end()), lifts_(nodes_.size()) {
    const auto sweep = [&](auto visit) {
      parallel_for(rays_over(terrain), 64, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
        for (auto number = static_cast<int>(begin); number < end; ++number) {
          for (HorizonRay ray(terrain, station, viewers.curvature, number); ray.advance();) {
            visit(ray);
          }
          phase.advance();
        }
      });
    };
    sweep([&](const HorizonRay& ray) { raise_node(ray, viewers.height); });
    sweep([&](const HorizonRay& ray) { lift_cell(ray, viewers.height); });
  }

  CellCorners corners(int column, int row) const {
    CellCorners heights = corners_of(grid_, nodes_, column, row);
    for (float& height : heights) height += lifts_[grid_.index(column, row)];
    return heights;
  }

 private:
  /// A node takes its height from the ray that passes nearest.
  void raise_node(const HorizonRay& ray, double height) {
    const Vec3 exit = ray.at(ray.leave());
    const int column = ray.column() + (exit.x - ray.column() > 0.5 ? 1 : 0);
    const int row = ray.row() + (exit.y - ray.row() > 0.5 ? 1 : 0);
    const double half_gap = ray.leave() / (2 * kRaysACell);
    if (std::abs(exit.x - column) + std::abs(exit.y - row) > half_gap) return;
    const double lowest = ray.lowest_in_sight(ray.leave());
    if (std::isfinite(lowest)) raise_to(nodes_[grid_.index(column, row)], lowest - height);
  }

  void lift_cell(const HorizonRay& ray, double height) {
    const CellCorners heights = corners_of(grid_, nodes_, ray.column(), ray.row());
    double lacking = 0;
    for (const double at : {ray.enter(), (ray.enter() + ray.leave()) / 2, ray.leave()}) {
      lacking = std::max(lacking, ray.lowest_in_sight(at) - height - ray.surface(heights, at));
    }
    if (lacking > 0) raise_to(lifts_[grid_.index(ray.column(), ray.row())], lacking);
  }

  const Terrain& grid_;
  std::vector<float> nodes_;  ///< Laid out like the terrain's data.
  std::vector<float> lifts_;  ///< At each cell's south-west node.
};

/// Each cell is served by the station that needs it lowest. The lower of two stations at every node
/// would not do, since a shadow may then stand between two nodes.
float node_in_sight(const Terrain& grid, std::span<const StationFloor> floors, int column,
                    int row) {
  const auto sum = [](const CellCorners& all) { return all[0] + all[1] + all[2] + all[3]; };
  float height = -HUGE_VALF;
  for (int corner = 0; corner < 4; ++corner) {
    const int west = column - corner % 2;
    const int south = row - corner / 2;
    if (west < 0 || south < 0 || west > grid.columns() - 2 || south > grid.rows() - 2) continue;
    CellCorners lowest = floors.front().corners(west, south);
    for (const StationFloor& floor : floors.subspan(1)) {
      lowest = std::ranges::min(lowest, floor.corners(west, south), {}, sum);
    }
    height = std::max(height, lowest[corner]);
  }
  return height < Terrain::kMissing / 2 ? height : NAN;
}

}  // namespace

Terrain raised_into_sight(const Terrain& floor, const Terrain& terrain, const Viewers& viewers) {
  Phase phase("finding what the radio sees", 2 * std::ssize(viewers.stations) * rays_over(terrain));
  std::vector<StationFloor> floors;
  floors.reserve(viewers.stations.size());
  for (const Vec3& station : viewers.stations) {
    floors.emplace_back(floor, terrain, station, viewers, phase);
  }
  const auto fill = [&](const Terrain::RowWriter& write) {
    parallel_for(terrain.rows(), 16, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      std::vector<float> heights;
      for (auto row = static_cast<int>(begin); row < end; ++row) {
        const ColumnRange stored = terrain.stored_columns(row);
        heights.clear();
        for (int column = stored.begin; column < stored.end; ++column) {
          heights.push_back(node_in_sight(terrain, floors, column, row));
        }
        write(stored.begin, row, heights);
      }
    });
  };
  return {terrain.columns(), terrain.rows(),     terrain.cell_x(),
          terrain.cell_y(),  terrain.corridor(), fill};
}

}  // namespace pathfront
