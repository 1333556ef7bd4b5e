#include "host/terrain/elevation_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "host/io/gdal_session.h"
#include "host/io/phase.h"
#include "host/terrain/height_reader.h"
#include "host/terrain/mosaic.h"
#include "host/terrain/raster_frame.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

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
