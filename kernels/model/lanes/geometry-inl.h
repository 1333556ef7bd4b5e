// Runs of lanes, and points and angles with a value in each lane.

inline constexpr float kPi = 3.14159265358979F;
inline constexpr float kMillimetre = 1e-3F;
/// Keeps a divisor from 0, and is far below any real squared length.
inline constexpr float kTiny = 1e-20F;

/// The items `first`, `first + 1` ... of `end` in all, one to a lane.
struct Run {
  int first;
  int end;

  /// The lanes that have an item. The others compute on leftovers, which must not be kept.
  PF_LANES Mask live() const { return lane_numbers() < Whole(end - first); }
  PF_LANES Real keep(Real value) const { return select(live(), value, Real(0)); }

  PF_LANES Run operator*() const { return *this; }
  PF_LANES void operator++() { first += kLanes; }
  PF_LANES bool operator!=(int last) const { return first < last; }
};

/// `for (const Run run : Runs{count})` covers the items 0 .. count - 1.
struct Runs {
  int items;

  PF_LANES Run begin() const { return {0, items}; }
  PF_LANES int end() const { return items; }
};

struct Real3 {
  Real x, y, z;
};

PF_LANES Real3 in_all_lanes(Float3 v) { return {v.x, v.y, v.z}; }
PF_LANES Real3 operator+(Real3 a, Real3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
PF_LANES Real3 operator-(Real3 a, Real3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
PF_LANES Real3 operator*(Real s, Real3 a) { return {s * a.x, s * a.y, s * a.z}; }
PF_LANES Real3 select(Mask mask, Real3 a, Real3 b) {
  return {select(mask, a.x, b.x), select(mask, a.y, b.y), select(mask, a.z, b.z)};
}

PF_LANES Real level_dot(Real3 a, Real3 b) { return a.x * b.x + a.y * b.y; }
PF_LANES Real dot(Real3 a, Real3 b) { return level_dot(a, b) + a.z * b.z; }
PF_LANES Real level_squared(Real3 a) { return level_dot(a, a); }
PF_LANES Real squared(Real3 a) { return dot(a, a); }
PF_LANES Real3 cross(Real3 a, Real3 b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// NaN becomes `low`, so that a leftover lane cannot index outside a table.
PF_LANES Real clamp(Real value, Real low, Real high) { return min(max(value, low), high); }

/// atan2 for `opposite` >= 0, to 2e-7 (Abramowitz and Stegun 4.4.49).
PF_LANES Real angle_of(Real opposite, Real adjacent) {
  const Real beside = abs(adjacent);
  const Real t = min(opposite, beside) / max(max(opposite, beside), kTiny);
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

  PF_LANES Real3 at(Real share) const { return from + share * step; }
};

/// Finds the points of legs that are nearest to targets over the ground.
class LevelProjector {
 public:
  PF_LANES explicit LevelProjector(const Leg& leg)
      : leg_(leg), per_squared_(1 / max(level_squared(leg.step), kTiny)) {}

  PF_LANES Real3 nearest_to(Real3 target) const {
    return leg_.at(clamp(level_dot(target - leg_.from, leg_.step) * per_squared_, 0, 1));
  }
  PF_LANES Real squared_gap(Real3 target) const {
    return level_squared(nearest_to(target) - target);
  }

 private:
  Leg leg_;
  Real per_squared_;
};

struct Corner {
  Real3 before;
  Real3 after;

  PF_LANES Real shorter_level_squared() const {
    return min(level_squared(before), level_squared(after));
  }
  /// The change of heading. It is a half turn beside a very short leg, where a cusp could hide.
  PF_LANES Real turn(float shortest_leg_squared) const {
    const Real angle = angle_of(abs(cross(before, after).z), level_dot(before, after));
    return select(shorter_level_squared() < shortest_leg_squared, Real(kPi), angle);
  }
};
