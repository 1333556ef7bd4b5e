#include "kernels/reference/travel_cost.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "kernels/reference/cell_means.h"
#include "kernels/reference/geometry.h"

namespace pathfront::reference {
namespace {

constexpr double kClimbOutAngle = 10;  ///< Of a plane, in degrees.
constexpr double kGlideAngle = 4.5;
constexpr double kTransitionSeconds = 10;  ///< Of a VTOL, at its hover power.

std::optional<Vec3> wind_at(const Wind& wind, Vec3 point) {
  if (wind.uniform()) return Vec3{wind.east, wind.north, 0};
  const std::optional<double> east = wind.east_raster->ground(point.x, point.y);
  const std::optional<double> north = wind.north_raster->ground(point.x, point.y);
  return east && north ? std::optional(Vec3{*east, *north, 0}) : std::nullopt;
}

/// By the wind triangle. `course` is a level unit vector.
double speed_over_ground(const Performance& vehicle, Vec3 course, std::optional<Vec3> wind) {
  const double least = vehicle.airspeed - vehicle.wind_limit();
  if (!wind) return least;
  const double crosswind = cross(course, *wind).z;
  const double ahead =
      std::sqrt(std::max(vehicle.airspeed * vehicle.airspeed - crosswind * crosswind, 0.0));
  return std::max(ahead + dot(course, *wind), least);
}

/// Between the ground and `point`, upwards if `sign` is 1.
TravelCost ground_link_cost(const Problem& problem, Vec3 point, double sign) {
  const Performance& vehicle = problem.performance;
  const double height = std::max(height_above(*problem.terrain, point), 0.0);
  if (!vehicle.hovers) {
    // A plane's gradient is over the ground, and it faces the wind.
    const double run = height / std::tan(radians(sign > 0 ? kClimbOutAngle : kGlideAngle));
    const double wind = std::min(strongest_wind(problem, point, point), vehicle.wind_limit());
    return leg_cost(vehicle, run / (vehicle.airspeed - wind), sign * height);
  }
  if (!vehicle.on_wings) return leg_cost(vehicle, 0, sign * height);
  const Performance hovering = without_wings(vehicle);
  return leg_cost(hovering, 0, sign * height) + hold_cost(hovering, kTransitionSeconds);
}

}  // namespace

double cruising_time(const Problem& problem, Vec3 from, Vec3 to) {
  const Vec3 step = problem.ground_axes.on_ground(to - from);
  const double distance = horizontal_norm(step);
  if (distance == 0) return 0;
  const Vec3 course = (1 / distance) * Vec3{step.x, step.y, 0};
  const Wind& wind = problem.wind;
  const auto pace_at = [&](Vec3 point) {
    return 1 / speed_over_ground(problem.performance, course, wind_at(wind, point));
  };
  return distance *
         (wind.uniform() ? pace_at(from) : mean_along(*wind.east_raster, from, to, pace_at));
}

TravelCost leg_cost(const Performance& vehicle, double cruising, double rise) {
  const double time = std::max({cruising, rise / vehicle.climb_rate, -rise / vehicle.descent_rate});
  const double joules = vehicle.cruise_power * cruising + vehicle.slow_power() * (time - cruising);
  return {time, joules / kSecondsAnHour + vehicle.energy_to_rise(std::max(rise, 0.0))};
}

TravelCost leg_cost(const Problem& problem, Vec3 from, Vec3 to) {
  return leg_cost(problem.performance, cruising_time(problem, from, to), to.z - from.z);
}

Performance at_airspeed(Performance vehicle, double airspeed) {
  const double ratio = airspeed / vehicle.airspeed;
  vehicle.cruise_power = ratio > 1 ? vehicle.cruise_power * ratio * ratio * ratio
                                   : std::lerp(vehicle.slow_power(), vehicle.cruise_power, ratio);
  vehicle.airspeed = airspeed;
  return vehicle;
}

Performance without_wings(Performance vehicle) {
  if (!vehicle.on_wings) return vehicle;
  const Performance multicopter;
  vehicle.on_wings = false;
  vehicle.cruise_power = vehicle.hover_power;
  vehicle.airspeed = std::min(vehicle.airspeed, multicopter.airspeed);
  vehicle.climb_rate = std::min(vehicle.climb_rate, multicopter.climb_rate);
  vehicle.descent_rate = std::min(vehicle.descent_rate, multicopter.descent_rate);
  return vehicle;
}

TravelCost take_off_cost(const Problem& problem, Vec3 to) {
  return ground_link_cost(problem, to, 1);
}

TravelCost landing_cost(const Problem& problem, Vec3 from) {
  return ground_link_cost(problem, from, -1);
}

TravelCost hold_cost(const Performance& performance, double seconds) {
  return {seconds, performance.slow_power() * seconds / kSecondsAnHour};
}

double strongest_wind(const Problem& problem, Vec3 from, Vec3 to) {
  if (problem.wind.uniform()) return problem.wind.strongest();
  // The wind's speed is followed as if it were ground, under a level leg.
  from.z = to.z = problem.performance.wind_limit();
  return from.z - leg_clearance(*problem.wind.speed_raster, 0, from, to).lowest;
}

}  // namespace pathfront::reference
