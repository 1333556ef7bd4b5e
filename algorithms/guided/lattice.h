#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/model/terrain.h"
#include "kernels/model/vec3.h"

namespace pathfront::guided {

struct Node {
  int column = 0;
  int row = 0;
};

/// A grid of nodes over a map, `stride` of its cells apart, with a value at each. A stride that is
/// a power of two puts them on the map's own nodes, where its passes and gaps are. Values are
/// stored in tiles, which are allocated when first written.
template <class Value>
class Lattice {
 public:
  Lattice(const Terrain& terrain, double stride, Value blank)
      : step_x_(stride * terrain.cell_x()),
        step_y_(stride * terrain.cell_y()),
        offset_{2e-3 * terrain.cell_x(), 1.3e-3 * terrain.cell_y(), 0},
        columns_(static_cast<int>((terrain.columns() - 1) / stride) + 1),
        rows_(static_cast<int>((terrain.rows() - 1) / stride) + 1),
        blank_(blank),
        tiles_(static_cast<std::size_t>(columns_ / kTile + 1) * (rows_ / kTile + 1)) {}

  double spacing() const { return std::sqrt(step_x_ * step_y_); }
  double shorter_step() const { return std::min(step_x_, step_y_); }
  double longer_step() const { return std::max(step_x_, step_y_); }
  bool holds(Node node) const {
    return node.column >= 0 && node.column < columns_ && node.row >= 0 && node.row < rows_;
  }
  Vec3 place(Node node) const {
    return offset_ + Vec3{node.column * step_x_, node.row * step_y_, 0};
  }
  Node nearest(Vec3 place) const {
    return {std::clamp(static_cast<int>(std::lround(place.x / step_x_)), 0, columns_ - 1),
            std::clamp(static_cast<int>(std::lround(place.y / step_y_)), 0, rows_ - 1)};
  }

  Value& operator[](Node node) {
    std::vector<Value>& tile = tiles_[tile_of(node)];
    if (tile.empty()) tile.assign(std::size_t{kTile} * kTile, blank_);
    return tile[within_tile(node)];
  }
  Value at(Node node) const {
    const std::vector<Value>& tile = tiles_[tile_of(node)];
    return tile.empty() ? blank_ : tile[within_tile(node)];
  }

  /// Calls `visit(node)` on every `skip`th node each way within `radius` of a place.
  template <class Visit>
  void for_each_near(Vec3 centre, double radius, int skip, const Visit& visit) const {
    const Node first = nearest(centre - Vec3{radius, radius, 0});
    const Node last = nearest(centre + Vec3{radius, radius, 0});
    for (int row = first.row; row <= last.row; row += skip) {
      for (int column = first.column; column <= last.column; column += skip) {
        if (horizontal_norm(place({column, row}) - centre) <= radius) visit(Node{column, row});
      }
    }
  }

 private:
  static constexpr int kTile = 32;

  int tile_of(Node node) const {
    return node.row / kTile * (columns_ / kTile + 1) + node.column / kTile;
  }
  static int within_tile(Node node) { return node.row % kTile * kTile + node.column % kTile; }

  double step_x_;
  double step_y_;
  Vec3 offset_;  ///< Keeps legs off the lines between cells, where rounding decides the cell.
  int columns_;
  int rows_;
  Value blank_;
  std::vector<std::vector<Value>> tiles_;
};

}  // namespace pathfront::guided
