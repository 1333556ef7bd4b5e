#include "kernels/model/pack.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "kernels/error.h"
#include "kernels/model/problem.h"
#include "kernels/model/search_space.h"
#include "kernels/model/shapes.h"
#include "kernels/model/spline.h"

namespace pathfront {
namespace {

/// A screen is a cheap test that lets most legs skip an exact one. This margin makes sure that
/// float rounding never lets a failing leg skip it.
constexpr double kScreenMargin = 1e-5;

float narrow(double value) { return static_cast<float>(value); }
Float3 narrow(Vec3 v) { return {narrow(v.x), narrow(v.y), narrow(v.z)}; }

/// Whether a limit other than the clearance depends on heights above the ground.
bool limits_read_true_heights(const Problem& problem) {
  return std::ranges::any_of(problem.active_limits(), [](Limit limit) {
    return limit != Limit::kClearance && info_of(limit).reads != Reads::kPositions;
  });
}

/// The clearance is measured from the floor, and other heights from the terrain itself. Where
/// those differ, each takes a pass of its own.
int ground_passes(const Problem& problem) {
  if (!problem.needs_leg_clearance()) return 0;
  return problem.floor && problem.limits.terrain_along_legs && limits_read_true_heights(problem)
             ? 2
             : 1;
}

const float* placed_heights(const std::shared_ptr<const Terrain>& terrain,
                            std::span<const float> heights, const Place& place) {
  return static_cast<const float*>(place({terrain, heights.data()}, heights.size_bytes()));
}

PackedTerrain grid_of(const Terrain& terrain) {
  return {.columns = terrain.columns(),
          .rows = terrain.rows(),
          .cell_x = narrow(terrain.cell_x()),
          .cell_y = narrow(terrain.cell_y()),
          .per_x = narrow(1 / terrain.cell_x()),
          .per_y = narrow(1 / terrain.cell_y()),
          .missing = Terrain::kMissing / 2};
}

PackedTerrain pack_rows(const std::shared_ptr<const Terrain>& terrain, const Place& place) {
  PackedTerrain packed = grid_of(*terrain);
  packed.heights = placed_heights(terrain, terrain->data(), place);
  packed.column_stride = 1;
  packed.row_stride = static_cast<int>(terrain->stride());
  packed.east_corner = 1;
  if (terrain->tiled()) {
    packed.tiles = placed_heights(terrain, terrain->tile_table(), place);
    packed.tile_columns = static_cast<float>(terrain->tile_columns());
  }
  return packed;
}

/// The strips, for a terrain threat that reads windows of nodes `window_columns` wide.
PackedTerrain pack_strips(const std::shared_ptr<const Terrain>& terrain, int window_columns,
                          const Place& place) {
  constexpr int kWidth = Terrain::kStripWidth;
  PackedTerrain packed = grid_of(*terrain);
  packed.heights =
      placed_heights(terrain, terrain->strips(), place) + (kWidth - 1) * terrain->strip_stride();
  packed.column_stride = static_cast<int>(terrain->strip_stride());
  packed.row_stride = kWidth;
  // Every node is stored four times: first in its own strip, second in the strip before, and so on.
  // Ground heights are read from the copies in the middle of the window, which are in the cache.
  const auto copy_at = [&](int in_window) {
    return in_window % kWidth * (1 - packed.column_stride);
  };
  const int middle = (window_columns - 1) / 2;
  packed.west_corner = copy_at(middle);
  packed.east_corner = packed.column_stride + copy_at(middle + 1);
  return packed;
}

/// A table of cells for each ground that the legs are followed over, unless the map is too large.
void pack_cells(const Problem& problem, const Place& place, PackedProblem& packed) {
  if (problem.terrain->cell_floats() == 0) return;
  const auto& floor = problem.floor ? problem.floor : problem.terrain;
  if (packed.ground_passes > 0) packed.floor.cells = placed_heights(floor, floor->cells(), place);
  if (packed.ground_passes > 1) {
    packed.terrain.cells = placed_heights(problem.terrain, problem.terrain->cells(), place);
  }
}

void pack_spline(const Problem& problem, const Place& place, PackedProblem& packed) {
  const SplineBasis basis = spline_basis(problem.points + 2, problem.spline_samples);
  const int padded = padded_to_lanes(problem.spline_samples);
  Eigen::MatrixXf weights = Eigen::MatrixXf::Zero(padded, problem.points + 2);
  std::vector<int> first(padded);
  for (int i = 0; i < padded; ++i) {
    const SplineSample& sample = basis[std::min(i, problem.spline_samples - 1)];
    first[i] = sample.first;
    for (int k = 0; k < sample.count; ++k) weights(i, sample.first + k) = narrow(sample.weights[k]);
  }
  packed.basis = placed(std::move(weights), place);
  packed.basis_pitch = padded;
  packed.first_control = placed(std::move(first), place);
  packed.controls_per_sample = basis.front().count;
}

std::vector<PackedZone> pack_zones(const Problem& problem) {
  std::vector<PackedZone> zones;
  zones.reserve(problem.zones.size());
  for (const Zone& zone : problem.zones) {
    const double top = std::min<double>(zone.top + problem.slack.margin, Terrain::kMissing);
    const double floor = std::max<double>(zone.floor - problem.slack.margin, -Terrain::kMissing);
    zones.push_back({zone.shape, narrow(zone.center - problem.start), narrow(zone.radius),
                     narrow(zone.half_x), narrow(zone.half_y), narrow(top - problem.start.z),
                     narrow(zone.weight), narrow(std::max(zone.reach(), 1e-3)),
                     zone.buffer > 0 ? narrow(1 / std::max(zone.buffer, 1e-3)) : 0,
                     std::isfinite(zone.floor), narrow(floor - problem.start.z)});
  }
  return zones;
}

std::vector<PackedTerm> pack_terms(const Problem& problem) {
  std::vector<PackedTerm> terms;
  using enum PackedTerm::Ends;
  const auto add = [&terms](const std::vector<WeightedTerm>& sum, PackedTerm::Ends ends) {
    for (const auto& [term, weight] : sum) terms.push_back({term, kNothing, 0, narrow(weight)});
    if (sum.empty())
      terms.push_back({Term::kLength, kNothing, 0, 0});  // It keeps a callback's place.
    terms.back().ends = ends;
  };
  for (const Objective& objective : problem.objectives) add(objective.terms, kObjective);
  for (std::size_t i = 0; i < problem.constraints.size(); ++i) {
    add(problem.constraints[i].terms, kConstraint);
    terms.back().constraint = static_cast<std::uint16_t>(i);
  }
  return terms;
}

std::vector<PackedLayer> pack_layers(const Problem& problem, const Place& place) {
  std::vector<PackedLayer> layers(problem.layers.size());
  for (int i = 0; i < std::ssize(layers); ++i) {
    if (!problem.uses(term_of_layer(i))) continue;
    const Layer& layer = problem.layers[i];
    layers[i] = {pack_rows(layer.values, place), narrow(layer.values->highest()),
                 layer.half_height > 0 ? narrow(1 / layer.half_height) : 0};
  }
  return layers;
}

PackedTravel pack_travel(const Problem& problem, const Place& place) {
  const Performance& vehicle = problem.performance;
  const Wind& wind = problem.wind;
  PackedTravel packed{
      .airspeed = narrow(vehicle.airspeed),
      .least_ground_speed = narrow(vehicle.airspeed - vehicle.wind_limit()),
      .per_climb_rate = narrow(1 / vehicle.climb_rate),
      .per_descent_rate = narrow(1 / vehicle.descent_rate),
      .time = {1, 1, 0, narrow(problem.overhead.time)},
      .energy = {narrow(vehicle.cruise_power / kSecondsAnHour),
                 narrow(vehicle.slow_power() / kSecondsAnHour), narrow(vehicle.energy_to_rise(1)),
                 narrow(problem.overhead.energy)},
      .x_axis = narrow(problem.ground_axes.x),
      .y_axis = narrow(problem.ground_axes.y),
      .wind_east = narrow(wind.east),
      .wind_north = narrow(wind.north),
      .wind_speed = narrow(wind.strongest())};
  if (wind.uniform()) return packed;
  packed.east_raster = pack_rows(wind.east_raster, place);
  packed.north_raster = pack_rows(wind.north_raster, place);
  packed.speed_raster = pack_rows(wind.speed_raster, place);
  return packed;
}

std::vector<PackedConstraint> pack_constraints(const Problem& problem) {
  std::vector<PackedConstraint> constraints;
  constraints.reserve(problem.constraints.size());
  for (const Constraint& constraint : problem.constraints) {
    const auto [low, high] = constraint.callback ? Interval{} : problem.enforced_bounds(constraint);
    constraints.push_back({narrow(low), narrow(high), narrow(1 / constraint.excess_unit())});
  }
  return constraints;
}

PackedLimits pack_limits(const Problem& problem) {
  const Limits& limits = problem.limits;
  const Terrain& terrain = *problem.terrain;
  const double turn = problem.enforced_bound(Limit::kTurn);
  const double climb = problem.enforced_bound(Limit::kClimb);
  const Vec3 fringe{0.01 * terrain.cell_x(), 0.01 * terrain.cell_y(), 0};
  PackedLimits packed{
      .angle_slack = narrow(radians(problem.slack.angle)),
      .turn_screen = narrow(std::cos(turn) * std::abs(std::cos(turn)) + kScreenMargin),
      .climb_screen = narrow(std::sin(climb) * std::sin(climb) - kScreenMargin),
      .least = narrow(Vec3{} - fringe - problem.start),
      .most = narrow(Vec3{terrain.width(), terrain.depth(), 0} + fringe - problem.start),
      .per_depth = narrow(1 / problem.depth_unit()),
      .terrain_along_legs = limits.terrain_along_legs,
      .zones_along_legs = limits.zones_along_legs,
      .graded = problem.graded_violation,
      .arcs = limits.min_turn_radius && limits.terrain_along_legs};
  for (const LimitInfo& info : limit_catalog()) {
    const double origin = info.limit == Limit::kCeiling ? problem.start.z : 0;
    packed.bounds[static_cast<int>(info.limit)] =
        narrow(problem.enforced_bound(info.limit) - origin);
  }
  return packed;
}

PackedScales pack_scales(const Problem& problem) {
  const Limits& limits = problem.limits;
  const Terrain& terrain = *problem.terrain;
  const auto nodes_across = [&limits](double cell, int count) {
    return static_cast<int>(std::min<double>(std::ceil(2 * limits.clearance / cell - 1e-9), count));
  };
  return {narrow(limits.clearance),
          narrow(limits.max_height.value_or(0)),
          narrow(radians(limits.max_turn.value_or(180))),
          narrow(limits.margin),
          nodes_across(terrain.cell_x(), terrain.columns()),
          nodes_across(terrain.cell_y(), terrain.rows()),
          static_cast<int>(std::ranges::count(problem.zones, Shape::kCylinder, &Zone::shape))};
}

std::vector<PackedFixedPoint> pack_fixed_points(const Problem& problem) {
  std::vector<PackedFixedPoint> points;
  points.reserve(problem.fixed_points.size() + 2);
  if (problem.before_start) points.push_back({narrow(*problem.before_start - problem.start), -1});
  if (problem.after_goal) {
    points.push_back({narrow(*problem.after_goal - problem.start), problem.samples()});
  }
  for (const FixedPoint& point : problem.fixed_points) {
    points.push_back({narrow(point.at - problem.start), point.sample});
  }
  return points;
}

PackedCorners pack_corners(const Problem& problem, const Place& place) {
  const int at_start = problem.before_start ? 1 : 0;
  PackedCorners corners{.count = problem.samples() - 2 + at_start + (problem.after_goal ? 1 : 0),
                        .first = -at_start};
  if (std::ranges::none_of(problem.fixed_points, &FixedPoint::turns_on_spot)) return corners;
  Eigen::ArrayXf limited = Eigen::ArrayXf::Ones(padded_to_lanes(corners.count));
  for (const FixedPoint& point : problem.fixed_points) {
    if (point.turns_on_spot) limited[point.sample - 1 + at_start] = 0;
  }
  corners.limited = placed(std::move(limited), place);
  return corners;
}

ScratchLayout scratch_layout(const Problem& problem) {
  // The last chunk of corners reads two floats past the padded count. Adding a whole cache line,
  // and not just two floats, keeps the arrays aligned.
  const auto pitch = [](int count) { return padded_to_lanes(count) + 16; };
  // A point before the start is stored just ahead of the samples.
  ScratchLayout layout{
      .points = 3 * padded_to_lanes(problem.points) + (problem.before_start ? 16 : 0),
      .points_pitch = pitch(problem.points + 2),
      .samples_pitch = pitch(problem.samples())};
  layout.samples = layout.points + (problem.spline_samples > 0 ? 3 * layout.points_pitch : 0);
  layout.heights = layout.samples + 3 * layout.samples_pitch;
  const int per_leg = problem.limits.terrain_along_legs ? layout.samples_pitch : 0;
  layout.lowest = layout.heights + per_leg;
  layout.highest = layout.lowest + per_leg;
  layout.size = std::max(layout.highest + layout.samples_pitch, layout.heights + 4 * kMostLanes);
  return layout;
}

PackedSpace pack_arrays(const SearchSpace& space, const Place& place) {
  const int genes = static_cast<int>(space.genes());
  const int pitch = padded_to_lanes(genes);
  const auto padded = [&](auto table) {
    table.conservativeResize(pitch, Eigen::NoChange);
    table.bottomRows(pitch - genes).setZero();
    return placed(std::move(table), place);
  };
  return {genes,
          pitch,
          padded(space.lower),
          padded(space.upper),
          padded(space.middle),
          padded(space.waves),
          padded(space.amplitudes),
          nullptr};
}

AngleLimit angle_limit(float degrees) {
  return {degrees, static_cast<float>(std::sin(radians(degrees))),
          static_cast<float>(std::cos(radians(degrees)))};
}

void describe_shapes(const SearchSpace& space, PackedShapes& packed) {
  packed.path = space.shapes != nullptr;
  packed.points = static_cast<int>(space.genes() / (packed.path ? 3 : 1));
  packed.log_twice_points = static_cast<float>(std::log(2 * packed.points));
  packed.longest_range = HUGE_VALF;
  if (!packed.path) return;
  const ShapeSpace& shapes = *space.shapes;
  packed.longest_range = narrow(shapes.straight_distance);
  packed.start = narrow(shapes.start);
  packed.goal = narrow(shapes.goal);
  packed.navigation = shapes.navigation;
  if (!shapes.navigation) return;
  packed.ahead = narrow(shapes.departure_frame[0]);
  packed.left = narrow(shapes.departure_frame[1]);
  packed.up = narrow(shapes.departure_frame[2]);
  packed.climb = angle_limit(space.upper[1]);
  packed.turn = angle_limit(space.upper[2]);
}

}  // namespace

PackedProblem pack(const Problem& problem, const Place& place, GroundLayout layout) {
  if (problem.terrain->tiled() && problem.reads_nodes()) {
    throw InputError("the terms terrain_threat and point_threat cannot read a tiled terrain");
  }
  if (problem.spline_samples > 0 && !problem.fixed_points.empty()) {
    throw InputError("a spline cannot have fixed points, such as stops");
  }
  const auto [ahead, left, up] = problem.departure_frame();
  const std::vector<PackedTerm> terms = pack_terms(problem);
  const std::vector<Limit> limits = problem.active_limits();
  const PackedScales scales = pack_scales(problem);
  const bool sums_windows = problem.terms_read(Reads::kNearbyNodes);
  const bool sums_heights = problem.terms_read(Reads::kSampleHeights);
  PackedProblem packed{
      .terrain = sums_windows ? pack_strips(problem.terrain, scales.window_columns, place)
                              : pack_rows(problem.terrain, place),
      .needs_terrain_threat = sums_windows,
      .needs_sample_heights = !problem.limits.terrain_along_legs || sums_heights,
      .needs_only_clearance = !sums_heights && !limits_read_true_heights(problem),
      .summit = problem.terrain->complete() ? narrow(problem.terrain->highest())
                                            : std::numeric_limits<float>::max(),
      .ground_passes = ground_passes(problem),
      .start = narrow(problem.start),
      .to_goal = narrow(problem.goal - problem.start),
      .ahead = narrow(ahead),
      .left = narrow(left),
      .up = narrow(up),
      .straight_distance = narrow(problem.straight_distance()),
      .shortest_leg_squared = narrow(std::pow(1e-5 * problem.straight_distance(), 2)),
      .encoding = problem.encoding,
      .free_points = problem.points,
      .samples = problem.samples(),
      .zones = placed(pack_zones(problem), place),
      .terms = placed(terms, place),
      .active_limits = placed(limits, place),
      .layers = placed(pack_layers(problem, place), place),
      .constraints = placed(pack_constraints(problem), place),
      .zone_count = static_cast<int>(problem.zones.size()),
      .term_count = static_cast<int>(terms.size()),
      .objective_count = static_cast<int>(problem.objectives.size()),
      .limit_count = static_cast<int>(limits.size() + problem.constraints.size()),
      .first_constraint = static_cast<int>(limits.size()),
      .limits = pack_limits(problem),
      .scales = scales,
      .scratch = scratch_layout(problem),
      .corners = pack_corners(problem, place)};
  if (const std::vector<PackedFixedPoint> fixed = pack_fixed_points(problem); !fixed.empty()) {
    packed.fixed_points = placed(fixed, place);
    packed.fixed_point_count = static_cast<int>(fixed.size());
  }
  packed.floor = problem.floor ? pack_rows(problem.floor, place) : packed.terrain;
  if (layout == GroundLayout::kCells) pack_cells(problem, place, packed);
  if (problem.uses(Term::kTime) || problem.uses(Term::kEnergy) ||
      std::ranges::count(limits, Limit::kWind) > 0) {
    packed.travel = placed(std::vector{pack_travel(problem, place)}, place);
  }
  if (problem.polygons) packed.polygons = pack_polygons(problem, place);
  if (problem.spline_samples > 0) pack_spline(problem, place, packed);
  return packed;
}

PackedSpace pack(const SearchSpace& space, const Place& place) {
  PackedSpace packed = pack_arrays(space, place);
  std::vector<PackedShapes> shapes(1);
  shapes[0].cartesian =
      genes_are_shapes(space) ? packed : pack_arrays(space_of_shapes(space), place);
  describe_shapes(space, shapes[0]);
  packed.shapes = placed(std::move(shapes), place);
  return packed;
}

}  // namespace pathfront
