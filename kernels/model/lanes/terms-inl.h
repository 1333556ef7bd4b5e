// The terms that objectives are made of. docs/models.md has the formulas.

PF_LANES float length(const Path& path) {
  Real sum = 0;
  for (const Run run : path.over_legs()) sum = sum + run.keep(sqrt(squared(path.leg(run).step)));
  return total(sum);
}

PF_LANES float detour(const Path& path) {
  const float flown = length(path);
  return 1 - path.problem.straight_distance / (flown > kMillimetre ? flown : kMillimetre);
}

/// Sums weight / distance over the spheres, or weight / distance squared over all zones.
template <bool kSpheres>
PF_LANES float nearness_of_centers(const Path& path) {
  Real sum = 0;
  for (const Run run : path.over_samples()) {
    const Real3 sample = path.sample(run);
    Real here = 0;
    for (int i = 0; i < path.problem.zone_count; ++i) {
      const PackedZone& zone = path.problem.zones[i];
      if (zone.weight == 0 || (kSpheres && zone.shape != Shape::kSphere)) continue;
      const Real distance =
          max(squared(sample - in_all_lanes(zone.center)), kMillimetre * kMillimetre);
      here = here + zone.weight *
                        (kSpheres ? rough_reciprocal_root(distance) : rough_reciprocal(distance));
    }
    sum = sum + run.keep(here);
  }
  return total(sum);
}

PF_LANES float zone_proximity(const Path& path) {
  const PackedProblem& problem = path.problem;
  if (problem.scales.cylinders == 0) return 0;
  Real sum = 0;
  for (const Run run : path.over_legs()) {
    const LevelProjector projector(path.leg(run));
    for (int i = 0; i < problem.zone_count; ++i) {
      const PackedZone& zone = problem.zones[i];
      if (zone.shape != Shape::kCylinder || zone.per_buffer == 0) continue;
      const Real outside = outside_wall(zone, projector.nearest_to(in_all_lanes(zone.center)));
      sum = sum + run.keep(max(1 - (outside - problem.scales.margin) * zone.per_buffer, 0));
    }
  }
  return total(sum) / static_cast<float>(problem.scales.cylinders * (problem.samples - 1));
}

PF_LANES float height_deviation(const Path& path) {
  const PackedProblem& problem = path.problem;
  const float half_band = (problem.scales.max_height - problem.scales.clearance) / 2;
  const Real middle = problem.scales.clearance + half_band;
  Real sum = 0;
  if (problem.basis == nullptr) {  // The free points are the samples between the two ends.
    for (const Run run : Runs{problem.samples - 1}) {
      const Mask inner = both(run.live(), Whole(0) < Whole(run.first) + lane_numbers());
      sum = add_where(inner, sum, abs(path.height(run) - middle));
    }
  } else {
    for (const Run run : path.over_free_points()) {
      const Real height = height_above(problem.terrain, path.on_map(path.free_point(run)));
      sum = sum + run.keep(abs(height - middle));
    }
  }
  return total(sum) / (half_band * static_cast<float>(problem.free_points));
}

PF_LANES float bending(const Path& path) {
  const int corners = path.over_corners().items;
  Real sum = 0;
  for (const Run run : path.over_corners()) {
    const auto [before, after] = path.corner(run);
    sum = sum + run.keep(angle_of(sqrt(squared(cross(before, after))), dot(before, after)));
  }
  return corners > 0 ? total(sum) / (kPi * static_cast<float>(corners)) : 0;
}

/// A standard deviation, from sums taken about a value near the mean so that they do not cancel.
class Spread {
 public:
  PF_LANES Spread() : sum_(0), squares_(0) {}  // GCC gives an implicit one no instruction set.

  PF_LANES void add(Run run, Real values) {
    if (run.first == 0) {
      const int live = run.end < kLanes ? run.end : kLanes;
      pivot_ = total(run.keep(values)) / static_cast<float>(live);
    }
    const Real offsets = run.keep(values - pivot_);
    sum_ = sum_ + offsets;
    squares_ = squares_ + offsets * offsets;
  }
  PF_LANES float deviation(int items) const {
    const float share = items > 0 ? 1 / static_cast<float>(items) : 0;
    const float mean = total(sum_) * share;
    const float variance = total(squares_) * share - mean * mean;
    return variance > 0 ? sqrtf(variance) : 0;
  }

 private:
  float pivot_ = 0;
  Real sum_;
  Real squares_;
};

PF_LANES float height_spread(const Path& path) {
  Spread spread;
  Real low = 0;  // The start's altitude, as all positions are relative to it.
  Real high = 0;
  for (const Run run : path.over_samples()) {
    const Real z = run.keep(path.sample(run).z);
    spread.add(run, z);
    low = min(low, z);
    high = max(high, z);
  }
  const float range = greatest(high) + greatest(0 - low);
  return range < kMillimetre ? 0 : spread.deviation(path.problem.samples) / range;
}

PF_LANES float turn_spread(const Path& path) {
  Spread spread;
  for (const Run run : path.over_corners()) {
    spread.add(run, path.corner(run).turn(path.problem.shortest_leg_squared));
  }
  return spread.deviation(path.over_corners().items) / path.problem.scales.max_turn;
}

PF_LANES float total_climb(const Path& path) {
  Real sum = 0;
  for (const Run run : path.over_legs()) sum = sum + run.keep(max(path.leg(run).step.z, 0));
  return total(sum);
}

/// The integral of reach^2 / (reach^2 + distance^2) along a straight line is an arctangent.
PF_LANES float zone_exposure(const Path& path) {
  Real sum = 0;
  for (const Run run : path.over_legs()) {
    const Leg leg = path.leg(run);
    const Real flown = sqrt(squared(leg.step));
    for (int i = 0; i < path.problem.zone_count; ++i) {
      const PackedZone& zone = path.problem.zones[i];
      if (zone.weight == 0) continue;
      Real3 offset = leg.from - in_all_lanes(zone.center);
      Real3 step = leg.step;
      if (zone.shape != Shape::kSphere) offset.z = step.z = 0;
      const float reach = zone.reach * zone.reach;
      const Real sweep = sqrt(max(squared(cross(offset, step)) + reach * squared(step), kTiny));
      const Real mean = reach * angle_of(sweep, reach + dot(offset, offset + step)) / sweep;
      sum = sum + run.keep(zone.weight * mean * flown);
    }
  }
  return total(sum);
}

PF_LANES float term_value(const Path& path, Term term) {
  switch (term) {
    case Term::kLength:
      return length(path);
    case Term::kDetour:
      return detour(path);
    case Term::kTerrainThreat:
      return path.threat;
    case Term::kPointThreat:
      return point_threat(path);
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
      return path.risk;
    case Term::kTotalClimb:
      return total_climb(path);
    case Term::kZoneExposure:
      return zone_exposure(path);
  }
  return 0;
}
