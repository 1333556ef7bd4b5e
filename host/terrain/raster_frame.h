#pragma once

#include <ogr_spatialref.h>

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "host/terrain/elevation_file.h"
#include "host/terrain/placement.h"

class GDALDataset;

namespace pathfront {

/// What a file says of its cells' places.
struct RasterGrid {
  int columns = 0;
  int rows = 0;
  std::optional<GeoTransform> transform;
  OGRSpatialReference crs{};  ///< May be empty.
};

RasterGrid grid_of(GDALDataset& raster);

/// The options' coordinate system, or else the file's `own`. Throws `InputError`.
OGRSpatialReference stated_crs(const OGRSpatialReference& own, const ElevationOptions& options);

/// One direction of a raster's nodes, counted from the west or the south.
struct RasterAxis {
  int nodes = 0;
  double first = 0;  ///< The coordinate of node 0, in metres.
  double cell = 0;
  bool reversed = false;  ///< Whether the file holds them the other way round.
};

/// Where a raster's nodes lie.
struct RasterFrame {
  std::array<RasterAxis, 2> axes;
  std::optional<Placement> placement;
  std::vector<Vec3> ends;  ///< The nodes at the ends of the options' focus.
  std::vector<std::string> warnings;
};

/// Throws `InputError` where lengths in metres cannot be known, or the focus cannot be placed.
RasterFrame frame_of(const RasterGrid& grid, const ElevationOptions& options);

/// The nodes that are read along one axis.
struct AxisCut {
  RasterAxis axis;
  int first_node = 0;  ///< Counted from the west or the south.
  int skipped = 0;     ///< Cells before them, in the file's order.
};
using RasterCut = std::array<AxisCut, 2>;

/// The part of a raster that is read.
struct MapPart {
  RasterCut window;
  std::vector<ColumnRange> tiles;  ///< Of the window, as `Terrain` takes them. Empty for all of it.
  std::optional<double> corridor;  ///< As in `Map`.
};

/// The window that the options name, or else one about their flights, or else the whole raster.
/// Throws `InputError` if that is too large.
MapPart choose_part(const RasterFrame& frame, const ElevationOptions& options);

}  // namespace pathfront
