#pragma once

#include <span>

#include "kernels/model/terrain.h"
#include "kernels/model/vec3.h"

namespace pathfront {

/// Who looks, and at what.
struct Viewers {
  std::span<const Vec3> stations;  ///< Above the terrain, and on the map.
  double height = 0;               ///< Above the result, of what must be in sight.
  double curvature = 0;            ///< The Earth falls away by this times the squared distance.
};

/// A viewshed as a surface: `floor`, raised until whatever is `viewers.height` above it is in sight
/// of a station over `terrain`. Both have one grid, and so has the result. It is missing where
/// every line of sight crosses missing data.
///
/// It holds along rays from each station that are at most half a cell apart, and so only nearly
/// between them. Takes O(nodes) time and two floats a node for each station.
Terrain raised_into_sight(const Terrain& floor, const Terrain& terrain, const Viewers& viewers);

}  // namespace pathfront
