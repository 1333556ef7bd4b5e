#pragma once

#include <algorithm>
#include <span>

#include "kernels/model/vec3.h"

namespace pathfront {

inline double length_along(std::span<const Vec3> path) {
  double length = 0;
  for (std::size_t i = 1; i < path.size(); ++i) length += norm(path[i] - path[i - 1]);
  return length;
}

inline double distance_from_leg(Vec3 point, Vec3 from, Vec3 to) {
  const Vec3 way = to - from;
  const double fraction = dot(way, way) > 0 ? dot(point - from, way) / dot(way, way) : 0;
  return norm(between(from, to, std::clamp(fraction, 0.0, 1.0)) - point);
}

}  // namespace pathfront
