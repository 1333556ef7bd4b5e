// Lays out the path of one individual in scratch memory, where the terms and limits read it.

/// The x, y and z arrays of a list of points.
struct PointList {
  float* x;
  int pitch;

  PF_LANES Real3 chunk_at(int first) const {
    return {load(x + first), load(x + pitch + first), load(x + 2 * pitch + first)};
  }
  PF_LANES void set_chunk(int first, Real3 points) const {
    store(x + first, points.x);
    store(x + pitch + first, points.y);
    store(x + 2 * pitch + first, points.z);
  }
  PF_LANES Float3 one(int index) const {
    return {x[index], x[pitch + index], x[2 * pitch + index]};
  }
  PF_LANES void set_one(int index, Float3 point) const {
    if (!first_lane()) return;
    x[index] = point.x;
    x[pitch + index] = point.y;
    x[2 * pitch + index] = point.z;
  }
};

/// The terms that are summed while the ground is read.
struct GroundSums {
  float terrain_threat, point_threat;  ///< Before the heights are measured.
  float terrain_risk;                  ///< A by-product of following the legs.
};

/// One individual's path, as the terms and limits read it. Positions are relative to the start, so
/// that rounding cannot tilt a level path.
struct Path {
  const PackedProblem& problem;
  PointList controls;  ///< The start, the free points and the goal.
  PointList samples;   ///< The same arrays, for a polyline.
  float* heights;      ///< Of the samples, above ground.
  /// Each leg's least and greatest height above ground. If heights are checked only at the samples,
  /// both point to `heights`.
  float* lowest;
  float* highest;
  GroundSums sums = {};
  /// A bit for each chunk of samples (modulo 32), set if the chunk may break the clearance.
  unsigned low_chunks = ~0U;

  static PF_LANES unsigned bit_of(LaneChunk chunk) { return 1U << (chunk.first / kLanes % 32); }

  /// With the slack already taken off, in metres or radians.
  PF_LANES float bound(Limit limit) const { return problem.limits.bounds[static_cast<int>(limit)]; }
  PF_LANES float margin() const { return bound(Limit::kZones); }

  PF_LANES LaneChunks over_free_points() const { return {problem.free_points}; }
  PF_LANES LaneChunks over_samples() const { return {problem.samples}; }
  PF_LANES LaneChunks over_legs() const { return {problem.samples - 1}; }
  PF_LANES LaneChunks over_height_checks() const {
    return problem.limits.terrain_along_legs ? over_legs() : over_samples();
  }
  PF_LANES LaneChunks over_corners() const { return {problem.samples - 2}; }

  /// The corners at which limits hold, which may include those at the start and the goal.
  PF_LANES LaneChunks over_limited_corners() const { return {problem.corners.count}; }

  PF_LANES Real3 on_map(Real3 point) const { return point + broadcast(problem.start); }
  PF_LANES Real3 free_point(LaneChunk chunk) const { return controls.chunk_at(chunk.first + 1); }
  PF_LANES Real3 sample(LaneChunk chunk) const { return samples.chunk_at(chunk.first); }
  PF_LANES Real height(LaneChunk chunk) const { return load(heights + chunk.first); }
  PF_LANES Leg leg(LaneChunk chunk) const {
    const Real3 from = sample(chunk);
    return {from, samples.chunk_at(chunk.first + 1) - from};
  }
  PF_LANES Corner corner(LaneChunk chunk) const {
    const Real3 apex = samples.chunk_at(chunk.first + 1);
    return {apex - sample(chunk), samples.chunk_at(chunk.first + 2) - apex};
  }
  /// What to pass to `corner` and `sample` for a chunk of the limited corners.
  PF_LANES LaneChunk on_samples(LaneChunk corners) const {
    return {corners.first + problem.corners.first, corners.end};
  }
  /// Whether the vehicle is moving at each of the limited corners, and does not turn on the spot.
  PF_LANES Mask is_moving(LaneChunk corners) const {
    const float* limited = problem.corners.limited;
    return limited == nullptr ? corners.active() : load_table(limited + corners.first) > 0;
  }
};

PF_LANES Real3 triples_of(const float* genes, LaneChunk chunk) {
  Real3 triples;
  load_triples(genes + 3 * chunk.first, triples.x, triples.y, triples.z);
  return triples;
}

PF_LANES void place_cartesian(const Path& path, const float* genes) {
  for (const LaneChunk chunk : path.over_free_points()) {
    path.controls.set_chunk(chunk.first + 1,
                            triples_of(genes, chunk) - broadcast(path.problem.start));
  }
}

/// Turns `from` towards `towards`, keeping the two at right angles.
template <class Direction, class Number>
PF_LANES void rotate(Direction& from, Direction& towards, Number sine, Number cosine) {
  const Direction turned = cosine * from + sine * towards;
  towards = cosine * towards - sine * from;
  from = turned;
}

/// Each point depends on the one before, so the chain is followed in order. Only the sines and
/// cosines are worked out in parallel.
PF_LANES void place_navigation(const Path& path, const float* genes) {
  Triple ahead = to_triple(path.problem.ahead);
  Triple left = to_triple(path.problem.left);
  Triple up = to_triple(path.problem.up);
  Triple position = to_triple({0, 0, 0});
  for (const LaneChunk chunk : path.over_free_points()) {
    const Real3 triples = triples_of(genes, chunk);
    Real sine;
    Real cosine;
    sine_and_cosine(triples.y, sine, cosine);
    const EachLane<Real> climb_sine(sine);
    const EachLane<Real> climb_cosine(cosine);
    sine_and_cosine(triples.z, sine, cosine);
    const EachLane<Real> turn_sine(sine);
    const EachLane<Real> turn_cosine(cosine);
    const EachLane<Real> length(triples.x);
    for (int lane = 0; lane < kLanes && chunk.first + lane < chunk.end; ++lane) {
      rotate(ahead, left, turn_sine[lane], turn_cosine[lane]);
      rotate(ahead, up, climb_sine[lane], climb_cosine[lane]);
      position = position + length[lane] * ahead;
      path.controls.set_one(chunk.first + lane + 1, to_float3(position));
    }
  }
}

/// A chunk of samples depends on only a few control points. Each is broadcast and weighted in turn,
/// which is cheaper than a gather.
PF_LANES void sample_spline(const Path& path) {
  const PackedProblem& problem = path.problem;
  for (const LaneChunk chunk : path.over_samples()) {
    const int end = problem.first_control[chunk.first + kLanes - 1] + problem.controls_per_sample;
    Real3 sum{0, 0, 0};
    for (int control = problem.first_control[chunk.first]; control < end; ++control) {
      const Real weight = load_table(problem.basis + control * problem.basis_pitch + chunk.first);
      sum = sum + weight * broadcast(path.controls.one(control));
    }
    path.samples.set_chunk(chunk.first, sum);
  }
}

/// Whether a chunk of samples can skip reading the ground: it is known to keep the clearance, and
/// nothing else needs its heights.
PF_LANES bool is_clear(const Path& path, LaneChunk chunk) {
  const PackedProblem& problem = path.problem;
  if (!problem.needs_only_clearance) return false;
  if ((path.low_chunks & Path::bit_of(chunk)) == 0) return true;
  const Real over_summit = path.on_map(path.sample(chunk)).z - problem.summit;
  return !any(both(chunk.active(), over_summit <= path.bound(Limit::kClearance)));
}

/// Within a run of chunks that are not clear, each is located a turn early, so that its cells can
/// be read at once.
PF_LANES void measure_sample_heights(const Path& path) {
  constexpr float kFarAbove = 1e30F;
  const PackedTerrain& terrain = path.problem.terrain;
  PlaceInCell next{0, 0, 0};
  bool located = false;
  for (const LaneChunk chunk : path.over_samples()) {
    if (!located && is_clear(path, chunk)) {
      store(path.heights + chunk.first, kFarAbove);
      continue;
    }
    const Real3 sample = path.on_map(path.sample(chunk));
    const PlaceInCell place = located ? next : locate(terrain, sample);
    const LaneChunk after{chunk.first + kLanes, chunk.end};
    located = after.first < after.end && !is_clear(path, after);
    if (located) next = locate(terrain, path.on_map(path.sample(after)));
    store(path.heights + chunk.first, height_above(terrain, place, sample.z));
  }
}

/// Fills in the heights above ground and the terrain risk, as far as the problem needs them. Only
/// the lane that stores a height reads it, so no sync is needed.
PF_LANES void measure_heights(Path& path) {
  const PackedProblem& problem = path.problem;
  if (problem.needs_sample_heights) measure_sample_heights(path);
  // If there is a second pass, it measures the greatest heights again, over the true ground.
  for (int pass = 0; pass < problem.ground_passes; ++pass) {
    Real risk = 0;
    for (const LaneChunk chunk : path.over_legs()) {
      const Leg leg = path.leg(chunk);
      const LegClearance found =
          leg_clearance(problem, pass, {path.on_map(leg.from), leg.step}, chunk.active());
      risk = risk + chunk.masked(found.risk);
      if (!problem.limits.terrain_along_legs) continue;
      if (pass == 0) store(path.lowest + chunk.first, found.lowest);
      store(path.highest + chunk.first, found.highest);
    }
    if (pass == 0) path.sums.terrain_risk = reduce_sum(risk);
  }
}

/// `scratch` has `problem.scratch.size` floats.
PF_LANES Path path_in(const PackedProblem& problem, float* scratch) {
  const ScratchLayout& layout = problem.scratch;
  return {problem,
          {scratch + layout.points, layout.points_pitch},
          {scratch + layout.samples, layout.samples_pitch},
          scratch + layout.heights,
          scratch + layout.lowest,
          scratch + layout.highest};
}

/// `genes` may be anywhere and unpadded.
PF_LANES void lay_out(const PackedProblem& problem, const float* genes, float* scratch) {
  const Path path = path_in(problem, scratch);
  for (const LaneChunk chunk : LaneChunks{3 * problem.free_points}) {
    store(scratch + chunk.first, load_partial(genes + chunk.first, chunk.end - chunk.first));
  }
  sync_lanes();
  if (problem.encoding == Encoding::kNavigation) {
    place_navigation(path, scratch);
  } else {
    place_cartesian(path, scratch);
  }
  sync_lanes();  // Inactive lanes have written to the goal's place, so it is set after them.
  path.controls.set_one(0, {0, 0, 0});
  path.controls.set_one(problem.free_points + 1, problem.to_goal);
  sync_lanes();
  if (problem.basis != nullptr) {
    sample_spline(path);
    sync_lanes();
  }
  if (const int count = problem.fixed_point_count; count > 0) {
    for (int i = 0; i < count; ++i) {
      path.samples.set_one(problem.fixed_points[i].sample, problem.fixed_points[i].at);
    }
    sync_lanes();
  }
}
