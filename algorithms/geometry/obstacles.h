#pragma once

#include <vector>

#include "kernels/model/problem.h"

namespace pathfront {

/// The depth of a leg that only touches a limit, and so fails it.
inline constexpr double kTouching = 1e-12;

/// The zones and polygons of a problem, for `MotionValidator`. The polygons are indexed by a grid,
/// so that a leg is tested only against those near it.
class Obstacles {
 public:
  /// Keeps `spare` metres more from each than the problem's margin and slack ask.
  Obstacles(const Problem& problem, double spare);

  bool empty() const { return zones_.empty() && prisms_.empty(); }
  /// How deep a leg is in them, in metres; 0 if it is clear. A polygon with neither floor nor top
  /// is noticed only at its walls, which any path from outside must cross.
  double intrusion(Vec3 from, Vec3 to) const;
  /// A range of altitudes that is clear all along a leg's ground track: over each obstacle, or
  /// under a sphere whose top is above `roof`. Where obstacles with floors leave several ranges, it
  /// is the lowest that reaches up to `least`.
  Interval clear_altitudes(Vec3 from, Vec3 to, double roof, double least) const;

 private:
  void add_prisms(const std::vector<Polygon>& polygons);
  int column_of(double x) const;
  int row_of(double y) const;
  /// Calls `visit` on the prisms that may be within the margin of a leg, on some more than once,
  /// until it returns true.
  template <class Visit>
  bool any_prism_near(Vec3 from, Vec3 to, const Visit& visit) const;

  double spare_;
  double margin_;
  std::vector<Zone> zones_;
  /// A polygon with neither floor nor top is stored wall by wall, which indexes far better.
  std::vector<Polygon> prisms_;
  double bucket_size_ = 1;
  int columns_ = 1;
  int rows_ = 1;
  std::vector<std::vector<int>> buckets_;
};

}  // namespace pathfront
