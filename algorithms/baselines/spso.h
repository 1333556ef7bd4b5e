#pragma once

#include "algorithms/geometry/path_fit.h"

namespace pathfront::spso {

/// A path as one spherical vector for each free point, which leads there from the point before.
/// Each column has a vector's magnitude, azimuth and elevation, as positions from -1 to 1 within
/// the ranges of the authors' program:
///
///     magnitude  from 0 to twice the straight distance over the number of points
///     azimuth    within `angle_range` of the direction from the start to the goal
///     elevation  within `angle_range` of the level
///
/// A point that would leave the range of Cartesian points stops at its bound.
class SphericalVectors {
 public:
  /// `angle_range` is in degrees, and above 0.
  SphericalVectors(const Problem& problem, const SearchSpace& space, double angle_range);

  /// The start, the free points and the goal.
  Polyline path_of(const Eigen::Array3Xf& vectors) const;
  /// The reverse. Where a vector is out of range, the next ones aim from where the chain really is.
  Eigen::Array3Xf vectors_of(const Polyline& path) const;

 private:
  Vec3 follow(Vec3 from, const Eigen::Array3f& vector) const;

  Vec3 start_;
  Vec3 goal_;
  Eigen::Array3d lowest_;
  Eigen::Array3d highest_;
  double mean_magnitude_;
  double heading_;  ///< In radians, as is the next.
  double angle_range_;
};

}  // namespace pathfront::spso
