#include "kernels/model/terrain.h"

#include <fmt/core.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <mutex>
#include <new>
#include <utility>

#include "kernels/error.h"

namespace pathfront {
namespace {

/// The rows of a large map lie pages apart, so with small pages every one is a TLB miss.
std::shared_ptr<float> allocate_on_huge_pages(std::size_t count) {
  constexpr std::size_t kHugePage = std::size_t{2} << 20;
  const std::size_t alignment = count * sizeof(float) < kHugePage / 2 ? 64 : kHugePage;
  const std::size_t bytes = (count * sizeof(float) + alignment - 1) / alignment * alignment;
  void* memory = std::aligned_alloc(alignment, bytes);
  if (memory == nullptr) throw std::bad_alloc();
  if (alignment == kHugePage) madvise(memory, bytes, MADV_HUGEPAGE);  // Advice only: may fail.
  return {static_cast<float*>(memory), std::free};
}

/// Rounds up to an odd number of cache lines, so that addresses a stride apart fall into different
/// cache sets.
std::ptrdiff_t stride_for(std::ptrdiff_t floats) {
  constexpr std::ptrdiff_t kLine = 16;
  return ((floats + kLine - 1) / kLine | 1) * kLine;
}

/// Checks the count before anything is allocated for it.
int checked_columns(int columns, int rows, std::span<const float> heights) {
  if (columns < 2 || rows < 2 || std::ssize(heights) != std::ptrdiff_t{columns} * rows) {
    throw InputError(fmt::format("terrain needs at least 2 x 2 nodes; got {} heights for {} x {}",
                                 heights.size(), columns, rows));
  }
  return columns;
}

}  // namespace

struct Terrain::Copies {
  std::once_flag strips_made, cells_made;
  std::shared_ptr<float> strips, cells;
};

Terrain::Terrain(int columns, int rows, double cell_x, double cell_y,
                 std::span<const float> heights)
    : Terrain(checked_columns(columns, rows, heights), rows, cell_x, cell_y, {},
              [&](const RowWriter& write) {
                for (int row = 0; row < rows; ++row) {
                  write(0, row, heights.subspan(std::size_t{1} * row * columns, columns));
                }
              }) {}

Terrain::Terrain(int columns, int rows, double cell_x, double cell_y,
                 std::vector<ColumnRange> corridor,
                 const std::function<void(const RowWriter&)>& fill)
    : columns_(columns),
      rows_(rows),
      cell_x_(cell_x),
      cell_y_(cell_y),
      stride_(stride_for(std::ptrdiff_t{columns} + kPadding)),
      stored_rows_(rows),
      corridor_(std::move(corridor)),
      copies_(std::make_shared<Copies>()) {
  if (columns < 2 || rows < 2) {
    throw InputError(fmt::format("terrain needs at least 2 x 2 nodes; got {} x {}", columns, rows));
  }
  if (!(cell_x > 0 && cell_y > 0 && std::isfinite(cell_x + cell_y))) {
    throw InputError(fmt::format("terrain cells must have a size; got {} x {}", cell_x, cell_y));
  }
  if (!corridor_.empty()) lay_out_tiles();
  const std::ptrdiff_t count = stride_ * (stored_rows_ + kPadding);
  // The engines index nodes with 32 bits, and count columns and rows in floats.
  if (std::max<std::size_t>(count, tiled() ? 0 : strip_floats()) >
          std::numeric_limits<int>::max() ||
      std::max<std::ptrdiff_t>(columns, stored_rows_) >= 1 << 23) {
    throw InputError(fmt::format("terrain of {} x {} nodes is too large", columns, rows));
  }
  heights_ = allocate_on_huge_pages(count);
  std::fill_n(heights_.get(), count, kMissing);
  fill([this](int column, int row, std::span<const float> heights) {
    write_row(column, row, heights);
  });
  if (tiled()) copy_tile_borders();
  find_extremes();
}

void Terrain::lay_out_tiles() {
  const auto fits = [this](ColumnRange range) {
    return range.begin >= 0 && range.begin <= range.end && range.end <= columns_ &&
           range.begin % kTileSide == 0 && (range.end % kTileSide == 0 || range.end == columns_);
  };
  if (std::ssize(corridor_) != (rows_ - 1) / kTileSide + 1 ||
      !std::ranges::all_of(corridor_, fits)) {
    throw InputError("a terrain's corridor needs a range of whole tiles for each row of tiles");
  }
  tile_columns_ = (columns_ - 1) / kTileSide + 1;
  stride_ = kTileSide + 1;
  stored_rows_ = kTileSide + 1;  // The tile of missing nodes comes first.
  tile_table_ = allocate_on_huge_pages(corridor_.size() * tile_columns_ + 1);
  float* first_row = tile_table_.get();
  for (const ColumnRange& range : corridor_) {
    for (int column = 0; column < columns_; column += kTileSide) {
      const bool stored = column >= range.begin && column < range.end;
      *first_row++ = stored ? static_cast<float>(stored_rows_) : 0;
      stored_rows_ += stored ? kTileSide + 1 : 0;
    }
  }
  *first_row = 0;  // Padding: the CPU's gather also reads the float after the one it wants.
}

void Terrain::write_row(int column, int row, std::span<const float> heights) {
  const ColumnRange stored = stored_columns(row);
  const int end = std::min(stored.end, column + static_cast<int>(heights.size()));
  for (int first = std::max(column, stored.begin); first < end;) {
    const int count = std::min(end - first, kTileSide - first % kTileSide);
    std::ranges::transform(
        heights.subspan(first - column, count), heights_.get() + index(first, row),
        [](float height) { return std::abs(height) < kMissing ? height : kMissing; });
    first += count;
  }
}

void Terrain::copy_tile_borders() {
  const auto node_or_missing = [this](int column, int row) {
    return column < columns_ && row < rows_ ? node(column, row) : kMissing;
  };
  for (int south = 0; south < rows_; south += kTileSide) {
    const ColumnRange stored = stored_columns(south);
    for (int west = stored.begin; west < stored.end; west += kTileSide) {
      float* tile = heights_.get() + index(west, south);
      for (int i = 0; i <= kTileSide; ++i) {
        tile[i * stride_ + kTileSide] = node_or_missing(west + kTileSide, south + i);
        tile[kTileSide * stride_ + i] = node_or_missing(west + i, south + kTileSide);
      }
    }
  }
}

void Terrain::find_extremes() {
  // Each column of a tile has extremes of its own, so that the compiler can use vectors.
  std::array<float, kTileSide> lowest;
  std::array<float, kTileSide> highest;
  lowest.fill(kMissing);
  highest.fill(-kMissing);
  std::ptrdiff_t with_data = 0;
  for (int row = 0; row < rows_; ++row) {
    const ColumnRange stored = stored_columns(row);
    for (int first = stored.begin; first < stored.end; first += kTileSide) {
      const float* heights = heights_.get() + index(first, row);
      const int count = std::min(kTileSide, stored.end - first);
      int found = 0;
      for (int i = 0; i < count; ++i) {
        const float height = heights[i];
        const float known = height == kMissing ? -kMissing : height;
        lowest[i] = std::min(lowest[i], height);
        highest[i] = std::max(highest[i], known);
        found += height == kMissing ? 0 : 1;
      }
      with_data += found;
    }
  }
  complete_ = with_data == std::ptrdiff_t{columns_} * rows_;
  if (with_data == 0) return;
  lowest_ = std::ranges::min(lowest);
  highest_ = std::ranges::max(highest);
}

std::ptrdiff_t Terrain::strip_stride() const {
  return stride_for(kStripWidth * (std::ptrdiff_t{rows_} + kPadding));
}

std::span<const float> Terrain::strips() const {
  std::call_once(copies_->strips_made, [this] {
    copies_->strips = allocate_on_huge_pages(strip_floats());
    float* next = copies_->strips.get();
    for (int west = 1 - kStripWidth; west <= columns_ + kStripWidth; ++west) {
      float* const end = next + strip_stride();
      for (int row = 0; row < rows_; ++row) {
        for (int i = 0; i < kStripWidth; ++i)
          *next++ = west + i < 0 ? kMissing : node(west + i, row);
      }
      next = std::fill_n(next, end - next, kMissing);
    }
  });
  return {copies_->strips.get(), strip_floats()};
}

std::span<const float> Terrain::cells() const {
  const std::size_t floats = cell_floats();
  if (floats == 0) return {};
  std::call_once(copies_->cells_made, [this, floats] {
    copies_->cells = allocate_on_huge_pages(floats);
    float* next = copies_->cells.get();
    for (int row = 0; row + 1 < rows_; ++row) {
      for (int column = 0; column + 1 < columns_; ++column) {
        for (int corner = 0; corner < 4; ++corner) {
          *next++ = node(column + corner % 2, row + corner / 2);
        }
      }
    }
  });
  return {copies_->cells.get(), floats};
}

std::optional<double> Terrain::ground(double x, double y) const {
  const double u = std::clamp(x / cell_x_, 0.0, columns_ - 1.0);
  const double v = std::clamp(y / cell_y_, 0.0, rows_ - 1.0);
  const int column = std::min(static_cast<int>(u), columns_ - 2);
  const int row = std::min(static_cast<int>(v), rows_ - 2);
  const double south_west = node(column, row);
  const double south_east = node(column + 1, row);
  const double north_west = node(column, row + 1);
  const double north_east = node(column + 1, row + 1);
  if (std::max({south_west, south_east, north_west, north_east}) == kMissing) return std::nullopt;
  const double south = south_west + (u - column) * (south_east - south_west);
  const double north = north_west + (u - column) * (north_east - north_west);
  return south + (v - row) * (north - south);
}

}  // namespace pathfront
