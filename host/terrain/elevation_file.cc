#include "host/terrain/elevation_file.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "host/io/gdal_session.h"
#include "host/io/phase.h"
#include "host/terrain/geoid.h"
#include "host/terrain/mosaic.h"
#include "host/terrain/raster_frame.h"
#include "host/terrain/vertical_reference.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr float kNoHeight = std::numeric_limits<float>::quiet_NaN();

bool is_missing(float height) { return std::isnan(height); }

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

/// Reads boxes of a mosaic tile by tile, each in its own unit and from its own datum.
class HeightReader {
 public:
  HeightReader(const Mosaic& mosaic, const ElevationOptions& options)
      : mosaic_(mosaic), options_(options) {}

  /// Metres above sea level, row by row as the files run. Boxes are best read in that order too.
  std::vector<float> read(const CellBox& window) {
    window_ = window;
    std::erase_if(open_,
                  [&](const auto& part) { return window.overlap(part.first->cells).empty(); });
    std::vector<float> heights;
    std::vector<float> layer;  // The tiles of one of the user's paths.
    for (auto part = mosaic_.parts.begin(); part != mosaic_.parts.end(); ++part) {
      if (const CellBox box = window_.overlap(part->cells); !box.empty()) {
        lay(read_part(*part, box), box, layer, [](float a, float b) { return std::max(a, b); });
      }
      const bool ends_layer =
          &*part == &mosaic_.parts.back() || part[1].tile.rank != part->tile.rank;
      if (ends_layer && !layer.empty()) {
        lay(std::exchange(layer, {}), window_, heights, [](float, float later) { return later; });
      }
    }
    heights.resize(window.size(), kNoHeight);
    return heights;
  }

  /// Whether any height was above the ellipsoid.
  bool has_converted() const { return least_geoid_ <= most_geoid_; }

  void add_warnings(std::vector<std::string>& warnings) const {
    warnings.insert(warnings.end(), remarks_.begin(), remarks_.end());
    if (voids_ > 0) {
      warnings.push_back(fmt::format(
          "{} cells hold a value such as -9999 that is no height, and count as missing", voids_));
    }
    if (least_geoid_ <= most_geoid_) {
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

 private:
  static constexpr float kSameHeight = 0.05F;

  struct OpenTile {
    std::shared_ptr<GDALDataset> raster;
    VerticalReference reference;
  };

  /// Opening can mean unpacking, so a tile that goes on below the box stays open for the next.
  OpenTile open(const Mosaic::Part& part) {
    constexpr std::size_t kMostOpen = 64;
    if (const auto found = open_.find(&part); found != open_.end()) return found->second;
    OpenTile tile{part.tile.open(), {}};
    tile.reference = vertical_reference_of(*tile.raster, options_);
    const bool goes_on = part.cells.row + part.cells.rows > window_.row + window_.rows;
    if (goes_on && open_.size() < kMostOpen) open_.emplace(&part, tile);
    return tile;
  }

  /// Puts the heights of `box` into those of the window; `choose` settles a cell that has both.
  void lay(std::vector<float> from, const CellBox& box, std::vector<float>& onto,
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

  std::vector<float> read_part(const Mosaic::Part& part, const CellBox& box) try {
    const auto [raster, reference] = open(part);
    GDALRasterBand& band = *raster->GetRasterBand(1);
    std::vector<float> heights = read_cells(
        *raster, {box.column - part.cells.column, box.row - part.cells.row, box.columns, box.rows});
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
  void subtract_geoid(const CellBox& box, std::vector<float>& heights) {
    if (!mosaic_.frame.placement) {
      remarks_.insert("its heights stay above the ellipsoid, since it has no place on the Earth");
      return;
    }
    const RasterAxis& x = mosaic_.frame.axes[0];
    const RasterAxis& y = mosaic_.frame.axes[1];
    const int step = std::clamp(static_cast<int>(1000 / std::max(x.cell, y.cell)), 1, 64);
    const CellBox lattice{0, 0, box.columns / step + 2, box.rows / step + 2};
    std::vector<double> geoid;
    lattice.for_each([&](int i, int j) {
      const auto node = [](const RasterAxis& axis, int cell) {
        return axis.reversed ? axis.nodes - 1.0 - cell : cell;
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
      const double height =
          std::lerp(along(down.quot), along(down.quot + 1), 1.0 * down.rem / step);
      heights[box.index(column, row)] -= static_cast<float>(height);
      least_geoid_ = std::min(least_geoid_, height);
      most_geoid_ = std::max(most_geoid_, height);
    });
  }

  const Mosaic& mosaic_;
  const ElevationOptions& options_;
  CellBox window_;  ///< The box that is being read.
  std::map<const Mosaic::Part*, OpenTile> open_;
  std::set<std::string> remarks_;
  std::int64_t voids_ = 0;
  float disagreement_ = 0;
  double least_geoid_ = HUGE_VAL;
  double most_geoid_ = -HUGE_VAL;
};

/// The nodes of an axis from `begin` up to `end`, as the first cell in the files' order and a
/// count.
std::pair<int, int> cells_of(const AxisCut& cut, int begin, int end) {
  return {cut.skipped + (cut.axis.reversed ? cut.axis.nodes - end : begin), end - begin};
}

/// The first node, from the west or the south, of some cells in the files' order.
int first_node_of(const AxisCut& cut, int cell, int count) {
  return cut.axis.reversed ? cut.axis.nodes - (cell - cut.skipped) - count : cell - cut.skipped;
}

/// Boxes of cells that cover a part of a map, in the files' order. A large part is read in bands,
/// which bounds the memory on the way and the wait for Ctrl-C.
std::vector<CellBox> bands_of(const MapPart& part) {
  constexpr std::size_t kMostCellsAtOnce = 1 << 24;
  constexpr int kBandRows = 512;  // Files' blocks are seldom higher, so each is unpacked once.
  const auto& [x, y] = part.window;
  const CellBox window{x.skipped, y.skipped, x.axis.nodes, y.axis.nodes};
  if (part.tiles.empty() && window.size() <= kMostCellsAtOnce) return {window};
  std::vector<CellBox> bands((window.row + window.rows - 1) / kBandRows + 1);
  for (int row = window.row; row < window.row + window.rows; ++row) {
    const ColumnRange nodes = part.tiles.empty()
                                  ? ColumnRange{0, window.columns}
                                  : part.tiles[first_node_of(y, row, 1) / Terrain::kTileSide];
    const auto [column, columns] = cells_of(x, nodes.begin, nodes.end);
    CellBox& band = bands[row / kBandRows];
    if (columns > 0) band = band.joined({column, row, columns, 1});
  }
  std::erase_if(bands, [](const CellBox& band) { return band.empty(); });
  return bands;
}

/// From the files' order to rows from the south-west.
void write_band(const RasterCut& window, const CellBox& band, std::span<float> heights,
                const Terrain::RowWriter& write) {
  const auto& [x, y] = window;
  for (int row = band.row; row < band.row + band.rows; ++row) {
    const std::span<float> line = heights.subspan(band.index(band.column, row), band.columns);
    if (x.axis.reversed) std::ranges::reverse(line);
    write(first_node_of(x, band.column, band.columns), first_node_of(y, row, 1), line);
  }
}

void fill_voids(const Mosaic& mosaic, double height, std::vector<float>& heights) {
  if (mosaic.parts.size() > 1 && !mosaic.left_out.empty() &&
      std::ranges::any_of(heights, is_missing)) {
    throw InputError("--nodata (terrain.nodata) could make up ground where a file is left out: " +
                     mosaic.left_out.front());
  }
  std::ranges::replace_if(heights, is_missing, static_cast<float>(height));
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

std::shared_ptr<const Georeference> georeference_of(const Placement& placement,
                                                    const RasterCut& cut) {
  const RasterAxis& x = cut[0].axis;
  const RasterAxis& y = cut[1].axis;
  const Vec3 first{1.0 * cut[0].first_node, 1.0 * cut[1].first_node, 0};
  bool on_earth = true;
  const auto locate = [&](Vec3 point) {
    const auto place = placement.place_of(first + Vec3{point.x / x.cell, point.y / y.cell, 0});
    on_earth = on_earth && place;
    return place.value_or(LatLon{});
  };
  auto georeference =
      std::make_shared<const Georeference>((x.nodes - 1) * x.cell, (y.nodes - 1) * y.cell, locate);
  return on_earth ? georeference : nullptr;
}

Map read_mosaic(const Mosaic& mosaic, const ElevationOptions& options) {
  const RasterFrame& frame = mosaic.frame;
  const MapPart wanted = choose_part(frame, options);
  const RasterAxis& x = wanted.window[0].axis;
  const RasterAxis& y = wanted.window[1].axis;

  Map map{.origin = {x.first, y.first, 0}, .warnings = frame.warnings, .corridor = wanted.corridor};
  if (frame.placement) map.georeference = georeference_of(*frame.placement, wanted.window);
  for (const Mosaic::Part& part : mosaic.parts) {
    if (part.tile.is_member) map.tiles.push_back(part.tile.path);
  }
  warn_of_left_out(mosaic.left_out, map.warnings);
  HeightReader reader(mosaic, options);
  bool has_heights = false;
  const auto fill = [&](const Terrain::RowWriter& write) {
    const std::vector<CellBox> bands = bands_of(wanted);
    Phase phase("reading the map", std::ssize(bands));
    for (const CellBox& band : bands) {
      std::vector<float> heights = reader.read(band);
      has_heights = has_heights || !std::ranges::all_of(heights, is_missing);
      if (options.nodata) fill_voids(mosaic, *options.nodata, heights);
      write_band(wanted.window, band, heights, write);
      phase.advance();
    }
  };
  map.terrain =
      std::make_shared<const Terrain>(x.nodes, y.nodes, x.cell, y.cell, wanted.tiles, fill);
  if (!has_heights) {
    throw InputError(frame.ends.empty() ? "none of its cells has a height"
                                        : "none of its cells around the flight has a height");
  }
  reader.add_warnings(map.warnings);
  if (map.georeference) map.crs = crs_name(mosaic.grid.crs, options);
  map.height_datum = reader.has_converted() ? "the WGS 84 ellipsoid, converted to sea level (EGM96)"
                                            : height_datum_name(mosaic.grid.crs, options);
  return map;
}

}  // namespace

Map read_elevation_file(const std::filesystem::path& file, const ElevationOptions& options) {
  return read_elevation_files({&file, 1}, options);
}

Map read_elevation_files(std::span<const std::filesystem::path> paths,
                         const ElevationOptions& options) {
  Map map;
  with_gdal([&] { map = read_mosaic(join_tiles(paths, options), options); });
  for (const std::filesystem::path& path : paths) {
    map.files.push_back((path.has_filename() ? path : path.parent_path()).filename().string());
  }
  return map;
}

}  // namespace pathfront
