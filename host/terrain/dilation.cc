// A few rectangles cover the disc, so the maximum of their dilations bounds the disc's. Dilating by
// a rectangle is separable: along any line parallel to x the bilinear ground is a weighted mean of
// two rows, so it stays under the same mean of those rows dilated; likewise in y. That leaves one
// dimension, which `RaisedProfile` solves.

#include "host/terrain/dilation.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>
#include <vector>

#include "host/io/phase.h"
#include "host/terrain/raster_cells.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// Missing data is infinitely high here, and so spreads like a peak.
constexpr float kVoidHeight = std::numeric_limits<float>::infinity();

/// The nodes beyond the reach that a raised height depends on.
constexpr int kApron = 2;

/// Raises a piecewise linear profile over the highest ground within `reach` cells. Its loops have
/// no branches, so that the compiler can use vectors.
class RaisedProfile {
 public:
  RaisedProfile(int nodes, double reach)
      : nodes_(nodes),
        whole_(static_cast<int>(std::min<double>(reach, nodes))),
        part_(reach < nodes ? reach - whole_ : 0),
        ground_(nodes + 2 * (whole_ + kApron)),
        running_(ground_.size()),
        highest_(nodes),
        bulges_(nodes + 1) {}

  void raise(const float* heights, float* raised) {
    const auto first = ground_.begin() + whole_ + kApron;
    std::fill(ground_.begin(), first, heights[0]);
    std::fill(std::copy_n(heights, nodes_, first), ground_.end(), heights[nodes_ - 1]);
    find_highest_nodes();
    const Beyond ahead = beyond(1, part_);
    const Beyond behind = beyond(-1, part_);
    for (int node = 0; node < nodes_; ++node) {
      highest_[node] = larger(highest_node(node), larger(ahead.at(node), behind.at(node)));
    }
    if (part_ > 0) find_bulges();
    for (int node = 0; node < nodes_; ++node) {
      const double height = highest_[node] + larger(bulges_[node], bulges_[node + 1]);
      // Rounding to float must not lower it.
      raised[node] = static_cast<float>(height + std::abs(height) * 0x1p-23);
    }
  }

 private:
  /// `first` if the other is NaN, as arithmetic on missing data can give.
  static double larger(double first, double other) { return other > first ? other : first; }

  /// For each node, the highest ground over a fraction of a cell from an edge outwards.
  struct Beyond {
    const double* edge;
    const double* next;
    double fraction;

    double at(int node) const {
      return larger(edge[node], edge[node] * (1 - fraction) + next[node] * fraction);
    }
  };

  /// A running maximum over 2 × `whole_` + 1 nodes, by doubling.
  void find_highest_nodes() {
    const int width = 2 * whole_ + 1;
    if (width == 1) running_ = ground_;
    const double* from = ground_.data();
    for (int covered = 1; covered < width; from = running_.data()) {
      const int step = std::min(covered, width - covered);
      covered += step;
      const std::ptrdiff_t count = std::ssize(ground_) - covered + 1;
      for (std::ptrdiff_t i = 0; i < count; ++i) running_[i] = larger(from[i], from[i + step]);
    }
  }
  double highest_node(int node) const { return running_[node + kApron]; }

  /// Over `cells`, fewer than 2, past the last whole node within reach to a side.
  Beyond beyond(std::ptrdiff_t side, double cells) const {
    const double* edge = &ground_[whole_ + kApron] + side * (whole_ + (cells > 1 ? 1 : 0));
    return {edge, edge + side, cells > 1 ? cells - 1 : cells};
  }

  /// How far the dilated profile rises above its chord across the cell before each node. The
  /// profile is convex except where a node enters or leaves the reach, so only those two places are
  /// checked.
  void find_bulges() {
    const Beyond ahead = beyond(1, 2 * part_);
    const Beyond behind = beyond(-1, 2 * part_);
    const double part = part_;
    for (int node = 1; node < nodes_; ++node) {
      const double left = highest_[node - 1];
      const double right = highest_[node];
      const double early = larger(highest_node(node - 1), ahead.at(node - 1));
      const double late = larger(highest_node(node), behind.at(node));
      bulges_[node] = larger(larger(0, early - left - part * (right - left)),
                             late - right - part * (left - right));
    }
  }

  int nodes_;
  int whole_;
  double part_;
  std::vector<double> ground_;  ///< With its end heights repeated to either side.
  std::vector<double> running_;
  std::vector<double> highest_;  ///< Within reach of each node.
  std::vector<double> bulges_;
};

/// Raises each row of `heights`, and returns the results as columns.
void raise_and_transpose(const std::vector<float>& heights, int columns, double reach,
                         std::vector<float>& raised) {
  constexpr std::ptrdiff_t kRowsAtOnce = 16;  // They fill a cache line of each column.
  const std::ptrdiff_t rows = std::ssize(heights) / columns;
  RaisedProfile profile(columns, reach);
  std::vector<float> lines(kRowsAtOnce * columns);
  raised.resize(heights.size());
  for (std::ptrdiff_t first = 0; first < rows; first += kRowsAtOnce) {
    const std::ptrdiff_t count = std::min(kRowsAtOnce, rows - first);
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      profile.raise(&heights[(first + i) * columns], &lines[i * columns]);
    }
    for (std::ptrdiff_t column = 0; column < columns; ++column) {
      for (std::ptrdiff_t i = 0; i < count; ++i) {
        raised[column * rows + first + i] = lines[i * columns + column];
      }
    }
  }
}

/// Dilates a terrain block by block, each with the nodes around it that it depends on.
class BlockDilation {
 public:
  BlockDilation(const Terrain& terrain, double margin) : terrain_(terrain), margin_(margin) {}

  /// Blocks that cover the stored nodes. They grow with the margin, so that overlaps stay small.
  std::vector<CellBox> blocks() const {
    constexpr int kTile = Terrain::kTileSide;
    const int side =
        kTile * (2 + std::max(apron(terrain_.cell_x()), apron(terrain_.cell_y())) / 32);
    std::vector<CellBox> blocks;
    for (int south = 0; south < terrain_.rows(); south += side) {
      CellBox band;
      for (int row = south; row < std::min(south + side, terrain_.rows()); row += kTile) {
        const auto [begin, end] = terrain_.stored_columns(row);
        if (begin < end) band = band.joined(whole_map().overlap({begin, row, end - begin, kTile}));
      }
      for (int west = band.column; west < band.column + band.columns; west += side) {
        blocks.push_back(band.overlap({west, south, side, side}));
      }
    }
    return blocks;
  }

  void dilate(const CellBox& block, const Terrain::RowWriter& write) {
    const int east = apron(terrain_.cell_x());
    const int north = apron(terrain_.cell_y());
    const CellBox box = whole_map().overlap(
        {block.column - east, block.row - north, block.columns + 2 * east, block.rows + 2 * north});
    ground_.resize(box.size());
    box.for_each([&](int column, int row) {
      const float height = terrain_.node(column, row);
      ground_[box.index(column, row)] = height == Terrain::kMissing ? kVoidHeight : height;
    });
    // The corners of n rectangles reach sqrt(1 + 1/n) margins out.
    const int rectangles = margin_ < std::min(terrain_.cell_x(), terrain_.cell_y()) ? 2 : 6;
    floor_ = ground_;
    for (int i = 0; i < rectangles; ++i) {
      const double half_x = margin_ * std::sqrt(1.0 * (rectangles - i) / rectangles);
      const double half_y = margin_ * std::sqrt((i + 1.0) / rectangles);
      raise_and_transpose(ground_, box.columns, half_x / terrain_.cell_x(), transposed_);
      raise_and_transpose(transposed_, box.rows, half_y / terrain_.cell_y(), raised_);
      std::ranges::transform(floor_, raised_, floor_.begin(),
                             [](float a, float b) { return std::max(a, b); });
    }
    for (int row = block.row; row < block.row + block.rows; ++row) {
      write(block.column, row, std::span(&floor_[box.index(block.column, row)], block.columns));
    }
  }

 private:
  CellBox whole_map() const { return {0, 0, terrain_.columns(), terrain_.rows()}; }
  int apron(double cell) const {
    const int longest = std::max(terrain_.columns(), terrain_.rows());
    return static_cast<int>(std::min<double>(margin_ / cell, longest)) + kApron;
  }

  const Terrain& terrain_;
  double margin_;
  std::vector<float> ground_, transposed_, raised_, floor_;
};

}  // namespace

Terrain dilate_terrain(const Terrain& terrain, double margin) {
  const auto fill = [&](const Terrain::RowWriter& write) {
    const std::vector<CellBox> blocks = BlockDilation(terrain, margin).blocks();
    Phase phase("raising the map by the margin", std::ssize(blocks));
    parallel_for(std::ssize(blocks), 1, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      BlockDilation dilation(terrain, margin);
      for (std::ptrdiff_t i = begin; i < end; ++i) {
        dilation.dilate(blocks[i], write);
        phase.advance();
      }
    });
  };
  return {terrain.columns(), terrain.rows(),     terrain.cell_x(),
          terrain.cell_y(),  terrain.corridor(), fill};
}

}  // namespace pathfront
