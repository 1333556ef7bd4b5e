#include <algorithm>
#include <cmath>
#include <optional>

#include "kernels/model/arcs.h"
#include "kernels/reference/arc.h"
#include "kernels/reference/geometry.h"
#include "kernels/reference/path.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront::reference {
namespace {

Tally check_clearance(const Path& path) {
  const Problem& problem = path.problem;
  const double least = std::max(problem.limits.clearance + problem.slack.clearance, 0.0);
  const double unit = problem.depth_unit();
  Tally tally;
  const auto check = [&](double height) { tally.add(height <= least, (least - height) / unit); };
  if (problem.limits.terrain_along_legs) {
    for (const LegClearance& leg : path.clearances) check(leg.lowest);
  } else {
    std::ranges::for_each(path.heights, check);
  }
  return tally;
}

Tally check_max_height(const Path& path) {
  const double most = path.problem.limits.max_height.value() - path.problem.slack.max_height;
  const double unit = path.problem.depth_unit();
  Tally tally;
  const auto check = [&](double height) { tally.add(height > most, (height - most) / unit); };
  if (!path.problem.limits.terrain_along_legs) {
    std::ranges::for_each(path.heights, check);
  } else if (!path.problem.floor) {
    for (const LegClearance& leg : path.clearances) check(leg.highest);
  } else {
    for (int leg = 0; leg < path.legs(); ++leg) {
      check(leg_clearance(*path.problem.terrain, 0, path.samples[leg], path.samples[leg + 1])
                .highest);
    }
  }
  return tally;
}

Tally check_ceiling(const Path& path) {
  const double most = path.problem.limits.ceiling.value() - path.problem.slack.ceiling;
  const double unit = path.problem.depth_unit();
  Tally tally;
  for (const Vec3& sample : path.samples) tally.add(sample.z > most, (sample.z - most) / unit);
  return tally;
}

/// Three consecutive points, at the second of which the limits on corners hold.
struct Corner {
  Vec3 previous, apex, next;

  Vec3 before() const { return apex - previous; }
  Vec3 after() const { return next - apex; }
};

/// Checks the corners between the legs and those at the ends. `excess` says by how much one
/// fails, if it does. Where the vehicle turns on the spot, the check passes.
template <class Excess>
Tally check_corners(const Path& path, const Excess& excess) {
  const Problem& problem = path.problem;
  const std::span<const Vec3> samples = path.samples;
  Tally tally;
  const auto check = [&](const Corner& corner) {
    const std::optional<double> depth = excess(corner);
    tally.add(depth.has_value(), depth.value_or(0));
  };
  if (path.whole && problem.before_start) check({*problem.before_start, samples[0], samples[1]});
  auto fixed = path.whole ? problem.fixed_points.begin() : problem.fixed_points.end();
  for (int apex = 1; apex < path.legs(); ++apex) {
    const bool is_fixed = fixed != problem.fixed_points.end() && fixed->sample == apex;
    if (is_fixed && (fixed++)->turns_on_spot) {
      tally.add(false, 0);
    } else {
      check({samples[apex - 1], samples[apex], samples[apex + 1]});
    }
  }
  if (path.whole && problem.after_goal) {
    check({samples[path.legs() - 1], samples.back(), *problem.after_goal});
  }
  return tally;
}

std::optional<double> excess_over(double most, double value) {
  return value > most ? std::optional(value - most) : std::nullopt;
}

Tally check_turn(const Path& path) {
  const double shortest = shortest_leg(path.problem);
  const double most = path.problem.enforced_angle(path.problem.limits.max_turn.value());
  return check_corners(path, [&](const Corner& corner) {
    return excess_over(most, turn_angle(corner.before(), corner.after(), shortest));
  });
}

Tally check_climb(const Path& path) {
  const double most = path.problem.enforced_angle(path.problem.limits.max_climb.value());
  Tally tally;
  for (int leg = 0; leg < path.legs(); ++leg) {
    const double climb = std::abs(climb_angle(path.leg(leg)));
    tally.add(climb > most, climb - most);
  }
  return tally;
}

Tally check_climb_change(const Path& path) {
  const double most = path.problem.enforced_angle(path.problem.limits.max_climb_change.value());
  return check_corners(path, [&](const Corner& corner) {
    return excess_over(most, std::abs(climb_angle(corner.after()) - climb_angle(corner.before())));
  });
}

bool enters_no_fly(const Problem& problem, double margin, Vec3 from, Vec3 to) {
  const double slack = problem.slack.margin;
  return std::ranges::any_of(*problem.polygons, [&](const Polygon& polygon) {
    return enters(polygon, margin + slack, slack, from, to);
  });
}

/// The most metres by which a chord misses a limit on height or lies in a zone; negative if none.
double chord_excess(const Problem& problem, double allowance, Vec3 from, Vec3 to) {
  const Limits& limits = problem.limits;
  const Slack& slack = problem.slack;
  const double lowest = leg_clearance(problem.floor_or_terrain(), 0, from, to).lowest;
  double excess = std::max(limits.clearance + slack.clearance, 0.0) + allowance - lowest;
  if (limits.max_height) {
    const double highest = leg_clearance(*problem.terrain, 0, from, to).highest;
    excess = std::max(excess, highest + allowance - (*limits.max_height - slack.max_height));
  }
  const double margin = limits.margin + kArcSagitta;
  for (Zone zone : problem.zones) {
    zone.top += slack.margin;
    zone.floor -= slack.margin;
    excess = std::max(excess, depth_in(zone, margin + slack.margin, from, to));
  }
  if (excess < 0 && problem.polygons && enters_no_fly(problem, margin, from, to)) return 0;
  return excess;
}

/// By how much the arc at a corner fails its limits, in the units of `Tally::depth`; negative if it
/// holds them.
double arc_excess(const Problem& problem, const Corner& corner) {
  const Arc arc(corner.previous, corner.apex, corner.next, problem.limits.min_turn_radius.value());
  double excess =
      std::atan(arc.gradient()) - problem.enforced_angle(problem.limits.max_climb.value_or(90));
  for (int i = 0; i < arc.chords(); ++i) {
    const double metres =
        chord_excess(problem, arc.height_allowance(), arc.point(i), arc.point(i + 1));
    excess = std::max(excess, metres / problem.depth_unit());
  }
  return excess;
}

/// An arc of the least radius must round each corner within half of the shorter leg beside it.
/// If limits are checked along whole legs, the arc must hold them too.
Tally check_turn_radius(const Path& path) {
  const Problem& problem = path.problem;
  const double shortest = shortest_leg(problem);
  return check_corners(path, [&](const Corner& corner) {
    const Vec3 before = corner.before();
    const Vec3 after = corner.after();
    const double room = std::min(horizontal_norm(before), horizontal_norm(after)) / 2;
    const double most =
        2 * std::atan2(room, problem.limits.min_turn_radius.value()) - radians(problem.slack.angle);
    const std::optional<double> excess = excess_over(most, turn_angle(before, after, shortest));
    if (excess || !problem.limits.terrain_along_legs) return excess;
    const double depth = arc_excess(problem, corner);
    return depth >= 0 ? std::optional(depth) : std::nullopt;
  });
}

Tally check_leg(const Path& path) {
  const double least = path.problem.limits.leg.value().low + path.problem.slack.length;
  const double unit = path.problem.depth_unit();
  Tally tally;
  for (int leg = 0; leg < path.legs(); ++leg) {
    const double length = norm(path.leg(leg));
    tally.add(length < least, (least - length) / unit);
  }
  return tally;
}

Tally check_zones(const Path& path) {
  const Problem& problem = path.problem;
  const double margin = problem.limits.margin + problem.slack.margin;
  const double unit = problem.depth_unit();
  const bool along_legs = problem.limits.zones_along_legs;
  const int places = along_legs ? path.legs() : path.legs() + 1;
  Tally tally;
  for (Zone zone : problem.zones) {
    zone.top += problem.slack.margin;
    zone.floor -= problem.slack.margin;
    for (int i = 0; i < places; ++i) {
      const double depth = along_legs ? depth_in(zone, margin, path.samples[i], path.samples[i + 1])
                                      : depth_in(zone, margin, path.samples[i]);
      tally.add(depth >= 0, depth / unit);
    }
  }
  tally.checks = places;  // Or more zones would make one collision count for less.
  return tally;
}

Tally check_no_fly(const Path& path) {
  const Problem& problem = path.problem;
  Tally tally;
  for (int leg = 0; leg < path.legs(); ++leg) {
    tally.add(
        enters_no_fly(problem, problem.limits.margin, path.samples[leg], path.samples[leg + 1]), 0);
  }
  return tally;
}

Tally check_bounds(const Path& path) {
  const Terrain& terrain = *path.problem.terrain;
  const double unit = path.problem.depth_unit();
  Tally tally;
  for (const Vec3& sample : path.samples) {
    const double beyond =
        std::max(std::max(-sample.x, sample.x - terrain.width()) - 0.01 * terrain.cell_x(),
                 std::max(-sample.y, sample.y - terrain.depth()) - 0.01 * terrain.cell_y());
    tally.add(beyond > 0, beyond / unit);
  }
  return tally;
}

/// A wind that is 1% too strong adds 1 to the depth.
Tally check_wind(const Path& path) {
  const double most = path.problem.enforced_bound(Limit::kWind);
  Tally tally;
  for (int leg = 0; leg < path.legs(); ++leg) {
    const double wind = strongest_wind(path.problem, path.samples[leg], path.samples[leg + 1]);
    tally.add(wind >= most, 100 * (wind - most) / most);
  }
  return tally;
}

}  // namespace

Tally check_limit(const Path& path, Limit limit) {
  switch (limit) {
    case Limit::kClearance:
      return check_clearance(path);
    case Limit::kMaxHeight:
      return check_max_height(path);
    case Limit::kCeiling:
      return check_ceiling(path);
    case Limit::kTurn:
      return check_turn(path);
    case Limit::kTurnRadius:
      return check_turn_radius(path);
    case Limit::kClimb:
      return check_climb(path);
    case Limit::kClimbChange:
      return check_climb_change(path);
    case Limit::kLeg:
      return check_leg(path);
    case Limit::kZones:
      return check_zones(path);
    case Limit::kNoFly:
      return check_no_fly(path);
    case Limit::kBounds:
      return check_bounds(path);
    case Limit::kWind:
      return check_wind(path);
    case Limit::kRadio:
      break;
  }
  return {};
}

double constraint_violation(const Problem& problem, const Constraint& constraint, double value) {
  const auto [low, high] = problem.enforced_bounds(constraint);
  if (value >= low && value <= high) return 0;
  // The range keeps it above 0 as a float, and far below `Engine::kUnscored`.
  const double excess = value > high ? value - high : low - value;
  return std::clamp(excess / constraint.excess_unit(), 1e-20, 1e18);
}

}  // namespace pathfront::reference
