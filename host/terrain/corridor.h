#pragma once

#include <span>
#include <vector>

#include "host/terrain/raster_frame.h"
#include "kernels/model/terrain.h"

namespace pathfront {

/// In metres from a window's south-west node.
struct GroundDisc {
  Vec3 centre;
  double radius = 0;
};

/// The tiles of a window that cover the convex hull of some discs, as `Terrain` takes them. The
/// hull holds every leg between the discs, in whatever order they are flown.
std::vector<ColumnRange> tiles_around(std::span<const GroundDisc> discs, const RasterCut& window);

}  // namespace pathfront
