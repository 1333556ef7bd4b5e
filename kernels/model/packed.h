#pragma once

#include <cstdint>

#include "kernels/model/arcs.h"
#include "kernels/model/catalog.h"
#include "kernels/model/draw.h"
#include "kernels/model/terrain.h"
#include "kernels/model/variation.h"

// A problem and a batch in the form that kernels/model/lanes/ reads: floats, and pointers into the
// memory of whichever engine runs it. `pack` (pack.h) makes them. A "pitch" is the distance in
// floats between the starts of two padded arrays, and a name `per_x` stands for 1 / x.

namespace pathfront {

/// The most lanes an engine has: a warp. Tables and scratch arrays are padded to a multiple of it.
inline constexpr int kMostLanes = 32;

constexpr int padded_to_lanes(int count) {
  return (count + kMostLanes - 1) / kMostLanes * kMostLanes;
}

struct Float3 {
  float x, y, z;
};

/// The heights of a `Terrain`, either as its rows or as its strips. The strides hide which.
struct PackedTerrain {
  const float* heights;
  const float* cells;  ///< `Terrain::cells`, or null. If set, legs are followed over these.
  const float* tiles;  ///< `Terrain::tile_table`, or null.
  float tile_columns;
  int columns, rows;
  int column_stride, row_stride;
  /// Offsets from the index of a cell's south-west node to its two southern corners. Strips hold
  /// each node several times, and these pick the copies that the terrain threat has just cached.
  int west_corner, east_corner;
  float cell_x, cell_y;
  float per_x, per_y;  ///< Cells per metre.
  float missing;       ///< Any height, or sum of heights, above this involves a missing node.
};

/// Positions are relative to the start.
struct PackedZone {
  Shape shape;
  Float3 center;
  float radius, half_x, half_y, top, weight, reach;
  float per_buffer;  ///< 1 / buffer, or 0 without one.
  bool has_floor;
  float floor;
};

/// A grid of square buckets over the map, so that a leg is tested only against nearby edges. A leg
/// is cut into pieces no longer than a bucket's side, and each piece looks into the bucket under
/// its midpoint. The bucket therefore holds all polygons clipped to a window that reaches half a
/// side, plus the margin, beyond it.
struct PackedPolygons {
  const int* first_edge;  ///< For each bucket, and one more.
  const float* tops;      ///< The highest in each bucket.
  const float* floors;    ///< The lowest in each bucket; null if no polygon has a floor.
  const float* edges;     ///< Padded arrays, `pitch` apart: x, y, next x, next y, top, floor.
  int pitch;
  int columns, rows;
  float west, south, per_side;
};

struct PackedTerm {
  enum class Ends : std::uint8_t { kNothing, kObjective, kConstraint };

  Term term;
  Ends ends;                 ///< What it is the last term of.
  std::uint16_t constraint;  ///< Which one, if it ends a constraint.
  float weight;
};

struct PackedLayer {
  PackedTerrain values;
  float highest;
  float per_half_height;  ///< 0 if it does not fade.
};

/// What a leg adds to the time or to the energy.
struct PackedRates {
  float cruising;  ///< For each second that its ground distance takes.
  float slowed;    ///< For each further second that its rise or fall takes.
  float rising;    ///< For each metre of ascent.
  float overhead;  ///< Once for the path.
};

/// `Performance`, `Wind` and `GroundAxes`.
struct PackedTravel {
  float airspeed, least_ground_speed, per_climb_rate, per_descent_rate;
  PackedRates time, energy;
  Float3 x_axis, y_axis;
  float wind_east, wind_north, wind_speed;
  PackedTerrain east_raster, north_raster, speed_raster;  ///< Without heights if it is uniform.
};

struct PackedConstraint {
  float low, high;   ///< `Problem::enforced_bounds`.
  float per_excess;  ///< 1 / Constraint::excess_unit().
};

struct PackedLimits {
  /// `Problem::enforced_bound` of each limit, in metres or radians. The ceiling is relative to the
  /// start. That of `Limit::kZones` is the margin, which also holds for polygons.
  float bounds[kLimitCount];
  float angle_slack;
  float turn_screen;   ///< A corner is safe if its cosine, squared with its sign, is above this.
  float climb_screen;  ///< A leg is safe if its squared sine is below this.
  Float3 least, most;  ///< The map's edges, relative to the start.
  float per_depth;     ///< 1 / Problem::depth_unit().
  bool terrain_along_legs, zones_along_legs, graded;
  bool arcs;  ///< Whether the arcs at the corners must hold the limits.
};

/// What the terms take from the limits. These have no slack, which must not affect objectives.
struct PackedScales {
  float clearance, max_height, max_turn, margin;
  int window_columns, window_rows;  ///< Enough nodes to cover the disc of the terrain threat.
  int cylinders;
};

/// The points before the start and after the goal are stored as the samples -1 and `samples`.
struct PackedFixedPoint {
  Float3 at;  ///< Relative to the start.
  int sample;
};

/// The corners at which limits hold: those between a path's legs, and perhaps those at its ends.
struct PackedCorners {
  int count;
  int first;             ///< The sample before the first of them: -1 or 0.
  const float* limited;  ///< Padded: 0 where the vehicle turns on the spot, or else 1. May be null.
};

/// Where a path's arrays lie in the scratch memory, in floats. The genes come first.
struct ScratchLayout {
  int points, points_pitch;  ///< x, y and z of the control points, a pitch apart.
  int samples, samples_pitch;
  int heights, lowest, highest;  ///< Until they are measured, an `EachPoint` may use their room.
  int size;
};

struct PackedProblem {
  PackedTerrain terrain;  ///< In strips, if the terrain threat is needed.
  PackedTerrain floor;    ///< The terrain again, unless a margin raises it.
  bool needs_terrain_threat, needs_sample_heights;
  bool needs_only_clearance;  ///< Whether only the clearance reads the samples' heights.
  float summit;               ///< The highest node, or the greatest float if any node is missing.
  int ground_passes;  ///< How often the legs are followed through the cells: 0, 1 or 2 times.
  Float3 start;
  Float3 to_goal;
  Float3 ahead, left, up;
  float straight_distance;
  float shortest_leg_squared;  ///< Beside a shorter leg a corner counts as a half turn.

  Encoding encoding;
  int free_points, samples;
  const float* basis;  ///< Each control point's weight in every sample; null for a polyline.
  int basis_pitch;
  const int* first_control;  ///< For each sample, the first control point that has a weight in it.
  int controls_per_sample;

  const PackedZone* zones;
  const PackedTerm* terms;  ///< Those of the objectives, and then those of the constraints.
  const Limit* active_limits;
  const PackedLayer* layers;
  const PackedConstraint* constraints;
  const PackedTravel* travel;  ///< Null if no term or limit reads it.
  int zone_count, term_count, objective_count;
  int limit_count;       ///< With the constraints, whose scores come last.
  int first_constraint;  ///< The number of active limits.
  PackedPolygons polygons;
  PackedLimits limits;
  PackedScales scales;
  ScratchLayout scratch;
  PackedCorners corners;
  const PackedFixedPoint* fixed_points;
  int fixed_point_count;
};

struct PackedShapes;

/// `SearchSpace`, with every array padded.
struct PackedSpace {
  int genes, pitch;
  const float* lower;
  const float* upper;
  const float* middle;
  const float* waves;  ///< Four rows, `pitch` apart.
  const int* amplitudes;
  const PackedShapes* shapes;
};

struct AngleLimit {
  float degrees, sine, cosine;
};

/// `ShapeSpace`. If the problem is not a path, each gene counts as a point.
struct PackedShapes {
  PackedSpace cartesian;
  int points;
  float log_twice_points;
  float longest_range;  ///< Steps are scaled to a gene's range, but to no more than this.
  Float3 start, goal;
  Float3 ahead, left, up;
  AngleLimit turn, climb;
  bool path, navigation;
};

/// The scores of consecutive individuals, one after another. `failures` may be null.
struct ScoreArrays {
  float* objectives;
  float* violations;
  float* violation;
  float* failures;
};

/// The genes of a child's parents. Those that the crossover does not use are not read.
struct ParentGenes {
  const float* first;
  const float* second;
  const float* third;
  const float* fourth;
};

}  // namespace pathfront
