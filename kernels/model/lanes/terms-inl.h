// The terms that objectives are made of. docs/models.md has the formulas, and
// kernels/reference/terms.cc has each again in plain double arithmetic.

PF_LANES float length(const Path& path) {
  Real sum = 0;
  for (const LaneChunk chunk : path.over_legs())
    sum = sum + chunk.masked(sqrt(squared(path.leg(chunk).step)));
  return reduce_sum(sum);
}

PF_LANES float detour(const Path& path) {
  const float flown = length(path);
  return 1 - path.problem.straight_distance / (flown > kMillimetre ? flown : kMillimetre);
}

/// Sums weight / distance over the spheres, or weight / distance squared over all zones.
template <bool kSpheres>
PF_LANES float nearness_of_centers(const Path& path) {
  Real sum = 0;
  for (int i = 0; i < path.problem.zone_count; ++i) {
    const PackedZone& zone = path.problem.zones[i];
    if (zone.weight == 0 || (kSpheres && zone.shape != Shape::kSphere)) continue;
    const Real3 center = broadcast(zone.center);
    Real nearness = 0;
    for (const LaneChunk chunk : path.over_samples()) {
      const Real distance = max(squared(center - path.sample(chunk)), kMillimetre * kMillimetre);
      nearness = add_where(chunk.active(), nearness,
                           kSpheres ? approx_rsqrt(distance) : approx_reciprocal(distance));
    }
    sum = sum + zone.weight * nearness;
  }
  return reduce_sum(sum);
}

PF_LANES float zone_proximity(const Path& path) {
  const PackedProblem& problem = path.problem;
  if (problem.scales.cylinders == 0) return 0;
  Real sum = 0;
  for (const LaneChunk chunk : path.over_legs()) {
    const HorizontalProjector projector(path.leg(chunk));
    for (int i = 0; i < problem.zone_count; ++i) {
      const PackedZone& zone = problem.zones[i];
      if (zone.shape != Shape::kCylinder || zone.per_buffer == 0) continue;
      const Real outside = sqrt(projector.squared_gap(broadcast(zone.center))) -
                           (zone.radius + problem.scales.margin);
      sum = sum + chunk.masked(max(1 - outside * zone.per_buffer, 0));
    }
  }
  return reduce_sum(sum) / static_cast<float>(problem.scales.cylinders * (problem.samples - 1));
}

PF_LANES float height_deviation(const Path& path) {
  const PackedProblem& problem = path.problem;
  const float half_band = (problem.scales.max_height - problem.scales.clearance) / 2;
  const Real middle = problem.scales.clearance + half_band;
  Real sum = 0;
  if (problem.basis == nullptr) {  // The free points are the samples between the two ends.
    for (const LaneChunk chunk : LaneChunks{problem.samples - 1}) {
      const Mask inner = both(chunk.active(), Int(0) < Int(chunk.first) + lane_numbers());
      sum = add_where(inner, sum, abs(path.height(chunk) - middle));
    }
  } else {
    for (const LaneChunk chunk : path.over_free_points()) {
      const Real3 point = path.on_map(path.free_point(chunk));
      const Real height = height_above(problem.terrain, locate(problem.terrain, point), point.z);
      sum = sum + chunk.masked(abs(height - middle));
    }
  }
  return reduce_sum(sum) / (half_band * static_cast<float>(problem.free_points));
}

PF_LANES float bending(const Path& path) {
  const int corners = path.over_corners().items;
  Real sum = 0;
  for (const LaneChunk chunk : path.over_corners()) {
    const auto [before, after] = path.corner(chunk);
    sum = sum + chunk.masked(angle_of(sqrt(squared(cross(before, after))), dot(before, after)));
  }
  return corners > 0 ? reduce_sum(sum) / (kPi * static_cast<float>(corners)) : 0;
}

/// A standard deviation, from sums taken about a value near the mean so that they do not cancel.
class StandardDeviation {
 public:
  PF_LANES StandardDeviation()
      : sum_(0), squares_(0) {}  // GCC gives an implicit one no instruction set.

  PF_LANES void add(LaneChunk chunk, Real values) {
    if (chunk.first == 0) {
      const int active = chunk.end < kLanes ? chunk.end : kLanes;
      pivot_ = reduce_sum(chunk.masked(values)) / static_cast<float>(active);
    }
    const Real offsets = chunk.masked(values - pivot_);
    sum_ = sum_ + offsets;
    squares_ = squares_ + offsets * offsets;
  }
  PF_LANES float deviation(int items) const {
    const float fraction = items > 0 ? 1 / static_cast<float>(items) : 0;
    const float mean = reduce_sum(sum_) * fraction;
    const float variance = reduce_sum(squares_) * fraction - mean * mean;
    return variance > 0 ? sqrtf(variance) : 0;
  }

 private:
  float pivot_ = 0;
  Real sum_;
  Real squares_;
};

PF_LANES float height_spread(const Path& path) {
  StandardDeviation spread;
  Real low = 0;  // The start's altitude, as all positions are relative to it.
  Real high = 0;
  for (const LaneChunk chunk : path.over_samples()) {
    const Real z = chunk.masked(path.sample(chunk).z);
    spread.add(chunk, z);
    low = min(low, z);
    high = max(high, z);
  }
  const float range = reduce_max(high) + reduce_max(0 - low);
  return range < kMillimetre ? 0 : spread.deviation(path.problem.samples) / range;
}

PF_LANES float turn_spread(const Path& path) {
  StandardDeviation spread;
  for (const LaneChunk chunk : path.over_corners()) {
    spread.add(chunk, path.corner(chunk).turn(path.problem.shortest_leg_squared));
  }
  return spread.deviation(path.over_corners().items) / path.problem.scales.max_turn;
}

PF_LANES float total_climb(const Path& path) {
  Real sum = 0;
  for (const LaneChunk chunk : path.over_legs())
    sum = sum + chunk.masked(max(path.leg(chunk).step.z, 0));
  return reduce_sum(sum);
}

/// The integral of reach^2 / (reach^2 + distance^2) along a straight line is an arctangent.
PF_LANES float zone_exposure(const Path& path) {
  Real sum = 0;
  for (const LaneChunk chunk : path.over_legs()) {
    const Leg leg = path.leg(chunk);
    const Real flown = sqrt(squared(leg.step));
    for (int i = 0; i < path.problem.zone_count; ++i) {
      const PackedZone& zone = path.problem.zones[i];
      if (zone.weight == 0) continue;
      Real3 offset = leg.from - broadcast(zone.center);
      Real3 step = leg.step;
      if (zone.shape != Shape::kSphere) offset.z = step.z = 0;
      const float reach = zone.reach * zone.reach;
      const Real sweep = sqrt(max(squared(cross(offset, step)) + reach * squared(step), kTiny));
      const Real mean = reach * angle_of(sweep, reach + dot(offset, offset + step)) / sweep;
      sum = sum + chunk.masked(zone.weight * mean * flown);
    }
  }
  return reduce_sum(sum);
}

/// The x and y of `point` run from 0 to 1 across the cell of the ground.
PF_LANES Real faded(Real value, const Cell& cell, Real3 point, float per_half_height,
                    const PackedTerrain& terrain) {
  const Real height = select(cell.has_missing(terrain), 0, point.z - cell.ground(point.x, point.y));
  const Real ratio = max(height, 0) * per_half_height;
  return fast_quotient(value, 1 + ratio * ratio);
}

/// The mean of a layer along each lane's leg. It is exact unless the layer fades.
PF_LANES Real layer_mean(const PackedLayer& layer, const PackedTerrain& terrain, const Leg& leg,
                         Mask active) {
  Real sum = 0;
  for (GaussWalk walk(terrain, leg, active); walk.has_more();) {
    const GaussPiece piece = walk.next(leg);
    const Cell values = cell_at(layer.values, cell_index(layer.values, piece.column, piece.row));
    const Mask unknown = values.has_missing(terrain);
    Real one = select(unknown, Real(layer.highest), values.ground(piece.first.x, piece.first.y));
    Real other =
        select(unknown, Real(layer.highest), values.ground(piece.second.x, piece.second.y));
    if (layer.per_half_height > 0) {
      const Cell cell = cell_at(terrain, cell_index(terrain, piece.column, piece.row));
      one = faded(one, cell, piece.first, layer.per_half_height, terrain);
      other = faded(other, cell, piece.second, layer.per_half_height, terrain);
    }
    sum = add_where(piece.active, sum, piece.fraction * (one + other));
  }
  return 0.5F * sum;
}

PF_LANES float layer_integral(const Path& path, const PackedLayer& layer) {
  Real sum = 0;
  for (const LaneChunk chunk : path.over_legs()) {
    const Leg leg = path.leg(chunk);
    const Real mean =
        layer_mean(layer, path.problem.terrain, {path.on_map(leg.from), leg.step}, chunk.active());
    sum = sum + chunk.masked(mean * sqrt(horizontal_squared(leg.step)));
  }
  return reduce_sum(sum);
}

PF_LANES float term_value(const Path& path, Term term) {
  switch (term) {
    case Term::kLength:
      return length(path);
    case Term::kDetour:
      return detour(path);
    case Term::kTerrainThreat:
      return path.sums.terrain_threat;
    case Term::kPointThreat:
      return path.sums.point_threat;
    case Term::kGroundThreat:
      return ground_threat(path);
    case Term::kSphereThreat:
      return nearness_of_centers<true>(path);
    case Term::kExposure:
      return nearness_of_centers<false>(path);
    case Term::kZoneProximity:
      return zone_proximity(path);
    case Term::kHeightDeviation:
      return height_deviation(path);
    case Term::kBending:
      return bending(path);
    case Term::kHeightSpread:
      return height_spread(path);
    case Term::kTurnSpread:
      return turn_spread(path);
    case Term::kTerrainRisk:
      return path.sums.terrain_risk;
    case Term::kTotalClimb:
      return total_climb(path);
    case Term::kZoneExposure:
      return zone_exposure(path);
    case Term::kTime:
    case Term::kEnergy:
      return travel_cost(path, term);
  }
  return layer_integral(path, path.problem.layers[layer_of(term)]);
}
