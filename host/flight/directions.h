#pragma once

#include <cmath>

#include "kernels/model/vec3.h"

// Directions over the ground, as level vectors. Angles are in radians, and positive to the left.

namespace pathfront {

/// The unit vector from one place towards another; north if they are the same.
inline Vec3 direction_to(Vec3 from, Vec3 to) {
  const double distance = horizontal_norm(to - from);
  if (distance == 0) return {0, 1, 0};
  return (1 / distance) * Vec3{to.x - from.x, to.y - from.y, 0};
}

inline Vec3 left_of(Vec3 ahead) { return {-ahead.y, ahead.x, 0}; }

inline Vec3 turned_left(Vec3 ahead, double angle) {
  return std::cos(angle) * ahead + std::sin(angle) * left_of(ahead);
}

inline double turn_between(Vec3 from, Vec3 to) {
  return std::atan2(cross(from, to).z, dot(from, to));
}

}  // namespace pathfront
