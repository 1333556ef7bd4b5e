#pragma once

#include <span>

#include "kernels/model/vec3.h"

namespace pathfront {

inline double length_along(std::span<const Vec3> path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += norm(path[i] - path[i - 1]);
  return length;
}

}  // namespace pathfront
