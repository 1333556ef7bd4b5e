// Time, energy and the wind. docs/vehicles.md has the formulas, and
// kernels/reference/travel_cost.cc has them again in plain double arithmetic.

/// Seconds a metre over the ground, by the wind triangle. `course` is a unit vector.
PF_LANES Real pace(const PackedTravel& travel, Real3 course, Real east, Real north) {
  const Real tailwind = course.x * east + course.y * north;
  const Real crosswind = course.x * north - course.y * east;
  const Real ahead = sqrt(max(travel.airspeed * travel.airspeed - crosswind * crosswind, 0));
  return fast_quotient(1, max(ahead + tailwind, travel.least_ground_speed));
}

/// The same on average along each lane's leg. Where the wind is not known, it is the slowest.
PF_LANES Real mean_pace(const PackedTravel& travel, Real3 course, const Leg& leg, Mask active) {
  const PackedTerrain& grid = travel.east_raster;
  if (grid.heights == nullptr) return pace(travel, course, travel.wind_east, travel.wind_north);
  Real sum = 0;
  for (GaussWalk walk(grid, leg, active); walk.has_more();) {
    const GaussPiece piece = walk.next(leg);
    const Int corner = cell_index(grid, piece.column, piece.row);
    const Cell east = cell_at(grid, corner);
    const Cell north = cell_at(travel.north_raster, corner);
    const Real paces = pace(travel, course, east.ground(piece.first.x, piece.first.y),
                            north.ground(piece.first.x, piece.first.y)) +
                       pace(travel, course, east.ground(piece.second.x, piece.second.y),
                            north.ground(piece.second.x, piece.second.y));
    const Real known = select(east.has_missing(grid), Real(2 / travel.least_ground_speed), paces);
    sum = add_where(piece.active, sum, piece.fraction * known);
  }
  return 0.5F * sum;
}

/// The term `time` or `energy`.
PF_LANES float travel_cost(const Path& path, Term term) {
  const PackedTravel& travel = *path.problem.travel;
  const PackedRates& rates = term == Term::kTime ? travel.time : travel.energy;
  Real sum = 0;
  for (const LaneChunk chunk : path.over_legs()) {
    const Leg leg = path.leg(chunk);
    const Real3 ground =
        leg.step.x * broadcast(travel.x_axis) + leg.step.y * broadcast(travel.y_axis);
    const Real distance = sqrt(horizontal_squared(ground));
    const Real3 course = fast_quotient(1, max(distance, 1e-12F)) * ground;
    const Real cruising =
        distance * mean_pace(travel, course, {path.on_map(leg.from), leg.step}, chunk.active());
    const Real rise = max(leg.step.z, 0);
    const Real vertical =
        max(rise * travel.per_climb_rate, (0 - leg.step.z) * travel.per_descent_rate);
    sum = sum + chunk.masked(rates.cruising * cruising +
                             rates.slowed * max(vertical - cruising, 0) + rates.rising * rise);
  }
  return reduce_sum(sum) + rates.overhead;
}

/// By how much the strongest wind on each leg is above `most`; 0 or more where it is not known.
/// The wind's speed is followed as if it were ground, under a level leg at the height `most`.
PF_LANES Real wind_excess(const Path& path, LaneChunk chunk, float most) {
  const PackedTravel& travel = *path.problem.travel;
  if (travel.speed_raster.heights == nullptr) return travel.wind_speed - most;
  const Leg leg = path.leg(chunk);
  const Real3 from = path.on_map(leg.from);
  const Leg level{{from.x, from.y, most}, {leg.step.x, leg.step.y, 0}};
  return 0 - follow_legs<false>(travel.speed_raster, 0, level, chunk.active()).lowest;
}
