#pragma once

#include <array>

#include "host/terrain/raster_frame.h"

namespace pathfront {

/// The nodes that are read along one axis.
struct AxisCut {
  RasterAxis axis;
  int first_node = 0;  ///< Counted from the west or the south.
  int skipped = 0;     ///< Cells before them, in the file's order.
};
using RasterCut = std::array<AxisCut, 2>;

/// The window that the options name, or else one about their flights, or else the whole raster.
RasterCut choose_window(const RasterFrame& frame, const ElevationOptions& options);

}  // namespace pathfront
