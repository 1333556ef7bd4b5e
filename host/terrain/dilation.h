#pragma once

#include "kernels/model/terrain.h"

namespace pathfront {

/// Dilates a terrain by a disc, so that one height lookup covers a sideways margin. The result has
/// the same grid and tiles. Its bilinear surface is nowhere below the highest ground within
/// `margin` metres, and is missing wherever that reaches missing data. On an even slope it is too
/// high by under a quarter of the rise over the margin. Takes O(nodes × log margin).
Terrain dilate_terrain(const Terrain& terrain, double margin);

}  // namespace pathfront
