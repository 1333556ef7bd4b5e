#include "kernels/reference/geometry.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace pathfront::reference {
namespace {

Vec3 on_ground(Vec3 v) { return {v.x, v.y, 0}; }

double nearest_fraction(Vec3 step, Vec3 offset) {
  const double squared = dot(step, step);
  return squared > 0 ? std::clamp(dot(offset, step) / squared, 0.0, 1.0) : 0;
}

/// The distance over the ground to a cylinder's or a box's wall; negative inside.
double outside_wall(const Zone& zone, Vec3 point) {
  const Vec3 offset = point - zone.center;
  if (zone.shape == Shape::kCylinder) return horizontal_norm(offset) - zone.radius;
  const double x = std::abs(offset.x) - zone.half_x;
  const double y = std::abs(offset.y) - zone.half_y;
  if (x <= 0 && y <= 0) return std::max(x, y);
  return horizontal_norm({std::max(x, 0.0), std::max(y, 0.0), 0});
}

/// A leg is nearest to a box at an end or opposite a corner, and deepest near the middle of the
/// part that lies between both pairs of walls.
double leg_outside_box(const Zone& box, Vec3 from, Vec3 to) {
  double least = std::min(outside_wall(box, from), outside_wall(box, to));
  for (const double x : {-box.half_x, box.half_x}) {
    for (const double y : {-box.half_y, box.half_y}) {
      const Vec3 corner = box.center + Vec3{x, y, 0};
      least = std::min(least, outside_wall(box, nearest_over_ground(from, to, corner)));
    }
  }
  double enter = 0;
  double leave = 1;
  const auto clip = [&](double offset, double step, double half) {
    if (step == 0) return;
    enter = std::max(enter, offset / step - half / std::abs(step));
    leave = std::min(leave, offset / step + half / std::abs(step));
  };
  clip(box.center.x - from.x, to.x - from.x, box.half_x);
  clip(box.center.y - from.y, to.y - from.y, box.half_y);
  const double middle = std::clamp((enter + leave) / 2, 0.0, 1.0);
  return std::min(least, outside_wall(box, between(from, to, middle)));
}

/// Cuts a leg down to its part between the altitudes `floor` and `top`. Returns false, without
/// cutting, if it has no such part.
bool cut_to_span(double floor, double top, Vec3& from, Vec3& to) {
  if (to.z < from.z) std::swap(from, to);
  if (from.z > top || to.z < floor) return false;
  if (to.z > top) to = between(from, to, (top - from.z) / (to.z - from.z));
  if (from.z < floor && from.z < to.z) from = between(from, to, (floor - from.z) / (to.z - from.z));
  return true;
}

/// The distance over the ground between two segments.
double gap_between(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  const auto left_of = [](Vec3 from, Vec3 to, Vec3 point) {
    return cross(to - from, point - from).z > 0;
  };
  if (left_of(a, b, c) != left_of(a, b, d) && left_of(c, d, a) != left_of(c, d, b)) return 0;
  const auto away = [](Vec3 from, Vec3 to, Vec3 point) {
    return horizontal_norm(nearest_over_ground(from, to, point) - point);
  };
  return std::min({away(a, b, c), away(a, b, d), away(c, d, a), away(c, d, b)});
}

/// A leg's progress through the cells of one axis, in fractions of the leg's length.
struct AxisWalk {
  AxisWalk(double from, double to, double size, int nodes)
      : origin(from / size),
        span(to / size - origin),
        cell(std::clamp(static_cast<int>(origin), 0, nodes - 2)),
        last(std::clamp(static_cast<int>(to / size), 0, nodes - 2)),
        step(span > 0 ? 1 : -1),
        per_cell(cell == last ? 0 : 1 / std::abs(span)),
        exit(cell == last ? 1 : std::abs(cell + (span > 0 ? 1 : 0) - origin) * per_cell) {}

  double within_cell(double fraction) const { return origin + fraction * span - cell; }
  void advance() {
    cell += step;
    exit = cell == last ? 1 : exit + per_cell;
  }

  double origin;  ///< In cells, as is `span`.
  double span;
  int cell;
  int last;
  int step;
  double per_cell;
  double exit;  ///< Where the leg leaves `cell`.
};

/// `leg_clearance` for a leg on the map, with the risk as a mean over the leg. It visits the cells
/// in order (Amanatides and Woo 1987).
LegClearance walk_cells(const Terrain& terrain, double clearance, Vec3 from, Vec3 to) {
  AxisWalk x(from.x, to.x, terrain.cell_x(), terrain.columns());
  AxisWalk y(from.y, to.y, terrain.cell_y(), terrain.rows());
  const double rise = to.z - from.z;
  const double least = clearance / 10;  // The risk grows no further below this height.
  LegClearance leg{HUGE_VAL, -HUGE_VAL};
  const auto add_cell = [&](double centre, double half) {
    const double corner = terrain.node(x.cell, y.cell);
    const double east = terrain.node(x.cell + 1, y.cell) - corner;
    const double north = terrain.node(x.cell, y.cell + 1) - corner;
    const double opposite = terrain.node(x.cell + 1, y.cell + 1);
    // Over bilinear ground the height is middle + slope s + bend s^2, for s from -1 to 1.
    const double twist = opposite - corner - east - north;
    const double u = x.within_cell(centre);
    const double v = y.within_cell(centre);
    double middle = from.z + centre * rise - (corner + u * east + v * (north + u * twist));
    double slope = half * (rise - x.span * (east + v * twist) - y.span * (north + u * twist));
    double bend = -half * half * x.span * y.span * twist;
    if (!terrain.complete() && std::max({corner, east, north, opposite}) > Terrain::kMissing / 2) {
      middle = slope = bend = 0;
      leg.over_missing_data = true;
    }
    const double low = middle + bend - std::abs(slope);
    const double high = middle + bend + std::abs(slope);
    leg.lowest = std::min(leg.lowest, low);
    leg.highest = std::max(leg.highest, high);
    if (std::abs(slope) < 2 * std::abs(bend)) {
      const double extreme = middle - slope * slope / (4 * bend);
      leg.lowest = std::min(leg.lowest, extreme);
      leg.highest = std::max(leg.highest, extreme);
    }
    if (clearance <= 0) return;
    // Simpson's rule for 1 / height^2, over a common denominator to save two divisions.
    const auto squared = [least](double height) { return std::pow(std::max(height, least), 2); };
    const double a = squared(low);
    const double b = squared(middle);
    const double c = squared(high);
    leg.risk += half * (b * (a + c) + 4 * a * c) / (a * b * c);
  };
  for (double entry = 0;;) {
    const double exit = std::min({1.0, x.exit, y.exit});
    const double half = (exit - entry) / 2;
    if (half > 5e-13) add_cell(entry + half, half);  // A cell that is only touched does not count.
    if (exit == 1) break;
    if (x.exit <= y.exit) {
      x.advance();
    } else {
      y.advance();
    }
    entry = exit;
  }
  leg.risk *= clearance * clearance / 3;
  return leg;
}

/// The same for a leg that leaves the map, where the ground is that of the nearest edge. Cut where
/// it crosses the lines of the edges, each piece is still straight when moved onto the map.
LegClearance walk_beyond_map(const Terrain& terrain, double clearance, Vec3 from, Vec3 to) {
  const Vec3 way = to - from;
  std::vector<double> cuts = {0, 1};
  const auto cut_at_edges = [&cuts](double origin, double span, double far_edge) {
    if (std::abs(span) < 1e-9) return;  // A leg along an edge is not cut, however it is rounded.
    for (const double cut : {-origin / span, (far_edge - origin) / span}) {
      if (cut > 0 && cut < 1) cuts.push_back(cut);
    }
  };
  cut_at_edges(from.x, way.x, terrain.width());
  cut_at_edges(from.y, way.y, terrain.depth());
  std::ranges::sort(cuts);
  const auto on_map = [&](double fraction) {
    const Vec3 point = between(from, to, fraction);
    return Vec3{std::fmin(std::fmax(point.x, 0), terrain.width()),
                std::fmin(std::fmax(point.y, 0), terrain.depth()), point.z};
  };
  LegClearance leg{HUGE_VAL, -HUGE_VAL};
  for (std::size_t i = 1; i < cuts.size(); ++i) {
    if (cuts[i] - cuts[i - 1] < 1e-12) continue;
    const LegClearance piece = walk_cells(terrain, clearance, on_map(cuts[i - 1]), on_map(cuts[i]));
    leg = {std::min(leg.lowest, piece.lowest), std::max(leg.highest, piece.highest),
           leg.risk + (cuts[i] - cuts[i - 1]) * piece.risk,
           leg.over_missing_data || piece.over_missing_data};
  }
  return leg;
}

}  // namespace

bool enters(const Polygon& polygon, double margin, double vertical, Vec3 from, Vec3 to) {
  if (!polygon.box().near(from, to, margin) ||
      !cut_to_span(polygon.floor() - vertical, polygon.top() + vertical, from, to)) {
    return false;
  }
  // Most edges lie outside the leg's box or to one side of its line, and need no exact distance.
  const double reach = margin + 1e-6;
  const Box box{std::min(from.x, to.x), std::min(from.y, to.y), std::max(from.x, to.x),
                std::max(from.y, to.y)};
  const double width = reach * horizontal_norm(to - from);
  const auto may_be_near = [&](Vec3 a, Vec3 b) {
    if (!box.near(a, b, reach)) return false;
    const double left_a = cross(to - from, a - from).z;
    const double left_b = cross(to - from, b - from).z;
    return std::min(left_a, left_b) <= width && std::max(left_a, left_b) >= -width;
  };
  bool inside = false;
  for (const Ring& ring : polygon.rings()) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      const Vec3& a = ring[i];
      const Vec3& b = ring[i + 1 < ring.size() ? i + 1 : 0];
      if (may_be_near(a, b) && gap_between(from, to, a, b) <= margin) return true;
      if ((a.y > from.y) != (b.y > from.y) &&
          from.x < a.x + (from.y - a.y) / (b.y - a.y) * (b.x - a.x)) {
        inside = !inside;
      }
    }
  }
  return inside;
}

double height_above(const Terrain& terrain, Vec3 point) {
  return point.z - terrain.ground(point.x, point.y).value_or(point.z);
}

LegClearance leg_clearance(const Terrain& terrain, double clearance, Vec3 from, Vec3 to) {
  const auto on_map = [&terrain](Vec3 point) {
    return point.x >= 0 && point.x <= terrain.width() && point.y >= 0 && point.y <= terrain.depth();
  };
  LegClearance leg = on_map(from) && on_map(to) ? walk_cells(terrain, clearance, from, to)
                                                : walk_beyond_map(terrain, clearance, from, to);
  if (clearance > 0) leg.risk *= norm(to - from);
  return leg;
}

double shortest_leg(const Problem& problem) { return 1e-5 * problem.straight_distance(); }

double turn_angle(Vec3 before, Vec3 after, double shortest) {
  const Vec3 a = on_ground(before);
  const Vec3 b = on_ground(after);
  if (std::min(dot(a, a), dot(b, b)) < shortest * shortest) return std::numbers::pi;
  return std::atan2(std::abs(cross(a, b).z), dot(a, b));
}

double climb_angle(Vec3 leg) { return std::atan2(leg.z, horizontal_norm(leg)); }

Vec3 nearest_over_ground(Vec3 from, Vec3 to, Vec3 target) {
  return between(from, to, nearest_fraction(on_ground(to - from), target - from));
}

double depth_in(const Zone& zone, double margin, Vec3 point) {
  if (zone.shape == Shape::kSphere) return zone.radius + margin - norm(point - zone.center);
  return std::min({margin - outside_wall(zone, point), zone.top - point.z, point.z - zone.floor});
}

double depth_in(const Zone& zone, double margin, Vec3 from, Vec3 to) {
  if (zone.shape == Shape::kSphere) {
    return depth_in(zone, margin,
                    between(from, to, nearest_fraction(to - from, zone.center - from)));
  }
  const double vertical_depth =
      std::min(zone.top - std::min(from.z, to.z), std::max(from.z, to.z) - zone.floor);
  if (!cut_to_span(zone.floor, zone.top, from, to)) return vertical_depth;
  const double outside = zone.shape == Shape::kBox
                             ? leg_outside_box(zone, from, to)
                             : outside_wall(zone, nearest_over_ground(from, to, zone.center));
  return std::min(margin - outside, vertical_depth);
}

}  // namespace pathfront::reference
