#pragma once

#include "kernels/model/terrain.h"
#include "kernels/model/vec3.h"

namespace pathfront {

/// The point of the ground straight under or over `at`. Over missing data it is `at` itself.
inline Vec3 point_on_ground(const Terrain& terrain, Vec3 at) {
  return {at.x, at.y, terrain.ground(at.x, at.y).value_or(at.z)};
}

}  // namespace pathfront
