#include "kernels/model/search_space.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "kernels/model/problem.h"
#include "kernels/model/shapes.h"

namespace pathfront {
namespace {

/// A spline on this many points is smooth wherever they lie.
constexpr int kMostIndependentPoints = 5;
/// The longest wave's amplitude, as a fraction of the genes' range or of the straight distance,
/// whichever is less.
constexpr double kWaveReach = 0.4;

Eigen::Array3f as_array(Vec3 v) { return Eigen::Array3d(v.x, v.y, v.z).cast<float>(); }

std::pair<Vec3, Vec3> range_of_a_point(const Problem& problem) {
  if (problem.encoding == Encoding::kCartesian) {
    return {{0, 0, problem.altitude.low},
            {problem.terrain->width(), problem.terrain->depth(), problem.altitude.high}};
  }
  const Limits& limits = problem.limits;
  const Interval leg =
      limits.leg.value_or(Interval{0, 2 * problem.straight_distance() / (problem.points + 1)});
  const double climb = limits.max_climb_change.value_or(90);
  const double turn = limits.max_turn.value_or(180);
  return {{leg.low, -climb, -turn}, {leg.high, climb, turn}};
}

/// Makes random paths the straight line plus a few half sine waves on each axis.
void draw_smooth_curve(const FixedPoint& from, const FixedPoint& to, SearchSpace& space) {
  const Eigen::Array3f room =
      (space.upper - space.lower).head<3>().min(static_cast<float>(norm(to.at - from.at)));
  for (int point = from.sample; point < to.sample && 3 * point < space.genes(); ++point) {
    const double along = (point + 1.0 - from.sample) / (to.sample - from.sample);
    space.middle.segment<3>(3 * point) = as_array(between(from.at, to.at, along));
    space.amplitudes.segment<3>(3 * point) << 0, 1, 2;
    for (int wave = 1; wave <= SearchSpace::kWaves; ++wave) {
      const double swing = kWaveReach * std::sin(wave * std::numbers::pi * along) / (wave * wave);
      space.waves.col(wave - 1).segment<3>(3 * point) = room * static_cast<float>(swing);
    }
  }
}

void draw_smooth_curves(const Problem& problem, SearchSpace& space) {
  FixedPoint from{problem.start, 0};
  for (const FixedPoint& to : problem.fixed_points) {
    draw_smooth_curve(std::exchange(from, to), to, space);
  }
  draw_smooth_curve(from, {problem.goal, problem.points + 1}, space);
}

/// Centres random navigation genes on the straight line. Legs are about an equal part of it. Angles
/// stay within their limit divided by the square root of their number, so that the whole chain
/// turns about as far as one corner may.
void draw_about_the_line(const Problem& problem, SearchSpace& space) {
  const Vec3 straight{problem.straight_distance() / (problem.points + 1), 0, 0};
  const double narrowing = 1 / std::sqrt(problem.points);
  space.middle = as_array(straight).replicate(problem.points, 1).max(space.lower).min(space.upper);
  space.waves.col(0) = (space.middle - space.lower).min(space.upper - space.middle) *
                       as_array({1, narrowing, narrowing}).replicate(problem.points, 1);
}

SearchSpace space_of_genes(const Problem& problem) {
  const auto [low, high] = range_of_a_point(problem);
  SearchSpace space = box_space(
      as_array(low).replicate(problem.points, 1), as_array(high).replicate(problem.points, 1),
      static_cast<int>(problem.objectives.size()), static_cast<int>(problem.limit_names().size()));
  if (problem.encoding == Encoding::kNavigation) {
    draw_about_the_line(problem, space);
  } else if (problem.points > kMostIndependentPoints || !problem.fixed_points.empty()) {
    draw_smooth_curves(problem, space);
  }
  return space;
}

/// With altitudes that cover any path worth flying.
Problem as_cartesian(Problem problem) {
  const double above = problem.limits.max_height.value_or(problem.straight_distance());
  problem.encoding = Encoding::kCartesian;
  problem.altitude = {problem.terrain->lowest(), std::max({problem.terrain->highest() + above,
                                                           problem.start.z, problem.goal.z})};
  return problem;
}

}  // namespace

SearchSpace box_space(Eigen::ArrayXf lower, Eigen::ArrayXf upper, int objectives, int limits) {
  SearchSpace space;
  space.lower = std::move(lower);
  space.upper = std::move(upper);
  space.objectives = objectives;
  space.limits = limits;
  space.middle = (space.lower + space.upper) / 2;
  space.waves.setZero(space.genes(), SearchSpace::kWaves);
  space.waves.col(0) = (space.upper - space.lower) / 2;
  space.amplitudes.setLinSpaced(space.genes(), 0, static_cast<int>(space.genes()) - 1);
  return space;
}

SearchSpace search_space(const Problem& problem) {
  SearchSpace space = space_of_genes(problem);
  if (!problem.terrain) return space;  // Navigation genes need no map, but shapes do.
  const bool navigation = problem.encoding == Encoding::kNavigation;
  space.shapes = std::make_shared<ShapeSpace>(
      ShapeSpace{navigation ? space_of_genes(as_cartesian(problem)) : space, problem.start,
                 problem.goal, navigation, problem.departure_frame(), problem.straight_distance()});
  return space;
}

}  // namespace pathfront
