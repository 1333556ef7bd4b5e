#include "host/terrain/elevation_file.h"

#include <fmt/core.h>
#include <gdal_priv.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "host/terrain/gdal_session.h"
#include "host/terrain/grid_size.h"
#include "host/terrain/raster_window.h"
#include "host/text/text_file.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr float kNoHeight = std::numeric_limits<float>::quiet_NaN();

/// Row by row from the south-west, whichever way the file runs.
template <class Cell>
std::vector<Cell> read_cells(GDALRasterBand& band, GDALDataType type, const RasterCut& cut) {
  const auto& [x, y] = cut;
  const std::ptrdiff_t columns = x.axis.nodes;
  const int rows = y.axis.nodes;
  std::vector<Cell> cells(columns * rows);
  CPLErrorReset();
  // A mosaic whose tile cannot be opened may report that and still return success, with zeros.
  if (band.RasterIO(GF_Read, x.skipped, y.skipped, columns, rows, cells.data(), columns, rows, type,
                    0, 0, nullptr) != CE_None ||
      CPLGetLastErrorType() >= CE_Failure) {
    fail_in_gdal(
        "its heights cannot be read; it may be cut short or refer to data that is not here");
  }
  if (y.axis.reversed) std::ranges::reverse(cells);
  if (x.axis.reversed != y.axis.reversed) {
    for (auto row = cells.begin(); row != cells.end(); row += columns)
      std::reverse(row, row + columns);
  }
  return cells;
}

/// The stored values, with NaN wherever the file says that it has none.
std::vector<float> read_masked(GDALRasterBand& band, const RasterCut& cut) {
  std::vector<float> values = read_cells<float>(band, GDT_Float32, cut);
  if ((band.GetMaskFlags() & GMF_ALL_VALID) != 0) return values;
  // A stored mask takes the place of the nodata value in GDAL; both count here.
  int has_nodata = 0;
  const double nodata = band.GetNoDataValue(&has_nodata);
  const auto valid = read_cells<std::uint8_t>(*band.GetMaskBand(), GDT_Byte, cut);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (valid[i] == 0 || (has_nodata != 0 && values[i] == nodata)) values[i] = kNoHeight;
  }
  return values;
}

/// Converts to metres. Files often lose their nodata tag, so the usual marks for a void, and
/// heights that no ground has, become NaN as well; returns how many did.
std::int64_t convert_heights(GDALRasterBand& band, double unit, std::vector<float>& values) {
  constexpr double kBeyondAnyGround = 30'000;
  const double scale = band.GetScale() * unit;
  const double offset = band.GetOffset() * unit;
  std::int64_t voids = 0;
  for (float& value : values) {
    if (std::isnan(value)) continue;
    const double height = value * scale + offset;
    const bool is_void = !(std::abs(height) < kBeyondAnyGround) || value == -9999 ||
                         value == -32767 || value == -32768;
    voids += is_void ? 1 : 0;
    value = is_void ? kNoHeight : static_cast<float>(height);
  }
  return voids;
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

Map read_raster(GDALDataset& raster, const ElevationOptions& options) {
  if (raster.GetRasterCount() < 1) {
    throw InputError("it has no band of heights; if it holds several grids, extract one");
  }
  GDALRasterBand& band = *raster.GetRasterBand(1);
  if (band.GetColorInterpretation() == GCI_RedBand) {
    throw InputError("it is a colour picture, not a grid of heights");
  }
  const RasterFrame frame = frame_of(raster, options);
  const RasterCut cut = choose_window(frame, options);
  const RasterAxis& x = cut[0].axis;
  const RasterAxis& y = cut[1].axis;
  check_grid_size(x.nodes, y.nodes, "read a part of it with terrain.window");

  Map map{.origin = {x.first, y.first, 0}, .warnings = frame.warnings};
  if (frame.placement) map.georeference = georeference_of(*frame.placement, cut);
  std::vector<float> heights = read_masked(band, cut);
  if (const std::int64_t voids = convert_heights(band, frame.height_unit, heights); voids > 0) {
    map.warnings.push_back(fmt::format(
        "{} cells hold a value such as -9999 that is no height, and count as missing", voids));
  }
  const auto is_missing = [](float height) { return std::isnan(height); };
  if (std::ranges::all_of(heights, is_missing)) {
    throw InputError(frame.ends.empty() ? "none of its cells has a height"
                                        : "none of its cells around the flight has a height");
  }
  if (options.nodata)
    std::ranges::replace_if(heights, is_missing, static_cast<float>(*options.nodata));
  map.terrain = std::make_shared<const Terrain>(x.nodes, y.nodes, x.cell, y.cell, heights);
  return map;
}

}  // namespace

Map read_elevation_file(const std::filesystem::path& file, const ElevationOptions& options) {
  // An existing absolute path cannot be taken for a URL or a database connection.
  std::error_code unknown;
  if (!std::filesystem::exists(file, unknown)) throw InputError("no such file");
  const std::filesystem::path absolute = std::filesystem::absolute(file);
  Map map;
  with_gdal([&] {
    const GDALDatasetUniquePtr raster(
        GDALDataset::Open(absolute.c_str(), GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR));
    if (raster) {
      map = read_raster(*raster, options);
    } else if (std::filesystem::is_directory(file, unknown)) {  // Some formats are folders.
      throw InputError("a folder, not an elevation file");
    } else {
      fail_in_gdal("not an elevation file");
    }
  });
  return map;
}

}  // namespace pathfront
