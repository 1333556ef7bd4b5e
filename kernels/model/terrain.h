#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace pathfront {

/// The columns from `begin` up to, but without, `end`.
struct ColumnRange {
  int begin = 0;
  int end = 0;
};

/// A grid of ground heights. Node (0, 0) is the south-west one and lies at the origin. The ground
/// is bilinear between nodes, and outside the grid it is that of the nearest edge.
///
/// A *tiled* terrain stores only some square tiles of its grid, such as a corridor across a huge
/// map. All its other nodes are missing, and take no memory.
class Terrain {
 public:
  /// The stored height of a node without data. It is so high that it adds nothing to a threat sum.
  static constexpr float kMissing = 1e18F;
  /// Missing nodes stored past the last column and row, so that a vector load may overshoot.
  static constexpr int kPadding = 16;
  static constexpr int kStripWidth = 4;
  static constexpr int kTileSide = 128;

  /// Stores heights from a node eastwards, as far as the terrain has room for them. NaN marks a
  /// missing node. Several threads may write different nodes at once.
  using RowWriter = std::function<void(int column, int row, std::span<const float> heights)>;

  /// Takes at least 2 x 2 heights, row by row from the south. NaN marks a missing node.
  Terrain(int columns, int rows, double cell_x, double cell_y, std::span<const float> heights);
  /// Takes the heights that `fill` writes; other nodes are missing. It is tiled unless `corridor`
  /// is empty. That has a range for every `kTileSide` rows, which begins and ends where tiles do.
  Terrain(int columns, int rows, double cell_x, double cell_y, std::vector<ColumnRange> corridor,
          const std::function<void(const RowWriter&)>& fill);

  int columns() const { return columns_; }
  int rows() const { return rows_; }
  double cell_x() const { return cell_x_; }
  double cell_y() const { return cell_y_; }
  double width() const { return (columns_ - 1) * cell_x_; }
  double depth() const { return (rows_ - 1) * cell_y_; }
  /// The extremes over the nodes that have data; 0 if none has.
  double lowest() const { return lowest_; }
  double highest() const { return highest_; }
  /// Whether every node has data.
  bool complete() const { return complete_; }

  float node(int column, int row) const { return heights_.get()[index(column, row)]; }
  bool missing(int column, int row) const { return node(column, row) == kMissing; }

  /// The ground under a point, or nothing in a cell that has a missing corner.
  std::optional<double> ground(double x, double y) const;

  bool tiled() const { return tile_columns_ > 0; }
  /// As it was given to the constructor.
  const std::vector<ColumnRange>& corridor() const { return corridor_; }
  /// The nodes of a row that are stored. A pass over a whole map should visit only these.
  ColumnRange stored_columns(int row) const {
    return tiled() ? corridor_[row / kTileSide] : ColumnRange{0, columns_};
  }

  /// The padded rows, `stride()` floats apart. If it is tiled, they are the rows of one tile after
  /// another, each with a copy of the nodes to its east and north, so that no cell spans two tiles.
  std::span<const float> data() const {
    return {heights_.get(), static_cast<std::size_t>(stride_ * (stored_rows_ + kPadding))};
  }
  std::ptrdiff_t stride() const { return stride_; }
  /// Where a node is in `data()`. The tiles that are not stored share one of missing nodes.
  std::ptrdiff_t index(int column, int row) const {
    if (!tiled()) [[likely]] {
      return row * stride_ + column;
    }
    const float first_row = tile_table_.get()[row / kTileSide * tile_columns_ + column / kTileSide];
    return (static_cast<int>(first_row) + row % kTileSide) * stride_ + column % kTileSide;
  }
  /// For each tile, row by row from the south, its first row in `data()`. Empty unless it is tiled.
  std::span<const float> tile_table() const {
    return {tile_table_.get(), corridor_.size() * tile_columns_};
  }
  int tile_columns() const { return tile_columns_; }

  /// A second copy of the grid, laid out for reading small square patches. Each column starts a
  /// strip that is `kStripWidth` nodes wide and stored row by row, so a patch of that width is
  /// contiguous. The first strip ends at column 0. The strips are made at the first call, which any
  /// thread may make.
  std::span<const float> strips() const;
  std::ptrdiff_t strip_stride() const;
  std::size_t strip_floats() const { return strip_stride() * (columns_ + 2 * kStripWidth); }

  /// Another copy, also made at the first call: the south-west, south-east, north-west and
  /// north-east corners of each cell, with the cells row by row from the south.
  std::span<const float> cells() const;
  /// Its size. That is 0 if it is tiled, or has over 2^24 cells, which a float cannot count.
  std::size_t cell_floats() const {
    const std::size_t count = static_cast<std::size_t>(columns_ - 1) * (rows_ - 1);
    return !tiled() && count <= std::size_t{1} << 24 ? 4 * count : 0;
  }

 private:
  struct Copies;

  void lay_out_tiles();
  void write_row(int column, int row, std::span<const float> heights);
  void copy_tile_borders();
  void find_extremes();

  int columns_;
  int rows_;
  double cell_x_;
  double cell_y_;
  std::ptrdiff_t stride_;
  std::ptrdiff_t stored_rows_;
  int tile_columns_ = 0;
  std::vector<ColumnRange> corridor_;
  std::shared_ptr<float> tile_table_;
  double lowest_ = 0;
  double highest_ = 0;
  bool complete_ = true;
  std::shared_ptr<float> heights_;
  std::shared_ptr<Copies> copies_;
};

}  // namespace pathfront
