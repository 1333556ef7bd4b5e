// The loop over chunks of items, and vectors, legs and corners that hold a value in each lane.

inline constexpr float kPi = 3.14159265358979F;
inline constexpr float kMillimetre = 1e-3F;
/// The least divisor, to avoid dividing by 0. It is far below any real squared length.
inline constexpr float kTiny = 1e-20F;

/// `kLanes` consecutive items of a list of `end`: lane i works on item `first + i`. It is also its
/// own iterator.
struct LaneChunk {
  int first;
  int end;

  /// The lanes that have an item. In the last chunk, the others compute on whatever lies past the
  /// end of the list, so their results must be masked out.
  PF_LANES Mask active() const { return lanes_below(end - first); }
  PF_LANES Real masked(Real value) const { return select(active(), value, Real(0)); }

  PF_LANES LaneChunk operator*() const { return *this; }
  PF_LANES void operator++() { first += kLanes; }
  PF_LANES bool operator!=(int last) const { return first < last; }
};

/// `for (const LaneChunk chunk : LaneChunks{count})` covers the items 0 .. count - 1.
struct LaneChunks {
  int items;

  PF_LANES LaneChunk begin() const { return {0, items}; }
  PF_LANES int end() const { return items; }
};

struct Real3 {
  Real x, y, z;
};

PF_LANES Real3 broadcast(Float3 v) { return {v.x, v.y, v.z}; }
PF_LANES Real3 operator+(Real3 a, Real3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
PF_LANES Real3 operator-(Real3 a, Real3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
PF_LANES Real3 operator*(Real s, Real3 a) { return {s * a.x, s * a.y, s * a.z}; }
PF_LANES Real3 select(Mask mask, Real3 a, Real3 b) {
  return {select(mask, a.x, b.x), select(mask, a.y, b.y), select(mask, a.z, b.z)};
}

PF_LANES Real horizontal_dot(Real3 a, Real3 b) { return a.x * b.x + a.y * b.y; }
PF_LANES Real dot(Real3 a, Real3 b) { return horizontal_dot(a, b) + a.z * b.z; }
PF_LANES Real horizontal_squared(Real3 a) { return horizontal_dot(a, a); }
PF_LANES Real squared(Real3 a) { return dot(a, a); }
PF_LANES Real3 cross(Real3 a, Real3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// NaN becomes `low`, so that an inactive lane cannot index outside a table.
PF_LANES Real clamp(Real value, Real low, Real high) { return min(max(value, low), high); }

/// atan2 for `opposite` >= 0, to 2e-7 (Abramowitz and Stegun 4.4.49).
PF_LANES Real angle_of(Real opposite, Real adjacent) {
  const Real beside = abs(adjacent);
  const Real t = fast_quotient(min(opposite, beside), max(max(opposite, beside), kTiny));
  const Real s = t * t;
  const Real high = ((0.0028662257F * s - 0.0161657367F) * s + 0.0429096138F) * s - 0.0752896400F;
  const Real low = ((0.1065626393F * s - 0.1420889944F) * s + 0.1999355085F) * s - 0.3333314528F;
  const Real small = t + t * s * (low + (s * s) * (s * s) * high);
  const Real acute = select(opposite > beside, kPi / 2 - small, small);
  return select(adjacent < 0, kPi - acute, acute);
}

struct Leg {
  Real3 from;
  Real3 step;

  PF_LANES Real3 at(Real fraction) const { return from + fraction * step; }
};

/// Finds the point of each lane's leg that is nearest to a target, seen from above.
class HorizontalProjector {
 public:
  PF_LANES explicit HorizontalProjector(const Leg& leg)
      : leg_(leg), per_squared_(fast_quotient(1, max(horizontal_squared(leg.step), kTiny))) {}

  PF_LANES Real3 nearest_to(Real3 target) const {
    return leg_.at(fraction_nearest_to(target - leg_.from));
  }
  PF_LANES Real squared_gap(Real3 target) const {
    const Real3 offset = target - leg_.from;
    return horizontal_squared(offset - fraction_nearest_to(offset) * leg_.step);
  }

 private:
  PF_LANES Real fraction_nearest_to(Real3 offset) const {
    return clamp(horizontal_dot(offset, leg_.step) * per_squared_, 0, 1);
  }

  Leg leg_;
  Real per_squared_;
};

struct Corner {
  Real3 before;
  Real3 after;

  PF_LANES Real shorter_horizontal_squared() const {
    return min(horizontal_squared(before), horizontal_squared(after));
  }
  /// The change of heading, in radians. Beside a very short leg it counts as a half turn: otherwise
  /// a path could reverse there in two steps that each pass the limit.
  PF_LANES Real turn(float shortest_leg_squared) const {
    const Real angle = angle_of(abs(cross(before, after).z), horizontal_dot(before, after));
    return select(shorter_horizontal_squared() < shortest_leg_squared, Real(kPi), angle);
  }
};
