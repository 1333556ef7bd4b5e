#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/scenario/sections.h"
#include "kernels/reference/geometry.h"

namespace pathfront {
namespace {

/// The first point with ground under it on the way from `point` to the middle of the map.
Vec3 first_ground_inland(const Terrain& terrain, Vec3 point) {
  const Vec3 middle{terrain.width() / 2, terrain.depth() / 2, 0};
  const int steps = std::max(terrain.columns(), terrain.rows());
  for (int step = 0; step <= steps; ++step) {
    const Vec3 place = between(point, middle, static_cast<double>(step) / steps);
    if (terrain.ground(place.x, place.y)) return place;
  }
  return point;
}

/// `[x, y, z]`, or a table with `at` or `share` for the place and `z` or `above_ground`.
Vec3 read_position(const Entry& entry, const Terrain& terrain, Scenario& scenario) {
  if (!entry.is_table()) {
    const std::vector<double> point = entry.numbers("[x, y, z]");
    return Vec3{point[0], point[1], point[2]} - scenario.origin;
  }
  entry.allow_keys({"at", "share", "z", "above_ground"});
  if (!entry["at"] == !entry["share"]) entry.fail("needs either at = [x, y] or share = [x, y]");
  if (!entry["z"] == !entry["above_ground"]) entry.fail("needs either z or above_ground");
  Vec3 point;
  if (entry["at"]) {
    const std::vector<double> at = entry["at"].numbers("[x, y]");
    point = Vec3{at[0], at[1], 0} - scenario.origin;
  } else {
    const std::vector<double> share = entry["share"].numbers("[x, y]", kShare);
    const Vec3 asked{share[0] * terrain.width(), share[1] * terrain.depth(), 0};
    point = first_ground_inland(terrain, asked);
    if (point != asked) {
      scenario.warnings.push_back(entry.describe(fmt::format(
          "is over missing data, and moves {:.0f} m towards the middle", norm(point - asked))));
    }
  }
  point.z = entry["z"]
                ? entry["z"].number()
                : terrain.ground(point.x, point.y).value_or(0) + entry["above_ground"].number();
  return point;
}

void check_on_map(const Entry& entry, Vec3 point, const Terrain& terrain, Vec3 origin) {
  // The same hundredth of a cell that the `bounds` limit allows.
  const auto within = [](double at, double extent, double cell) {
    return std::max(-at, at - extent) <= 0.01 * cell;
  };
  if (within(point.x, terrain.width(), terrain.cell_x()) &&
      within(point.y, terrain.depth(), terrain.cell_y())) {
    return;
  }
  entry.fail(
      fmt::format("is off the map, which spans x = {:.10g} to {:.10g} and y = {:.10g} to {:.10g}",
                  origin.x, origin.x + terrain.width(), origin.y, origin.y + terrain.depth()));
}

/// An end cannot move, so no route could be feasible if it broke a limit.
void check_end_within_limits(const Entry& entry, Vec3 point, const Problem& problem) {
  const Limits& limits = problem.limits;
  const std::optional<double> ground = problem.terrain->ground(point.x, point.y);
  if (!ground) entry.fail("is over missing data; terrain.nodata gives such cells a height");
  const double height = point.z - *ground;
  if (height < 0) entry.fail(fmt::format("is under the ground, which is at {:g} m there", *ground));
  if (height <= limits.clearance) {
    entry.fail(fmt::format("is {:g} m above the ground, but must be above the clearance of {} m",
                           height, limits.clearance));
  }
  if (limits.max_height && height > *limits.max_height) {
    entry.fail(fmt::format("is {:g} m above the ground, over the max_height of {} m", height,
                           *limits.max_height));
  }
  if (limits.ceiling && point.z > *limits.ceiling) {
    entry.fail(fmt::format("is at {:g} m, above the ceiling of {} m", point.z, *limits.ceiling));
  }
  for (std::size_t i = 0; i < problem.zones.size(); ++i) {
    if (reference::depth_in(problem.zones[i], limits.margin, point) < 0) continue;
    const bool inside = reference::depth_in(problem.zones[i], 0, point) >= 0;
    entry.fail(fmt::format("is inside {}zone[{}]", inside ? "" : "the margin of ", i));
  }
}

Interval read_altitude(const Entry& entry, const Problem& problem) {
  const Limits& limits = problem.limits;
  const Terrain& terrain = *problem.terrain;
  const double floor = terrain.lowest() + limits.clearance;
  if (entry) {
    const Interval altitude = entry.interval();
    if (altitude.high <= floor) {
      entry.fail(fmt::format("lies under the lowest ground plus the clearance, {:g} m", floor));
    }
    if (limits.ceiling && altitude.low > *limits.ceiling) {
      entry.fail(fmt::format("lies above the ceiling of {} m", *limits.ceiling));
    }
    return altitude;
  }
  const double band =
      limits.max_height.value_or(std::max(5 * limits.clearance, problem.straight_distance() / 20));
  const double top = std::max({terrain.highest() + band, problem.start.z, problem.goal.z});
  return {floor, std::min(top, limits.ceiling.value_or(top))};
}

double read_speed(const Entry& speed, const Entry& vehicle_speed) {
  constexpr double kUsualSpeed = 10;
  if (!vehicle_speed) return speed.optional_number(kPositive).value_or(kUsualSpeed);
  const auto [slowest, fastest] = vehicle_speed.interval(kNotNegative);
  if (fastest == 0) vehicle_speed.fail("must allow the vehicle to move");
  const double chosen =
      speed.optional_number(kPositive).value_or(std::clamp(kUsualSpeed, slowest, fastest));
  if (chosen < slowest || chosen > fastest) {
    speed.fail(fmt::format("is outside vehicle.speed, {} to {} m/s", slowest, fastest));
  }
  return chosen;
}

}  // namespace

void read_flights(const Entry& root, const Problem& shared, Scenario& scenario) {
  root["vehicle"].allow_keys({"speed"});
  const auto read_end = [&](const Entry& entry) {
    const Vec3 point = read_position(entry, *shared.terrain, scenario);
    check_on_map(entry, point, *shared.terrain, scenario.origin);
    check_end_within_limits(entry, point, shared);
    return point;
  };
  for (const Entry& table : root["flight"].items(size_limits::kFlights)) {
    table.allow_keys({"start", "goal", "speed"});
    Flight flight{shared, read_speed(table["speed"], root["vehicle"]["speed"])};
    Problem& problem = flight.problem;
    problem.start = read_end(table["start"]);
    problem.goal = read_end(table["goal"]);
    if (problem.straight_distance() < 1e-3) table["goal"].fail("is the same as the start");
    problem.altitude = read_altitude(root["limits"]["altitude"], problem);
    scenario.flights.push_back(std::move(flight));
  }
  if (scenario.flights.empty()) root["flight"].fail("add a [[flight]] with a start and a goal");
}

}  // namespace pathfront
