#include "host/terrain/layer_file.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "host/io/gdal_session.h"
#include "host/io/phase.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/terrain/raster_cells.h"
#include "host/terrain/tiles.h"

namespace pathfront {
namespace {

/// Where the nodes of a map lie in a raster: at a column and a row that count from the outer corner
/// of its first cell.
class RasterLocator {
 public:
  RasterLocator(const RasterGrid& grid, const Map& map, const LayerOptions& options) : map_(map) {
    const GeoTransform transform = transform_of(grid, options);
    const OGRSpatialReference crs = crs_of(grid, options);
    const bool geographic = !crs.IsEmpty() && crs.IsGeographic() != 0;
    if (GeoTransform copy = transform; GDALInvGeoTransform(copy.data(), to_cell_.data()) == 0) {
      throw InputError("its cells have no size");
    }
    if (!map.georeference) {
      if (!geographic || options.extent) return;
      throw InputError(fmt::format(
          "it is in degrees, but the map has no place on the Earth; give {}.extent in the "
          "scenario's coordinates",
          options.key));
    }
    if (const auto to_degrees = crs.IsEmpty() ? nullptr : to_wgs84(crs).transformation) {
      from_degrees_.reset(to_degrees->GetInverse(), OGRCoordinateTransformation::DestroyCT);
    }
    if (!from_degrees_) {
      throw InputError(fmt::format(
          "it has no coordinate system that places it on the Earth; give one as {}.crs, such as "
          "EPSG:4326",
          options.key));
    }
    if (geographic) {
      const double units = radians(360) / crs.GetAngularUnits();
      turn_ = {units * to_cell_[1], units * to_cell_[4], 0};
    }
  }

  /// NaN where the raster's projection is undefined.
  Vec3 cell_at(int column, int row) const {
    const Vec3 node{column * map_.terrain->cell_x(), row * map_.terrain->cell_y(), 0};
    Vec3 point = node + map_.origin;
    if (from_degrees_) {
      const LatLon place = map_.georeference->to_lat_lon(node);
      point = {place.longitude, place.latitude, 0};
      if (from_degrees_->Transform(1, &point.x, &point.y) == 0) return {NAN, NAN, 0};
    }
    const GeoTransform& t = to_cell_;
    return {t[0] + point.x * t[1] + point.y * t[2], t[3] + point.x * t[4] + point.y * t[5], 0};
  }

  /// Of the places that are whole turns of longitude from `cell`, the nearest to `target`.
  Vec3 nearest_copy(Vec3 cell, Vec3 target) const {
    const double squared = dot(turn_, turn_);
    return squared > 0 ? cell + std::round(dot(target - cell, turn_) / squared) * turn_ : cell;
  }

 private:
  static OGRSpatialReference crs_of(const RasterGrid& grid, const LayerOptions& options) try {
    return stated_crs(grid.crs, {.crs = options.crs});
  } catch (const InputError&) {
    throw InputError(fmt::format("{}.crs is no coordinate system, such as EPSG:4326; got '{}'",
                                 options.key, excerpt(options.crs.value_or(""))));
  }

  static GeoTransform transform_of(const RasterGrid& grid, const LayerOptions& options) {
    if (options.extent) {
      const auto [west, south, east, north] = *options.extent;
      return {west, (east - west) / grid.columns, 0, north, 0, (south - north) / grid.rows};
    }
    if (grid.transform) return *grid.transform;
    throw InputError(fmt::format(
        "it does not say where its cells are; give {}.extent = [west, south, east, north]",
        options.key));
  }

  const Map& map_;
  GeoTransform to_cell_{};
  std::shared_ptr<OGRCoordinateTransformation> from_degrees_;  ///< Null if the map has no place.
  Vec3 turn_;  ///< The cells in 360 degrees of longitude; 0 for a projected raster.
};

/// The part of one axis of a raster that a node stands for, in cells.
struct CellSpan {
  /// An overlap under this fraction of the span comes from rounding, and does not count.
  static constexpr double kSliver = 2e-3;

  /// It is cut to the raster. It is empty if its middle, the node, is beyond that.
  CellSpan(double middle, double size, int cells) {
    const double sliver = kSliver * size;
    if (!(middle >= -sliver && middle <= cells + sliver && size > 0)) return;
    low = std::max(middle - size / 2, 0.0);
    high = std::min<double>(middle + size / 2, cells);
    first = std::min(static_cast<int>(low + std::min(sliver, 0.1)), cells - 1);
    count = std::max(static_cast<int>(std::ceil(high - std::min(sliver, 0.1))) - first, 1);
  }
  double overlap(int cell) const { return std::min(high, cell + 1.0) - std::max(low, 1.0 * cell); }

  double low = 0;
  double high = 0;
  int first = 0;
  int count = 0;
};

struct NodeFootprint {
  int column, row;  ///< Of the node.
  CellSpan across, down;

  CellBox cells() const { return {across.first, down.first, across.count, down.count}; }
};

class LayerResampler {
 public:
  LayerResampler(GDALDataset& raster, const Map& map, const LayerOptions& options)
      : raster_(raster),
        map_(map),
        options_(options),
        locator_(grid_of(raster), map, options),
        band_(options.band.value_or(1)),
        scale_(raster.GetRasterBand(band_)->GetScale() * options.scale),
        offset_(raster.GetRasterBand(band_)->GetOffset() * options.scale + options.offset) {}

  void fill(const Terrain::RowWriter& write) {
    const Terrain& terrain = *map_.terrain;
    Phase phase("reading a layer", (terrain.rows() + kBlock - 1) / kBlock);
    for (int row = 0; row < terrain.rows(); row += kBlock) {
      const ColumnRange stored = terrain.stored_columns(row);
      for (int column = stored.begin; column < stored.end; column += kBlock) {
        fill_block({column, row, std::min(kBlock, stored.end - column),
                    std::min(kBlock, terrain.rows() - row)},
                   write);
      }
      phase.advance();
    }
    if (covered_ == 0) throw InputError("it lies wholly beside the map");
    if (lacking_ == 0) return;
    throw InputError(fmt::format(
        "it has no value at {} of the map's nodes, as at {}; say what those count as, with "
        "--set '{}.missing={}'",
        lacking_, first_lacking_, options_.key, options_.missing_form));
  }

 private:
  /// Nodes are placed exactly at the corners of blocks with this side, and interpolated within.
  static constexpr int kBlock = 16;
  static_assert(Terrain::kTileSide % kBlock == 0);

  /// Those of the nodes in a block that have ground.
  std::vector<NodeFootprint> footprints_in(const CellBox& block) const {
    const int columns = raster_.GetRasterXSize();
    const int rows = raster_.GetRasterYSize();
    const Vec3 corner = locator_.cell_at(block.column, block.row);
    const auto from_corner = [&](int east, int north) {
      const Vec3 cell = locator_.cell_at(block.column + east, block.row + north);
      return locator_.nearest_copy(cell, corner) - corner;
    };
    const Vec3 east = (1.0 / block.columns) * from_corner(block.columns, 0);
    const Vec3 north = (1.0 / block.rows) * from_corner(0, block.rows);
    const Vec3 twist =
        (1.0 / block.columns / block.rows) *
        (from_corner(block.columns, block.rows) - block.columns * east - block.rows * north);
    const Vec3 size{std::hypot(east.x, north.x), std::hypot(east.y, north.y), 0};

    std::vector<NodeFootprint> footprints;
    footprints.reserve(block.size());
    block.for_each([&](int column, int row) {
      if (map_.terrain->missing(column, row)) return;
      const double i = column - block.column;
      const double j = row - block.row;
      const Vec3 cell = locator_.nearest_copy(corner + i * east + j * north + i * j * twist,
                                              {columns / 2.0, rows / 2.0, 0});
      footprints.push_back({column, row, {cell.x, size.x, columns}, {cell.y, size.y, rows}});
    });
    return footprints;
  }

  void fill_block(const CellBox& block, const Terrain::RowWriter& write) {
    const std::vector<NodeFootprint> footprints = footprints_in(block);
    CellBox window;
    for (const NodeFootprint& footprint : footprints) {
      if (!footprint.cells().empty()) window = window.joined(footprint.cells());
    }
    if (static_cast<double>(window.size()) > size_limits::kLayerCellsANode * kBlock * kBlock) {
      throw InputError(
          fmt::format("over {:.0f} of its cells lie on one of the map; make it coarser",
                      size_limits::kLayerCellsANode));
    }
    const std::vector<float> cells =
        window.empty() ? std::vector<float>() : read_cells(raster_, window, band_);
    for (const NodeFootprint& footprint : footprints) {
      const std::optional<double> mean =
          footprint.cells().empty() ? options_.missing : mean_over(footprint, window, cells);
      if (!mean && lacking_++ == 0) first_lacking_ = place_of(footprint);
      const auto value = static_cast<float>(mean.value_or(NAN));
      write(footprint.column, footprint.row, {&value, 1});
    }
  }

  std::optional<double> mean_over(const NodeFootprint& footprint, const CellBox& window,
                                  const std::vector<float>& cells) {
    ++covered_;
    double sum = 0;
    double area = 0;
    footprint.cells().for_each([&](int column, int row) {
      const float stored = cells[window.index(column, row)];
      double value = stored * scale_ + offset_;
      if (is_void_mark(stored)) value = options_.missing.value_or(NAN);
      if (std::abs(value) > kLargest) {
        throw InputError(fmt::format("it has the value {:g} at {}; values must be within {:g} of 0",
                                     value, place_of(footprint), kLargest));
      }
      const double weight = footprint.across.overlap(column) * footprint.down.overlap(row);
      sum += weight * value;
      area += weight;
    });
    return std::isnan(sum) ? std::nullopt : std::optional(sum / area);
  }

  std::string place_of(const NodeFootprint& node) const {
    const Vec3 point{node.column * map_.terrain->cell_x(), node.row * map_.terrain->cell_y(), 0};
    if (!map_.georeference) {
      return fmt::format("x {:.1f}, y {:.1f}", point.x + map_.origin.x, point.y + map_.origin.y);
    }
    const LatLon place = map_.georeference->to_lat_lon(point);
    return fmt::format("{:.6f}, {:.6f}", place.latitude, place.longitude);
  }

  /// Files often lose their nodata tag, so the usual marks count too.
  static bool is_void_mark(float stored) {
    return std::isnan(stored) || stored == -9999 || stored == -99999 || stored == -32767 ||
           stored == -32768 || stored < -1e38F;
  }
  static constexpr double kLargest = 1e10;

  GDALDataset& raster_;
  const Map& map_;
  const LayerOptions& options_;
  RasterLocator locator_;
  int band_;
  double scale_;
  double offset_;
  std::int64_t covered_ = 0;  ///< Nodes that are on the raster.
  std::int64_t lacking_ = 0;  ///< Nodes that have ground and no value.
  std::string first_lacking_;
};

std::shared_ptr<GDALDataset> open_layer(const std::filesystem::path& file) {
  std::vector<std::string> left_out;
  const std::vector<Tile> tiles = find_tiles(file, left_out, {"a raster", "raster", "values"});
  if (tiles.size() + left_out.size() > 1) {
    throw InputError("it holds several rasters; join them into one, as with gdalbuildvrt");
  }
  return tiles.front().open();
}

LayerValues resampled_layer(const std::filesystem::path& file, const Map& map,
                            const LayerOptions& options) {
  const std::shared_ptr<GDALDataset> raster = open_layer(file);
  LayerResampler resampler(*raster, map, options);
  const Terrain& ground = *map.terrain;
  LayerValues layer{std::make_shared<const Terrain>(
      ground.columns(), ground.rows(), ground.cell_x(), ground.cell_y(), ground.corridor(),
      [&](const Terrain::RowWriter& write) { resampler.fill(write); })};
  if (!options.band && raster->GetRasterCount() > 1) {
    layer.warnings.push_back(
        fmt::format("only the first of its {} bands is read", raster->GetRasterCount()));
  }
  return layer;
}

}  // namespace

LayerValues read_layer(const std::filesystem::path& file, const Map& map,
                       const LayerOptions& options) {
  LayerValues layer;
  with_gdal([&] { layer = resampled_layer(file, map, options); });
  return layer;
}

std::vector<BandLabel> bands_of(const std::filesystem::path& file) {
  std::vector<BandLabel> labels;
  with_gdal([&] {
    const std::shared_ptr<GDALDataset> raster = open_layer(file);
    for (GDALRasterBand* band : raster->GetBands()) {
      const char* element = band->GetMetadataItem("GRIB_ELEMENT");
      labels.push_back(
          {element != nullptr ? element : band->GetDescription(), band->GetUnitType()});
    }
  });
  return labels;
}

}  // namespace pathfront
