#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/reference/cell_means.h"
#include "kernels/reference/geometry.h"
#include "kernels/reference/path.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront::reference {
namespace {

constexpr double kMillimetre = 1e-3;

double length(const Path& path) {
  double sum = 0;
  for (int leg = 0; leg < path.legs(); ++leg) sum += norm(path.leg(leg));
  return sum;
}

double node_threat(double squared_distance, double radius) {
  return radius * radius / std::max(squared_distance, 1e-6 * radius * radius);
}

/// The index of the node at `cells`, rounded down and kept within a few nodes of the grid.
int node_below(double cells, int count) {
  return static_cast<int>(std::floor(std::clamp(cells, -3.0, count + 3.0)));
}

double terrain_threat(const Path& path) {
  const Terrain& terrain = *path.problem.terrain;
  const double radius = path.problem.limits.clearance;
  const auto nodes_within = [radius](double at, double cell, int count) {
    return std::pair(std::max(node_below((at - radius) / cell, count) + 1, 0),
                     std::min(node_below((at + radius) / cell, count), count - 1));
  };
  double sum = 0;
  for (const Vec3& sample : path.samples) {
    const auto [west, east] = nodes_within(sample.x, terrain.cell_x(), terrain.columns());
    const auto [south, north] = nodes_within(sample.y, terrain.cell_y(), terrain.rows());
    for (int row = south; row <= north; ++row) {
      const double dy = row * terrain.cell_y() - sample.y;
      for (int column = west; column <= east; ++column) {
        const double dx = column * terrain.cell_x() - sample.x;
        const double over_ground = dx * dx + dy * dy;
        if (over_ground >= radius * radius || terrain.missing(column, row)) continue;
        const double dz = terrain.node(column, row) - sample.z;
        sum += node_threat(over_ground + dz * dz, radius);
      }
    }
  }
  return sum;
}

double point_threat(const Path& path) {
  const Terrain& terrain = *path.problem.terrain;
  double sum = 0;
  for (const Vec3& point : path.free_points()) {
    const int x = node_below(point.x / terrain.cell_x() + 0.5, terrain.columns());
    const int y = node_below(point.y / terrain.cell_y() + 0.5, terrain.rows());
    for (int row = std::max(y - 1, 0); row <= std::min(y + 1, terrain.rows() - 1); ++row) {
      for (int column = std::max(x - 1, 0); column <= std::min(x + 1, terrain.columns() - 1);
           ++column) {
        if ((column == x && row == y) || terrain.missing(column, row)) continue;
        const Vec3 node{column * terrain.cell_x(), row * terrain.cell_y(),
                        terrain.node(column, row)};
        sum += node_threat(dot(node - point, node - point), path.problem.limits.clearance);
      }
    }
  }
  return sum;
}

double ground_threat(const Path& path) {
  const double clearance = path.problem.limits.clearance;
  double sum = 0;
  for (const double height : path.heights) sum += clearance / std::max(height, 1e-3 * clearance);
  return sum;
}

double sphere_threat(const Path& path) {
  double sum = 0;
  for (const Zone& zone : path.problem.zones) {
    if (zone.shape != Shape::kSphere || zone.weight == 0) continue;
    for (const Vec3& sample : path.samples) {
      sum += zone.weight / std::max(norm(sample - zone.center), kMillimetre);
    }
  }
  return sum;
}

double exposure(const Path& path) {
  double sum = 0;
  for (const Zone& zone : path.problem.zones) {
    if (zone.weight == 0) continue;
    for (const Vec3& sample : path.samples) {
      const Vec3 offset = sample - zone.center;
      sum += zone.weight / std::max(dot(offset, offset), kMillimetre * kMillimetre);
    }
  }
  return sum;
}

double zone_proximity(const Path& path) {
  double sum = 0;
  int cylinders = 0;
  for (const Zone& zone : path.problem.zones) {
    if (zone.shape != Shape::kCylinder) continue;
    ++cylinders;
    if (zone.buffer == 0) continue;
    for (int leg = 0; leg < path.legs(); ++leg) {
      const Vec3 near = nearest_over_ground(path.samples[leg], path.samples[leg + 1], zone.center);
      const double gap =
          horizontal_norm(near - zone.center) - zone.radius - path.problem.limits.margin;
      sum += std::max(0.0, 1 - gap / std::max(zone.buffer, kMillimetre));
    }
  }
  return cylinders > 0 ? sum / cylinders / path.legs() : 0;
}

double height_deviation(const Path& path) {
  const double low = path.problem.limits.clearance;
  const double high = path.problem.limits.max_height.value();
  double sum = 0;
  for (const Vec3& point : path.free_points()) {
    sum += std::abs(height_above(*path.problem.terrain, point) - (low + high) / 2);
  }
  return 2 * sum / (high - low) / path.problem.points;
}

double bending(const Path& path) {
  double sum = 0;
  for (int corner = 0; corner < path.corners(); ++corner) {
    const Vec3 before = path.leg(corner);
    const Vec3 after = path.leg(corner + 1);
    sum += std::atan2(norm(cross(before, after)), dot(before, after) + 0.0);  // Never -0.
  }
  return sum / std::numbers::pi / std::max(path.corners(), 1);
}

template <class Value>
double standard_deviation(int count, const Value& value) {
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < count; ++i) {
    const double x = value(i);
    sum += x;
    squares += x * x;
  }
  return count > 0 ? std::sqrt(std::max(squares / count - sum * sum / count / count, 0.0)) : 0;
}

double height_spread(const Path& path) {
  const auto [lowest, highest] = std::ranges::minmax(path.samples, {}, &Vec3::z);
  const double range = highest.z - lowest.z;
  if (range < kMillimetre) return 0;
  const auto above_lowest = [&path, low = lowest.z](int i) { return path.samples[i].z - low; };
  return standard_deviation(path.legs() + 1, above_lowest) / range;
}

double turn_spread(const Path& path) {
  const auto turn = [&path, shortest = shortest_leg(path.problem)](int corner) {
    return turn_angle(path.leg(corner), path.leg(corner + 1), shortest);
  };
  return standard_deviation(path.corners(), turn) / radians(path.problem.limits.max_turn.value());
}

double terrain_risk(const Path& path) {
  double sum = 0;
  for (const LegClearance& leg : path.clearances) sum += leg.risk;
  return sum;
}

double total_climb(const Path& path) {
  double sum = 0;
  for (int leg = 0; leg < path.legs(); ++leg) sum += std::max(path.leg(leg).z, 0.0);
  return sum;
}

/// The integral of reach^2 / (reach^2 + distance^2) along a straight line is an arctangent.
double zone_exposure(const Path& path) {
  double sum = 0;
  for (const Zone& zone : path.problem.zones) {
    const double reach = std::max(zone.reach(), kMillimetre);
    for (int leg = 0; leg < path.legs() && zone.weight != 0; ++leg) {
      Vec3 offset = path.samples[leg] - zone.center;
      Vec3 step = path.leg(leg);
      if (zone.shape != Shape::kSphere) offset.z = step.z = 0;
      double mean = reach * reach / (reach * reach + dot(offset, offset));
      if (norm(step) > 1e-6) {
        const double along = dot(offset, step) / norm(step);
        const double width = std::hypot(norm(cross(offset, step)) / norm(step), reach);
        mean = reach * reach / width / norm(step) *
               (std::atan((along + norm(step)) / width) - std::atan(along / width));
      }
      sum += zone.weight * mean * norm(path.leg(leg));
    }
  }
  return sum;
}

/// Exact unless the layer fades.
double layer_integral(const Path& path, const Layer& layer) {
  const Terrain& values = *layer.values;
  const auto value_at = [&](Vec3 point) {
    const double value = values.ground(point.x, point.y).value_or(values.highest());
    if (layer.half_height <= 0) return value;
    const double ratio =
        std::max(height_above(*path.problem.terrain, point), 0.0) / layer.half_height;
    return value / (1 + ratio * ratio);
  };
  double sum = 0;
  for (int leg = 0; leg < path.legs(); ++leg) {
    const Vec3 from = path.samples[leg];
    const Vec3 to = path.samples[leg + 1];
    sum += mean_along(values, from, to, value_at) * horizontal_norm(to - from);
  }
  return sum;
}

TravelCost travel_cost(const Path& path) {
  TravelCost sum = path.problem.overhead;
  for (int leg = 0; leg < path.legs(); ++leg) {
    sum += leg_cost(path.problem, path.samples[leg], path.samples[leg + 1]);
  }
  return sum;
}

}  // namespace

double weighted_sum(const Path& path, std::span<const WeightedTerm> terms) {
  double sum = 0;
  for (const auto& [term, weight] : terms) sum += weight * term_value(path, term);
  return sum;
}

double term_value(const Path& path, Term term) {
  switch (term) {
    case Term::kLength:
      return length(path);
    case Term::kDetour:
      return 1 - path.problem.straight_distance() / std::max(length(path), kMillimetre);
    case Term::kTerrainThreat:
      return terrain_threat(path);
    case Term::kPointThreat:
      return point_threat(path);
    case Term::kGroundThreat:
      return ground_threat(path);
    case Term::kSphereThreat:
      return sphere_threat(path);
    case Term::kExposure:
      return exposure(path);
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
      return terrain_risk(path);
    case Term::kTotalClimb:
      return total_climb(path);
    case Term::kZoneExposure:
      return zone_exposure(path);
    case Term::kTime:
      return travel_cost(path).time;
    case Term::kEnergy:
      return travel_cost(path).energy;
  }
  return layer_integral(path, path.problem.layers.at(layer_of(term)));
}

}  // namespace pathfront::reference
