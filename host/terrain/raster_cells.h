#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

class GDALDataset;

// For use inside `with_gdal` only.

namespace pathfront {

/// A rectangle of a raster's cells, counted as the file stores them.
struct CellBox {
  int column = 0;
  int row = 0;
  int columns = 0;
  int rows = 0;

  bool empty() const { return columns <= 0 || rows <= 0; }
  std::size_t size() const { return static_cast<std::size_t>(columns) * rows; }
  /// Where a cell of the raster is in a list of this box's cells, row by row.
  std::size_t index(int at_column, int at_row) const {
    return static_cast<std::size_t>(at_row - row) * columns + (at_column - column);
  }
  CellBox overlap(const CellBox& other) const {
    const int left = std::max(column, other.column);
    const int top = std::max(row, other.row);
    return {left, top, std::min(column + columns, other.column + other.columns) - left,
            std::min(row + rows, other.row + other.rows) - top};
  }
  /// The box around both.
  CellBox joined(const CellBox& other) const {
    if (empty()) return other;
    const int left = std::min(column, other.column);
    const int top = std::min(row, other.row);
    return {left, top, std::max(column + columns, other.column + other.columns) - left,
            std::max(row + rows, other.row + other.rows) - top};
  }
  /// Those of its cells whose column and row are multiples of `step`, counted in such steps.
  CellBox thinned(int step) const {
    const auto steps = [step](int cells) { return (cells + step - 1) / step; };
    return {steps(column), steps(row), steps(column + columns) - steps(column),
            steps(row + rows) - steps(row)};
  }
  bool operator==(const CellBox&) const = default;

  /// Calls `visit(column, row)` for each cell, row by row.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int y = row; y < row + rows; ++y) {
      for (int x = column; x < column + columns; ++x) visit(x, y);
    }
  }
};

/// The stored values of a band, row by row, with NaN where there is no data: under the
/// nodata value or a mask, and in the gaps of a mosaic, which GDAL itself reads as 0.
/// Throws `InputError`.
std::vector<float> read_cells(GDALDataset& raster, const CellBox& box, int band = 1);

/// The same for `box.columns` by `box.rows` cells that are `step` apart, the first being at the
/// box's corner. It is for drawing only: the values may come from the file's overviews, and where
/// GDAL cannot tell a gap from 0, both are NaN.
std::vector<float> read_thinned_cells(GDALDataset& raster, const CellBox& box, int step);

}  // namespace pathfront
