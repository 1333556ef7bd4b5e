#include "host/terrain/height_reader.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <utility>

#include "host/terrain/geoid.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr float kNoHeight = std::numeric_limits<float>::quiet_NaN();
constexpr float kSameHeight = 0.05F;

/// Converts to metres upwards. Files often lose their nodata tag, so the usual marks for a void,
/// and heights that no ground has, become NaN as well; returns how many did.
std::int64_t convert_heights(GDALRasterBand& band, const VerticalReference& reference,
                             std::vector<float>& values) {
  constexpr float kBeyondAnyGround = 30'000;
  const double unit = reference.downwards ? -reference.unit : reference.unit;
  const double scale = band.GetScale() * unit;
  const double offset = band.GetOffset() * unit;
  std::int64_t voids = 0;
  for (float& value : values) {
    const auto height = static_cast<float>(value * scale + offset);
    const int signs_of_void = int{std::abs(height) >= kBeyondAnyGround} + int{value == -9999} +
                              int{value == -32767} + int{value == -32768};
    voids += std::min(signs_of_void, 1);
    value = signs_of_void > 0 ? kNoHeight : height;
  }
  return voids;
}

}  // namespace

std::vector<float> HeightReader::read(const CellBox& window) {
  window_ = window;
  std::erase_if(open_, [&](const auto& part) {
    return window.overlap(part.first->cells.thinned(step_)).empty();
  });
  std::vector<float> heights;
  std::vector<float> layer;  // The tiles of one of the user's paths.
  for (auto part = mosaic_.parts.begin(); part != mosaic_.parts.end(); ++part) {
    if (const CellBox box = window_.overlap(part->cells.thinned(step_)); !box.empty()) {
      lay(read_part(*part, box), box, layer, [](float a, float b) { return std::max(a, b); });
    }
    const bool ends_layer = &*part == &mosaic_.parts.back() || part[1].tile.rank != part->tile.rank;
    if (ends_layer && !layer.empty()) {
      lay(std::exchange(layer, {}), window_, heights, [](float, float later) { return later; });
    }
  }
  heights.resize(window.size(), kNoHeight);
  return heights;
}

void HeightReader::add_warnings(std::vector<std::string>& warnings) const {
  warnings.insert(warnings.end(), remarks_.begin(), remarks_.end());
  if (voids_ > 0) {
    warnings.push_back(fmt::format(
        "{} cells hold a value such as -9999 that is no height, and count as missing", voids_));
  }
  if (has_converted()) {
    warnings.push_back(fmt::format(
        "its heights are above the ellipsoid, and were converted to sea level through the EGM96 "
        "geoid, which adds {:.1f} to {:.1f} m",
        -most_geoid_, -least_geoid_));
  }
  if (disagreement_ > kSameHeight) {
    warnings.push_back(fmt::format(
        "tiles overlap and differ by up to {:.1f} m; the path given last counts there, and "
        "within a folder or an archive the higher tile",
        disagreement_));
  }
}

/// Opening can mean unpacking, so a tile that goes on below the box stays open for the next.
HeightReader::OpenTile HeightReader::open(const Mosaic::Part& part) {
  constexpr std::size_t kMostOpen = 64;
  if (const auto found = open_.find(&part); found != open_.end()) return found->second;
  OpenTile tile{part.tile.open(), {}};
  tile.reference = vertical_reference_of(*tile.raster, options_);
  const bool goes_on = part.cells.row + part.cells.rows > (window_.row + window_.rows) * step_;
  if (goes_on && open_.size() < kMostOpen) open_.emplace(&part, tile);
  return tile;
}

/// Puts the heights of `box` into those of the window; `choose` settles a cell that has both.
void HeightReader::lay(std::vector<float> from, const CellBox& box, std::vector<float>& onto,
                       float (*choose)(float earlier, float later)) {
  if (onto.empty() && box == window_) return onto.swap(from);
  onto.resize(window_.size(), kNoHeight);
  box.for_each([&](int column, int row) {
    const float height = from[box.index(column, row)];
    float& cell = onto[window_.index(column, row)];
    if (is_missing(height)) return;
    if (!is_missing(cell)) disagreement_ = std::max(disagreement_, std::abs(cell - height));
    cell = is_missing(cell) ? height : choose(cell, height);
  });
}

std::vector<float> HeightReader::read_part(const Mosaic::Part& part, const CellBox& box) try {
  const auto [raster, reference] = open(part);
  GDALRasterBand& band = *raster->GetRasterBand(1);
  const CellBox cells{box.column * step_ - part.cells.column, box.row * step_ - part.cells.row,
                      box.columns, box.rows};
  std::vector<float> heights =
      step_ == 1 ? read_cells(*raster, cells) : read_thinned_cells(*raster, cells, step_);
  voids_ += convert_heights(band, reference, heights);
  if (reference.ellipsoidal) subtract_geoid(box, heights);
  if (reference.downwards) {
    remarks_.insert("it holds depths, which were negated; water above that ground is not in it");
  }
  if (band.GetColorTable() != nullptr || band.GetColorInterpretation() == GCI_PaletteIndex) {
    remarks_.insert(
        "it is a picture with a palette, so its values may be the numbers of colours and not "
        "heights");
  }
  band.FlushCache();
  return heights;
} catch (const InputError& error) {
  if (mosaic_.parts.size() == 1 && !part.tile.is_member) throw;
  throw InputError(fmt::format("tile {}: {}", part.tile.name, error.what()));
}

/// The geoid is smooth, so it is looked up about every kilometre and interpolated between.
void HeightReader::subtract_geoid(const CellBox& box, std::vector<float>& heights) {
  if (!mosaic_.frame.placement) {
    remarks_.insert("its heights stay above the ellipsoid, since it has no place on the Earth");
    return;
  }
  const RasterAxis& x = mosaic_.frame.axes[0];
  const RasterAxis& y = mosaic_.frame.axes[1];
  const int step = std::clamp(static_cast<int>(1000 / std::max(x.cell, y.cell) / step_), 1, 64);
  const CellBox lattice{0, 0, box.columns / step + 2, box.rows / step + 2};
  std::vector<double> geoid;
  lattice.for_each([&](int i, int j) {
    const auto node = [this](const RasterAxis& axis, int cell) {
      return axis.reversed ? axis.nodes - 1.0 - cell * step_ : cell * step_;
    };
    const std::optional<LatLon> place = mosaic_.frame.placement->place_of(
        {node(x, box.column + i * step), node(y, box.row + j * step), 0});
    geoid.push_back(place && std::abs(place->latitude) <= 90 ? geoid_height(*place) : NAN);
  });
  box.for_each([&](int column, int row) {
    const std::div_t across = std::div(column - box.column, step);
    const std::div_t down = std::div(row - box.row, step);
    const auto along = [&](int j) {
      const std::size_t first = lattice.index(across.quot, j);
      return std::lerp(geoid[first], geoid[first + 1], 1.0 * across.rem / step);
    };
    const double height = std::lerp(along(down.quot), along(down.quot + 1), 1.0 * down.rem / step);
    heights[box.index(column, row)] -= static_cast<float>(height);
    least_geoid_ = std::min(least_geoid_, height);
    most_geoid_ = std::max(most_geoid_, height);
  });
}

void warn_of_left_out(const std::vector<std::string>& left_out,
                      std::vector<std::string>& warnings) {
  constexpr std::size_t kMostNamed = 10;
  for (std::size_t i = 0; i < std::min(left_out.size(), kMostNamed); ++i) {
    warnings.push_back("left out of the map is " + left_out[i]);
  }
  if (left_out.size() > kMostNamed) {
    warnings.push_back(fmt::format("so are {} more files", left_out.size() - kMostNamed));
  }
}

}  // namespace pathfront
