#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "host/terrain/elevation_file.h"
#include "host/terrain/placement.h"

class GDALDataset;

namespace pathfront {

/// One direction of a raster's nodes, counted from the west or the south.
struct RasterAxis {
  int nodes = 0;
  double first = 0;  ///< The coordinate of node 0, in metres.
  double cell = 0;
  bool reversed = false;  ///< Whether the file holds them the other way round.
};

/// Where a raster's nodes lie, and what its values mean.
struct RasterFrame {
  std::array<RasterAxis, 2> axes;
  double height_unit = 1;  ///< In metres.
  std::optional<Placement> placement;
  std::vector<Vec3> ends;  ///< The nodes at the ends of the options' focus.
  std::vector<std::string> warnings;
};

/// Throws `InputError` where lengths in metres cannot be known, or the focus cannot be placed.
RasterFrame frame_of(GDALDataset& raster, const ElevationOptions& options);

}  // namespace pathfront
