#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "kernels/model/problem.h"

namespace pathfront {

/// The worst place at which one leg breaks one limit. `verify --json` lists these under
/// "violations". A candidate's `violation` in a search is different: one number for all limits.
struct Breach {
  /// Where a vehicle is in a mission. Only `check_mission` tells these apart.
  enum class Place : std::uint8_t {
    kLeg,
    kCorner,
    kTurn,
    kCircle,
    kCurve,  ///< Beside the leg: on a spline, or on the way to or from a circle.
    kRamp,   ///< Above or below the leg, where a plane changes its altitude early.
  };

  Limit limit = Limit::kClearance;
  int leg = 0;  ///< From 0. A corner belongs to the leg that leaves it.
  Vec3 position;
  /// What was measured and what is allowed, in metres or degrees. For a zone, the distance from its
  /// wall (negative inside; 0 inside a polygon) and the margin; for the bounds, the distance beyond
  /// them and 0.
  double value = 0;
  double bound = 0;
  int zone = -1;         ///< Which zone or polygon, for `Limit::kZones` and `Limit::kNoFly`.
  bool no_data = false;  ///< The clearance fails because the map has a void here.
  bool beside = false;   ///< The clearance fails within the terrain margin, not under the leg.
  bool on_arc = false;   ///< It lies on the arc that rounds the corner at which the leg begins.
  Place place = Place::kLeg;
  int jumped_from = -1;   ///< In a mission, the item at which the leg begins if a jump led to it.
  std::string zone_name;  ///< In a mission, that of the polygon, which may be of its own fence.
  /// For `Limit::kRadio`, the part of the leg from `position` to here is hidden, and `value` is the
  /// metres by which it must rise. With `no_data`, no height would do.
  Vec3 until = {};
};

/// A height above ground, and where the path has it.
struct HeightAt {
  double height = 0;
  int leg = 0;
  Vec3 position;
};

struct Verdict {
  /// The extremes over the ground right below; infinite if the path crosses no data.
  HeightAt lowest{.height = std::numeric_limits<double>::infinity()};
  HeightAt highest{.height = -std::numeric_limits<double>::infinity()};
  std::vector<Breach> breaches;  ///< In the order of the legs.

  bool passed() const { return breaches.empty(); }
};

/// Whether a limit is measured between two legs.
inline bool is_at_corner(Limit limit) { return info_of(limit).scope == Scope::kCorner; }

/// The metres by which a point is off the map; not positive if it is on it.
double beyond_map(const Terrain& map, Vec3 point);

/// The exact check. It tests every point of a polyline, given in the problem's frame, against the
/// problem's limits, and with a turn radius also the arc at each corner (see `turn_arc`). It works
/// in double, ignores the slack, and shares no code with the engines. The cost is that of the cells
/// within the margin, plus legs times zones, plus the edges of the polygons nearby. Throws
/// `InputError` unless there are two or more points, all finite.
Verdict verify_path(const Problem& problem, std::span<const Vec3> path);

}  // namespace pathfront
