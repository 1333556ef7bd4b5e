#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/scenario/sections.h"
#include "host/scenario/stops_section.h"

namespace pathfront {
namespace {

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
  double top =
      std::max({problem.floor_or_terrain().highest() + band, problem.start.z, problem.goal.z});
  for (const FixedPoint& point : problem.fixed_points) top = std::max(top, point.at.z);
  return {floor, std::min(top, limits.ceiling.value_or(top))};
}

double read_speed(const Entry& speed, const Entry& vehicle_speed) {
  constexpr double kUsualSpeed = 10;
  if (!vehicle_speed)
    return speed.optional_quantity(Quantity::kSpeed, kPositive).value_or(kUsualSpeed);
  const auto [slowest, fastest] = vehicle_speed.interval(kNotNegative);
  if (fastest == 0) vehicle_speed.fail("must allow the vehicle to move");
  const double chosen = speed.optional_quantity(Quantity::kSpeed, kPositive)
                            .value_or(std::clamp(kUsualSpeed, slowest, fastest));
  if (chosen < slowest || chosen > fastest) {
    speed.fail(fmt::format("is outside vehicle.speed, {} to {} m/s", slowest, fastest));
  }
  return chosen;
}

Vehicle read_vehicle(const Entry& table) {
  Vehicle vehicle{.return_height =
                      table["return_height"].optional_quantity(Quantity::kLength, kNotNegative)};
  if (const Entry kind = table["kind"]) {
    vehicle.kind = static_cast<VehicleKind>(kind.choice(kVehicleKindNames));
  }
  if (const Entry autopilot = table["autopilot"]) {
    vehicle.autopilot = static_cast<Autopilot>(autopilot.choice(kAutopilotNames));
  }
  return vehicle;
}

}  // namespace

Vehicle parse_vehicle(std::span<const std::string> assignments) {
  TomlValue document;
  for (const std::string& assignment : assignments) apply_override(document, assignment);
  return read_vehicle(Entry(document, "the options")["vehicle"]);
}

void read_flights(const Entry& root, const Problem& shared, Scenario& scenario) {
  root["vehicle"].allow_keys({"speed", "kind", "autopilot", "return_height"});
  scenario.vehicle = read_vehicle(root["vehicle"]);
  for (const Entry& table : root["flight"].items(size_limits::kFlights)) {
    table.allow_keys({"start", "via", "goal", "return", "land", "speed", "check_ends"});
    Flight flight{shared, read_speed(table["speed"], root["vehicle"]["speed"])};
    Problem& problem = flight.problem;
    problem.performance.airspeed = flight.speed;
    read_itinerary(table, flight, scenario);
    problem.altitude = read_altitude(root["limits"]["altitude"], problem);
    scenario.flights.push_back(std::move(flight));
  }
  if (scenario.flights.empty()) root["flight"].fail("add a [[flight]] with a start and a goal");
}

}  // namespace pathfront
