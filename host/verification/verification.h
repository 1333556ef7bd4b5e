#pragma once

#include <limits>
#include <span>
#include <vector>

#include "kernels/model/problem.h"

namespace pathfront {

/// The worst place at which one leg breaks one limit.
struct Breach {
  Limit limit = Limit::kClearance;
  int leg = 0;  ///< From 0. A corner belongs to the leg that leaves it.
  Vec3 position;
  /// What was measured and what is allowed, in metres or degrees. For a zone, the distance from its
  /// wall (negative inside) and the margin; for the bounds, the distance beyond them and 0.
  double value = 0;
  double bound = 0;
  int zone = -1;         ///< Which zone, for `Limit::kZones`.
  bool no_data = false;  ///< The clearance fails because the map has a void here.
};

/// A height above ground, and where the path has it.
struct HeightAt {
  double height = 0;
  int leg = 0;
  Vec3 position;
};

struct Verdict {
  /// The extremes over ground that has data; infinite if the path crosses none.
  HeightAt lowest{.height = std::numeric_limits<double>::infinity()};
  HeightAt highest{.height = -std::numeric_limits<double>::infinity()};
  std::vector<Breach> breaches;  ///< In the order of the legs.

  bool passed() const { return breaches.empty(); }
};

/// Checks every point of a polyline, given in the problem's frame, against the problem's limits.
/// It works in double, ignores the slack, and shares no code with the engines. The cost is that of
/// the cells crossed plus legs times zones. Throws `InputError` unless there are two or more
/// points, all finite.
Verdict verify_path(const Problem& problem, std::span<const Vec3> path);

}  // namespace pathfront
