#include "host/verification/verification.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "host/verification/leg_heights.h"
#include "host/verification/margin_clearance.h"
#include "host/verification/radio_coverage.h"
#include "host/verification/turn_arc.h"
#include "host/verification/zone_approach.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

double slope_in_degrees(Vec3 step) { return degrees(std::atan2(step.z, horizontal_norm(step))); }

/// Adds what one leg, or one chord of the arc that leads into it, shows to a verdict.
class LegCheck {
 public:
  LegCheck(const Problem& problem, int leg, Vec3 from, Vec3 to, Verdict& verdict)
      : problem_(problem),
        limits_(problem.limits),
        leg_(leg),
        from_(from),
        to_(to),
        verdict_(verdict) {}

  /// The limits on where the vehicle may be. `nearby` lists the polygons that it could meet.
  void check_position(std::span<const int> nearby) {
    check_heights();
    check_zones();
    check_polygons(nearby);
    check_bounds();
    check_wind();
    check_radio();
  }

  void check_heights() {
    const auto [lowest, highest, first_void] = leg_heights(*problem_.terrain, from_, to_);
    if (lowest.value < verdict_.lowest.height) {
      verdict_.lowest = {lowest.value, leg_, at(lowest.fraction)};
    }
    if (highest.value > verdict_.highest.height) {
      verdict_.highest = {highest.value, leg_, at(highest.fraction)};
    }
    if (first_void) add(Limit::kClearance, {0, *first_void}, limits_.clearance).no_data = true;
    if (lowest.value <= limits_.clearance) add(Limit::kClearance, lowest, limits_.clearance);
    if (!first_void && lowest.value > limits_.clearance) check_terrain_margin();
    at_most(Limit::kMaxHeight, highest, limits_.max_height);
    at_most(Limit::kCeiling, higher_end(from_.z, to_.z), limits_.ceiling);
  }

  void check_shape() {
    const Vec3 step = to_ - from_;
    at_most(Limit::kClimb, {std::abs(slope_in_degrees(step))}, limits_.max_climb);
    if (limits_.leg && norm(step) < limits_.leg->low) {
      add(Limit::kLeg, {norm(step)}, limits_.leg->low);
    }
  }

  /// The corner at which the leg begins, having come from `previous`.
  void check_corner(Vec3 previous, std::span<const int> nearby) {
    const Vec3 before = from_ - previous;
    const Vec3 after = to_ - from_;
    const double shorter = std::min(horizontal_norm(before), horizontal_norm(after));
    // A leg with next to no length over the ground has no heading, and could hide a cusp.
    const double turn = shorter <= 1e-5 * problem_.straight_distance()
                            ? 180
                            : degrees(std::atan2(std::abs(cross(before, after).z),
                                                 before.x * after.x + before.y * after.y));
    at_most(Limit::kTurn, {turn}, limits_.max_turn);
    at_most(Limit::kClimbChange, {std::abs(slope_in_degrees(after) - slope_in_degrees(before))},
            limits_.max_climb_change);
    if (!limits_.min_turn_radius || turn == 0) return;
    // The widest arc that rounds the corner within half of the shorter leg.
    const double radius = shorter / 2 / std::tan(radians(turn) / 2);
    if (radius < *limits_.min_turn_radius) {
      add(Limit::kTurnRadius, {radius}, *limits_.min_turn_radius);
    } else {
      check_arc(previous, radians(turn), nearby);
    }
  }

  void check_zones() {
    for (int zone = 0; zone < std::ssize(problem_.zones); ++zone) {
      if (const auto nearest = zone_approach(problem_.zones[zone], limits_.margin, from_, to_)) {
        add(Limit::kZones, *nearest, limits_.margin).zone = zone;
      }
    }
  }

  void check_polygons(std::span<const int> nearby) {
    std::vector<std::pair<AlongLeg, int>> found;
    for (const int index : nearby) {
      const Polygon& polygon = (*problem_.polygons)[index];
      const auto nearest = polygon_approach(polygon, limits_.margin, from_, to_);
      if (!nearest) continue;
      // The parts of one zone follow one another, and give one breach: the nearest, then the first.
      if (found.empty() || (*problem_.polygons)[found.back().second].name() != polygon.name()) {
        found.emplace_back(*nearest, index);
      } else if (const AlongLeg best = found.back().first;
                 std::tie(nearest->value, nearest->fraction) <
                 std::tie(best.value, best.fraction)) {
        found.back() = {*nearest, index};
      }
    }
    for (const auto& [nearest, index] : found) {
      add(Limit::kNoFly, nearest, limits_.margin).zone = index;
    }
  }

  void check_bounds() {
    const Terrain& map = *problem_.terrain;
    at_most(Limit::kBounds, higher_end(beyond_map(map, from_), beyond_map(map, to_)), 0.0);
  }

  void check_wind() {
    const Wind& wind = problem_.wind;
    const double most = problem_.performance.wind_limit();
    if (wind.strongest() < most) return;
    AlongLeg strongest{wind.strongest()};
    if (!wind.uniform()) {
      const AlongLeg lowest =
          leg_heights(*wind.speed_raster, {from_.x, from_.y, 0}, {to_.x, to_.y, 0}).lowest;
      strongest = {-lowest.value, lowest.fraction};
    }
    if (strongest.value >= most) add(Limit::kWind, strongest, most);
  }

  void check_radio() {
    if (!problem_.radio) return;
    for (const Breach& hidden : problem_.radio->hidden_parts(from_, to_)) {
      verdict_.breaches.emplace_back(hidden).leg = leg_;
    }
  }

 private:
  /// The arc of the least radius, which turns by `turn` radians.
  void check_arc(Vec3 previous, double turn, std::span<const int> nearby) {
    const double radius = limits_.min_turn_radius.value_or(0);
    const double lead = radius * std::tan(turn / 2);
    if (lead <= kTurnArcTolerance) return;  // It cannot be told from the legs.
    const std::vector<Vec3> arc = turn_arc(previous, from_, to_, lead);
    const auto first = std::ssize(verdict_.breaches);
    // The arc is shorter than the legs that it replaces, so it can be steeper than both.
    const double climb = slope_in_degrees({radius * turn, 0, arc.back().z - arc.front().z});
    at_most(Limit::kClimb, {std::abs(climb)}, limits_.max_climb);
    for (std::size_t i = 1; i < arc.size(); ++i) {
      LegCheck(problem_, leg_, arc[i - 1], arc[i], verdict_).check_position(nearby);
    }
    for (Breach& breach : std::span(verdict_.breaches).subspan(first)) breach.on_arc = true;
  }

  void check_terrain_margin() {
    if (limits_.terrain_margin <= 0) return;
    const auto fault =
        margin_fault(*problem_.terrain, limits_.terrain_margin, limits_.clearance, from_, to_);
    if (!fault) return;
    Breach& breach = add(Limit::kClearance, fault->lowest, limits_.clearance);
    breach.no_data = fault->no_data;
    breach.beside = true;
  }

  static AlongLeg higher_end(double first, double last) {
    return first >= last ? AlongLeg{first, 0} : AlongLeg{last, 1};
  }
  Vec3 at(double fraction) const { return between(from_, to_, fraction); }

  Breach& add(Limit limit, AlongLeg found, double bound) {
    return verdict_.breaches.emplace_back(
        Breach{limit, leg_, at(found.fraction), found.value, bound});
  }
  void at_most(Limit limit, AlongLeg found, std::optional<double> bound) {
    if (bound && found.value > *bound) add(limit, found, *bound);
  }

  const Problem& problem_;
  const Limits& limits_;
  int leg_;
  Vec3 from_;
  Vec3 to_;
  Verdict& verdict_;
};

double severity_of(const Breach& breach) { return std::abs(breach.value - breach.bound); }

/// Of the breaches from `first` on, keeps the worst of each limit and zone, and every part of the
/// straight leg that is hidden from the radio.
void keep_worst(std::vector<Breach>& breaches, std::size_t first) {
  auto kept = breaches.begin() + static_cast<std::ptrdiff_t>(first);
  const auto begin = kept;
  for (const Breach& breach : std::span(breaches).subspan(first)) {
    const auto alike = std::find_if(begin, kept, [&breach](const Breach& other) {
      return other.limit == breach.limit && other.zone == breach.zone &&
             other.no_data == breach.no_data &&
             (breach.limit != Limit::kRadio || (other.on_arc && breach.on_arc));
    });
    if (alike == kept) {
      *kept++ = breach;
    } else if (severity_of(breach) > severity_of(*alike)) {
      *alike = breach;
    }
  }
  breaches.erase(kept, breaches.end());
}

/// The polygons whose boxes come within the margin of the box around some points.
std::vector<int> polygons_near(const Problem& problem, std::span<const Vec3> points) {
  std::vector<int> nearby;
  if (!problem.polygons) return nearby;
  const auto [west, east] = std::ranges::minmax(points, {}, &Vec3::x);
  const auto [south, north] = std::ranges::minmax(points, {}, &Vec3::y);
  for (int index = 0; index < std::ssize(*problem.polygons); ++index) {
    const Box& box = (*problem.polygons)[index].box();
    if (box.near({west.x, south.y}, {east.x, north.y}, problem.limits.margin)) {
      nearby.push_back(index);
    }
  }
  return nearby;
}

/// Places are compared, and not samples, since the path may have been thinned or read from a file.
bool turns_on_spot_at(const Problem& problem, Vec3 place) {
  constexpr double kSamePlace = 0.05;
  return std::ranges::any_of(problem.fixed_points, [place](const FixedPoint& point) {
    return point.turns_on_spot && norm(point.at - place) < kSamePlace;
  });
}

/// The corners at the start and at the goal, if the path has those ends and they are corners.
void check_end_corners(const Problem& problem, std::span<const Vec3> path, int leg,
                       Verdict& verdict) {
  const auto check = [&](Vec3 previous, Vec3 corner, Vec3 next) {
    LegCheck(problem, leg, corner, next, verdict)
        .check_corner(previous, polygons_near(problem, std::array{previous, corner, next}));
  };
  if (leg == 0 && problem.before_start && path.front() == problem.start) {
    check(*problem.before_start, path[0], path[1]);
  }
  if (leg + 2 == std::ssize(path) && problem.after_goal && path.back() == problem.goal) {
    check(path[leg], path.back(), *problem.after_goal);
  }
}

}  // namespace

double beyond_map(const Terrain& map, Vec3 point) {
  constexpr double kRim = 0.01;  // Cells beyond the outer nodes that still count as the map.
  return std::max(std::max(-point.x, point.x - map.width()) - kRim * map.cell_x(),
                  std::max(-point.y, point.y - map.depth()) - kRim * map.cell_y());
}

Verdict verify_path(const Problem& problem, std::span<const Vec3> path) {
  if (path.size() < 2) {
    throw InputError(fmt::format("a route needs at least 2 points; got {}", path.size()));
  }
  for (const Vec3& point : path) {
    if (std::isfinite(norm(point))) continue;
    throw InputError(fmt::format("point {} of the route is not a position: {}, {}, {}",
                                 &point - path.data() + 1, point.x, point.y, point.z));
  }
  constexpr std::size_t kLegsPerSieve = 32;
  Verdict verdict;
  std::vector<int> nearby;
  for (int leg = 0; leg + 1 < std::ssize(path); ++leg) {
    if (leg % kLegsPerSieve == 0) {
      const std::span<const Vec3> ahead =
          path.subspan(std::max(leg - 1, 0));  // An arc begins early.
      nearby = polygons_near(problem, ahead.first(std::min(ahead.size(), kLegsPerSieve + 2)));
    }
    const std::size_t first = verdict.breaches.size();
    LegCheck check(problem, leg, path[leg], path[leg + 1], verdict);
    if (leg > 0 && !turns_on_spot_at(problem, path[leg])) check.check_corner(path[leg - 1], nearby);
    check_end_corners(problem, path, leg, verdict);
    check.check_shape();
    check.check_position(nearby);
    if (problem.limits.min_turn_radius) keep_worst(verdict.breaches, first);
  }
  return verdict;
}

}  // namespace pathfront
