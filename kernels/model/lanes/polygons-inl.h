// No-fly polygons. Unlike elsewhere, legs are taken one at a time, in short pieces, and each lane
// tests one edge of the bucket under the piece (see `PackedPolygons`).

PF_LANES Mask left_of(const Leg& line, Real3 point) {
  return cross(line.step, point - line.from).z > 0;
}

/// Whether two segments cross or come within `margin` of each other, over the ground.
PF_LANES Mask within(float margin, const Leg& one, const Leg& other) {
  const Real3 one_end = one.from + one.step;
  const Real3 other_end = other.from + other.step;
  const Mask crosses = both(differ(left_of(one, other.from), left_of(one, other_end)),
                            differ(left_of(other, one.from), left_of(other, one_end)));
  const HorizontalProjector onto_one(one);
  const HorizontalProjector onto_other(other);
  const Real gap = min(min(onto_one.squared_gap(other.from), onto_one.squared_gap(other_end)),
                       min(onto_other.squared_gap(one.from), onto_other.squared_gap(one_end)));
  return either(crosses, gap <= margin * margin);
}

/// How far apart the intervals from `a` to `b` and from `c` to `d` lie; negative if they overlap.
PF_LANES Real gap_between(Real a, Real b, Real c, Real d) {
  return max(min(a, b) - max(c, d), min(c, d) - max(a, b));
}

/// Whether the piece from `low` to `low + step`, which must not descend, enters a polygon: its part
/// between the polygon's floor and top comes near an edge, or starts inside. That part is the same
/// for all edges of one polygon, so one winding number serves for all polygons.
template <bool kFloors>
PF_LANES bool piece_enters(const PackedPolygons& polygons, int bucket, float margin, Float3 low,
                           Float3 step) {
  const int first = polygons.first_edge[bucket];
  const float per_rise = 1 / (step.z > kTiny ? step.z : kTiny);
  int winding = 0;
  for (const LaneChunk chunk : LaneChunks{polygons.first_edge[bucket + 1] - first}) {
    const float* fields = polygons.edges + first + chunk.first;
    const Real3 corner{load_table(fields), load_table(fields + polygons.pitch), 0};
    const Real3 next{load_table(fields + 2 * polygons.pitch),
                     load_table(fields + 3 * polygons.pitch), 0};
    const Real headroom = load_table(fields + 4 * polygons.pitch) - low.z;
    Mask counts = both(chunk.active(), headroom >= 0);
    Real3 from = broadcast(low);
    Real under_floor = 0;  // As a fraction of the piece.
    if constexpr (kFloors) {
      const Real to_floor = load_table(fields + 5 * polygons.pitch) - low.z;
      counts = both(counts, to_floor <= step.z);
      under_floor = min(max(to_floor, 0), step.z) * per_rise;
      from = from + under_floor * broadcast(step);
    }
    const Leg edge{corner, next - corner};
    const Real gap = max(gap_between(corner.x, next.x, from.x, low.x + step.x),
                         gap_between(corner.y, next.y, from.y, low.y + step.y));
    if (const Mask is_near = both(counts, gap <= margin); any(is_near)) {
      const Real fraction = select(headroom < step.z, headroom * per_rise, Real(1));
      const Leg part{from, (fraction - under_floor) * broadcast(step)};
      if (any(both(is_near, within(margin, part, edge)))) return true;
    }

    // The winding number: of the edges that a ray to the east meets, those going north count 1 and
    // those going south -1.
    const Mask rises = next.y > from.y;
    const Mask met = both(counts, differ(corner.y > from.y, rises));
    const Mask left = left_of(edge, from);
    winding += count(both(met, left)) + count(both(met, rises)) - count(met);
  }
  return winding > 0;
}

PF_LANES int bucket_along(float sides, int buckets) {
  return sides < 1 ? 0
                   : (sides < static_cast<float>(buckets) ? static_cast<int>(sides) : buckets - 1);
}

PF_LANES Float3 mix(float s, Float3 a, float t, Float3 b) {
  return {s * a.x + t * b.x, s * a.y + t * b.y, s * a.z + t * b.z};
}

PF_LANES bool enters_polygons(const PackedPolygons& polygons, float margin, Float3 from,
                              Float3 to) {
  constexpr float kMostPieces = 4096;  // A leg that needs more is far off the map.
  const Float3 low = from.z < to.z ? from : to;
  const Float3 way = mix(1, from.z < to.z ? to : from, -1, low);
  const float sides = fabsf(fabsf(way.x) > fabsf(way.y) ? way.x : way.y) * polygons.per_side;
  const int pieces = 1 + static_cast<int>(sides < kMostPieces ? sides : kMostPieces);
  const Float3 step = mix(1 / static_cast<float>(pieces), way, 0, way);
  for (int piece = 0; piece < pieces; ++piece) {
    const Float3 begin = mix(1, low, static_cast<float>(piece), step);
    const Float3 middle = mix(1, begin, 0.5F, step);
    const int column =
        bucket_along((middle.x - polygons.west) * polygons.per_side, polygons.columns);
    const int row = bucket_along((middle.y - polygons.south) * polygons.per_side, polygons.rows);
    const int bucket = row * polygons.columns + column;
    if (begin.z > polygons.tops[bucket]) continue;
    if (polygons.floors == nullptr) {
      if (piece_enters<false>(polygons, bucket, margin, begin, step)) return true;
    } else if (begin.z + step.z >= polygons.floors[bucket]) {
      if (piece_enters<true>(polygons, bucket, margin, begin, step)) return true;
    }
  }
  return false;
}
