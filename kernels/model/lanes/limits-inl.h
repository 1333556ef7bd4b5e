// The limits. docs/models.md has the rules, and kernels/reference/limits.cc has each again in plain
// double arithmetic. Most checks pass, so a costly one runs only if a cheap test (a "screen")
// cannot clear the whole chunk.

/// Counts one limit's failed checks. `depth` sums the metres or radians by which they fail.
struct Tally {
  int checks;
  float per_depth;  ///< What one metre or radian of depth adds to the count of failures.
  int failures = 0;
  Real depth = 0;

  PF_LANES void add(LaneChunk chunk, Mask fails, Real by) {
    const Mask failed = both(chunk.active(), fails);
    failures += count(failed);
    depth = add_where(failed, depth, by);
  }
  PF_LANES void add_excess(LaneChunk chunk, Real excess) { add(chunk, excess > 0, excess); }

  PF_LANES float violation(bool graded) const {
    if (failures == 0) return 0;
    const float extra = graded ? reduce_sum(depth) * per_depth : 0;
    return (static_cast<float>(failures) + extra) / static_cast<float>(checks);
  }
};

PF_LANES Tally tally_of_metres(const Path& path, LaneChunks checks) {
  return {checks.items, path.problem.limits.per_depth};
}
PF_LANES Tally tally_of_radians(LaneChunks checks) { return {checks.items, 1}; }

PF_LANES Tally check_clearance(const Path& path) {
  Tally tally = tally_of_metres(path, path.over_height_checks());
  for (const LaneChunk chunk : path.over_height_checks()) {
    const Real shortfall = path.bound(Limit::kClearance) - load(path.lowest + chunk.first);
    tally.add(chunk, shortfall >= 0, shortfall);
  }
  return tally;
}

PF_LANES Tally check_max_height(const Path& path) {
  Tally tally = tally_of_metres(path, path.over_height_checks());
  for (const LaneChunk chunk : path.over_height_checks()) {
    tally.add_excess(chunk, load(path.highest + chunk.first) - path.bound(Limit::kMaxHeight));
  }
  return tally;
}

PF_LANES Tally check_ceiling(const Path& path) {
  Tally tally = tally_of_metres(path, path.over_samples());
  for (const LaneChunk chunk : path.over_samples()) {
    tally.add_excess(chunk, path.sample(chunk).z - path.bound(Limit::kCeiling));
  }
  return tally;
}

PF_LANES Tally check_turn(const Path& path) {
  const PackedProblem& problem = path.problem;
  Tally tally = tally_of_radians(path.over_limited_corners());
  for (const LaneChunk chunk : path.over_limited_corners()) {
    const Corner corner = path.corner(path.on_samples(chunk));
    const Real along = horizontal_dot(corner.before, corner.after);
    const Real sizes = horizontal_squared(corner.before) * horizontal_squared(corner.after);
    const Mask suspect = either(along * abs(along) <= problem.limits.turn_screen * sizes,
                                corner.shorter_horizontal_squared() < problem.shortest_leg_squared);
    if (!any(both(chunk.active(), suspect))) continue;
    const Real excess = corner.turn(problem.shortest_leg_squared) - path.bound(Limit::kTurn);
    tally.add(chunk, both(path.is_moving(chunk), excess > 0), excess);
  }
  return tally;
}

/// An arc of the least radius must round each corner within half of the shorter leg beside it.
/// If limits are checked along whole legs, the arc must hold them too.
PF_LANES Tally check_turn_radius(const Path& path, bool with_arcs) {
  const PackedProblem& problem = path.problem;
  Tally tally = tally_of_radians(path.over_limited_corners());
  for (const LaneChunk chunk : path.over_limited_corners()) {
    const Corner corner = path.corner(path.on_samples(chunk));
    const Real room = sqrt(corner.shorter_horizontal_squared()) * 0.5F;
    const Real most =
        2 * angle_of(room, path.bound(Limit::kTurnRadius)) - problem.limits.angle_slack;
    const Real turn = corner.turn(problem.shortest_leg_squared);
    const Mask moving = both(chunk.active(), path.is_moving(chunk));
    tally.add(chunk, both(moving, turn > most), turn - most);
    if (!with_arcs) continue;
    const Arcs arcs(corner, path.sample(path.on_samples(chunk)) + corner.before, turn,
                    path.bound(Limit::kTurnRadius), both(moving, turn <= most));
    const Real excess = arc_excess(path, arcs);
    tally.add(chunk, excess >= 0, excess);
  }
  return tally;
}

PF_LANES Tally check_climb(const Path& path) {
  const PackedLimits& limits = path.problem.limits;
  Tally tally = tally_of_radians(path.over_legs());
  for (const LaneChunk chunk : path.over_legs()) {
    const Real3 step = path.leg(chunk).step;
    if (!any(both(chunk.active(), step.z * step.z > limits.climb_screen * squared(step)))) continue;
    tally.add_excess(
        chunk, angle_of(abs(step.z), sqrt(horizontal_squared(step))) - path.bound(Limit::kClimb));
  }
  return tally;
}

PF_LANES Tally check_climb_change(const Path& path) {
  Tally tally = tally_of_radians(path.over_limited_corners());
  for (const LaneChunk chunk : path.over_limited_corners()) {
    // The angle between the legs once both are swung into one vertical plane. A leg of no length
    // counts as level.
    const auto [before, after] = path.corner(path.on_samples(chunk));
    const Real first = sqrt(max(horizontal_squared(before), 1e-12F));
    const Real second = sqrt(max(horizontal_squared(after), 1e-12F));
    const Real change =
        angle_of(abs(first * after.z - second * before.z), first * second + before.z * after.z);
    const Real excess = change - path.bound(Limit::kClimbChange);
    if (!any(both(chunk.active(), excess > 0))) continue;
    tally.add(chunk, both(path.is_moving(chunk), excess > 0), excess);
  }
  return tally;
}

PF_LANES Tally check_leg(const Path& path) {
  Tally tally = tally_of_metres(path, path.over_legs());
  for (const LaneChunk chunk : path.over_legs()) {
    tally.add_excess(chunk, path.bound(Limit::kLeg) - sqrt(squared(path.leg(chunk).step)));
  }
  return tally;
}

PF_LANES Tally check_zones_at_samples(const Path& path) {
  const float margin = path.margin();
  Tally tally = tally_of_metres(path, path.over_samples());
  for (int i = 0; i < path.problem.zone_count; ++i) {
    const PackedZone& zone = path.problem.zones[i];
    if (!may_hold_a_sample(zone, margin, path)) continue;
    for (const LaneChunk chunk : path.over_samples()) {
      const Real depth = depth_in(zone, margin, path.sample(chunk));
      tally.add(chunk, depth >= 0, depth);
    }
  }
  return tally;
}

PF_LANES Tally check_zones_along_legs(const Path& path) {
  const float margin = path.margin();
  Tally tally = tally_of_metres(path, path.over_legs());
  for (const LaneChunk chunk : path.over_legs()) {
    const Leg leg = path.leg(chunk);
    const HorizontalProjector projector(leg);
    for (int i = 0; i < path.problem.zone_count; ++i) {
      const PackedZone& zone = path.problem.zones[i];
      Real depth;
      if (is_endless_cylinder(zone)) {  // The exact test costs less than a mispredicted screen.
        depth = (margin + zone.radius) - sqrt(projector.squared_gap(broadcast(zone.center)));
      } else if (any(both(chunk.active(), may_reach(zone, margin, projector)))) {
        depth = depth_in(zone, margin, leg);
      } else {
        continue;
      }
      tally.add(chunk, depth >= 0, depth);
    }
  }
  return tally;
}

PF_LANES Tally check_no_fly(const Path& path) {
  Tally tally = tally_of_metres(path, path.over_legs());
  for (int leg = 0; leg < tally.checks; ++leg) {
    const bool enters = enters_polygons(path.problem.polygons, path.margin(), path.samples.one(leg),
                                        path.samples.one(leg + 1));
    tally.failures += enters ? 1 : 0;
  }
  return tally;
}

PF_LANES Real beyond_bounds(const PackedLimits& limits, Real3 point) {
  const Real3 below = broadcast(limits.least) - point;
  const Real3 above = point - broadcast(limits.most);
  return max(max(below.x, above.x), max(below.y, above.y));
}

/// A spline stays within the convex hull of its control points, so those screen the samples.
PF_LANES Tally check_bounds(const Path& path) {
  const PackedLimits& limits = path.problem.limits;
  Tally tally = tally_of_metres(path, path.over_samples());
  Real farthest = 0;
  for (const LaneChunk chunk : LaneChunks{path.problem.free_points + 2}) {
    farthest =
        max(chunk.masked(beyond_bounds(limits, path.controls.chunk_at(chunk.first))), farthest);
  }
  if (!any(farthest > 0)) return tally;
  for (const LaneChunk chunk : path.over_samples()) {
    tally.add_excess(chunk, beyond_bounds(limits, path.sample(chunk)));
  }
  return tally;
}

/// A wind that is 1% too strong adds 1 to the depth.
PF_LANES Tally check_wind(const Path& path) {
  const float most = path.bound(Limit::kWind);
  Tally tally{path.over_legs().items, 100 / most};
  for (const LaneChunk chunk : path.over_legs()) {
    const Real excess = wind_excess(path, chunk, most);
    tally.add(chunk, excess >= 0, excess);
  }
  return tally;
}

PF_LANES Tally check_limit(const Path& path, Limit limit, bool with_arcs) {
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
      return check_turn_radius(path, with_arcs);
    case Limit::kClimb:
      return check_climb(path);
    case Limit::kClimbChange:
      return check_climb_change(path);
    case Limit::kLeg:
      return check_leg(path);
    case Limit::kZones:
      return path.problem.limits.zones_along_legs ? check_zones_along_legs(path)
                                                  : check_zones_at_samples(path);
    case Limit::kNoFly:
      return check_no_fly(path);
    case Limit::kBounds:
      return check_bounds(path);
    case Limit::kWind:
      return check_wind(path);
    case Limit::kRadio:
      break;
  }
  return {1, 0};
}
