#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/scenario/models.h"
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
  return usual_altitudes(problem);
}

}  // namespace

void read_flights(const Entry& root, const Problem& shared, const VehicleSection& vehicle,
                  Scenario& scenario) {
  for (const Entry& table : root["flight"].items(size_limits::kFlights)) {
    table.allow_keys({"start", "via", "goal", "return", "land", "speed", "check_ends",
                      "take_off_heading", "landing_heading"});
    Flight flight{shared};
    Problem& problem = flight.problem;
    problem.performance =
        vehicle.performance(static_cast<int>(scenario.flights.size()), scenario.vehicle.kind);
    flight.speed = problem.performance.airspeed;
    read_itinerary(table, flight, scenario);
    problem.altitude = read_altitude(root["limits"]["altitude"], problem);
    scenario.flights.push_back(std::move(flight));
  }
  if (scenario.flights.empty()) root["flight"].fail("add a [[flight]] with a start and a goal");
}

}  // namespace pathfront
