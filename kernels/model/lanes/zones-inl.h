// How deep points and legs are inside a zone widened by a margin; negative outside.

/// The distance over the ground to a cylinder's or a box's wall; negative inside.
PF_LANES Real outside_wall(const PackedZone& zone, Real3 point) {
  const Real3 offset = point - broadcast(zone.center);
  if (zone.shape == Shape::kCylinder) return sqrt(horizontal_squared(offset)) - zone.radius;
  const Real x = abs(offset.x) - zone.half_x;
  const Real y = abs(offset.y) - zone.half_y;
  return sqrt(horizontal_squared({max(x, 0), max(y, 0), 0})) + min(max(x, y), 0);
}

/// Narrows the part of a leg from `enter` to `leave` (fractions of its length) to what lies between
/// two opposite walls.
PF_LANES void clip_to_walls(Real offset, Real step, float half, Real& enter, Real& leave) {
  const Mask moves = abs(step) > kTiny;
  const Real per_step = 1 / select(moves, step, Real(1));
  enter = select(moves, max(enter, offset * per_step - half * abs(per_step)), enter);
  leave = select(moves, min(leave, offset * per_step + half * abs(per_step)), leave);
}

/// A leg is nearest to a box at an end or opposite a corner, and deepest near the middle of the
/// part that lies between both pairs of walls.
PF_LANES Real leg_outside_box(const PackedZone& box, const Leg& leg) {
  Real nearest = min(outside_wall(box, leg.from), outside_wall(box, leg.from + leg.step));
  const HorizontalProjector projector(leg);
  for (int corner = 0; corner < 4; ++corner) {
    const Real3 target{box.center.x + (corner % 2 == 0 ? box.half_x : -box.half_x),
                       box.center.y + (corner < 2 ? box.half_y : -box.half_y), 0};
    nearest = min(nearest, outside_wall(box, projector.nearest_to(target)));
  }
  Real enter = 0;
  Real leave = 1;
  clip_to_walls(box.center.x - leg.from.x, leg.step.x, box.half_x, enter, leave);
  clip_to_walls(box.center.y - leg.from.y, leg.step.y, box.half_y, enter, leave);
  return min(nearest, outside_wall(box, leg.at(clamp((enter + leave) * 0.5F, 0, 1))));
}

PF_LANES Real depth_in(const PackedZone& zone, float margin, Real3 point) {
  if (zone.shape == Shape::kSphere) {
    return zone.radius + margin - sqrt(squared(point - broadcast(zone.center)));
  }
  const Real depth = min(margin - outside_wall(zone, point), zone.top - point.z);
  return zone.has_floor ? min(depth, point.z - zone.floor) : depth;
}

PF_LANES Real depth_in(const PackedZone& zone, float margin, const Leg& leg) {
  const Real3 center = broadcast(zone.center);
  if (zone.shape == Shape::kSphere) {
    const Real fraction = dot(center - leg.from, leg.step) / max(squared(leg.step), kTiny);
    return depth_in(zone, margin, leg.at(clamp(fraction, 0, 1)));
  }
  // Only the part of the leg between the zone's floor and its top can be inside.
  const Mask descends = leg.step.z < 0;
  const Real3 low = select(descends, leg.from + leg.step, leg.from);
  const Real headroom = zone.top - low.z;
  const Real rise = abs(leg.step.z);
  const Real fraction = select(rise > headroom, max(headroom, 0) / max(rise, kTiny), Real(1));
  Leg part{low, select(descends, 0 - fraction, fraction) * leg.step};
  Real vertical_depth = headroom;
  if (zone.has_floor) {
    const Real to_floor = zone.floor - low.z;
    const Real under_floor = clamp(min(to_floor, rise) / max(rise, kTiny), 0, 1);
    const Real3 skipped = select(descends, 0 - under_floor, under_floor) * leg.step;
    part = {low + skipped, part.step - skipped};
    vertical_depth = min(headroom, rise - to_floor);
  }
  const Real outside = zone.shape == Shape::kBox
                           ? leg_outside_box(zone, part)
                           : outside_wall(zone, HorizontalProjector(part).nearest_to(center));
  return min(margin - outside, vertical_depth);
}

/// A radius widened enough that rounding cannot make a screen clear a point within it.
PF_LANES float with_room(float radius) { return radius * 1.0001F + kMillimetre; }

/// A cheap test that is true if any of a path's samples is in a zone, and for a few just outside.
template <Shape kShape>
PF_LANES bool may_hold_a_sample(const PackedZone& zone, float margin, const Path& path) {
  const Real3 center = broadcast(zone.center);
  const float radius = with_room(zone.radius + margin);
  const Real half_x = with_room(zone.half_x + zone.radius + margin);
  const Real half_y = with_room(zone.half_y + zone.radius + margin);
  const Real top = zone.top + (with_room(fabsf(zone.top)) - fabsf(zone.top));
  Real deepest = 0;  // Only its sign matters, so it may mix metres and their squares.
  for (const LaneChunk chunk : path.over_samples()) {
    const Real3 sample = path.sample(chunk);
    const Real3 offset = center - sample;
    Real depth = kShape == Shape::kBox
                     ? min(half_x - abs(offset.x), half_y - abs(offset.y))
                     : radius * radius - offset.x * offset.x - offset.y * offset.y;
    depth = kShape == Shape::kSphere ? depth - offset.z * offset.z : min(depth, top - sample.z);
    deepest = max(chunk.masked(depth), deepest);
  }
  return any(deepest > 0);
}

PF_LANES bool may_hold_a_sample(const PackedZone& zone, float margin, const Path& path) {
  if (zone.shape == Shape::kSphere) return may_hold_a_sample<Shape::kSphere>(zone, margin, path);
  if (zone.shape == Shape::kBox) return may_hold_a_sample<Shape::kBox>(zone, margin, path);
  return may_hold_a_sample<Shape::kCylinder>(zone, margin, path);
}

/// A cheap test that is true for every leg within `margin` of a zone's footprint, and for some
/// beyond. A leg that meets a box passes within `half_x + half_y` of its centre.
PF_LANES Mask may_reach(const PackedZone& zone, float margin, const HorizontalProjector& legs) {
  const float around = with_room(zone.radius + margin + zone.half_x + zone.half_y);
  return legs.squared_gap(broadcast(zone.center)) < around * around;
}

/// Whether a zone is a cylinder with neither a floor nor a top.
PF_LANES bool is_endless_cylinder(const PackedZone& zone) {
  return zone.shape == Shape::kCylinder && !zone.has_floor && zone.top > Terrain::kMissing / 2;
}
