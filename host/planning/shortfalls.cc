#include "host/planning/shortfalls.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "host/scenario/conditions.h"
#include "kernels/reference/scorer.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {

std::optional<std::string> wind_at_stops(const Scenario& scenario, int flight) {
  const Problem& problem = scenario.flights[flight].problem;
  const std::optional<Vec3> stop = stop_in_too_strong_wind(problem);
  if (!stop) return std::nullopt;
  return fmt::format("the wind{} is {}; the vehicle flies at {:g} m/s",
                     problem.wind.uniform() ? "" : " at " + describe_position(scenario, *stop),
                     describe_wind_too_strong(reference::strongest_wind(problem, *stop, *stop)),
                     problem.performance.airspeed);
}

std::optional<std::string> shortfall_of_vehicle(const Problem& problem,
                                                std::span<const double> genes) {
  const Performance& vehicle = problem.performance;
  if (vehicle.battery == 0 && problem.wind.strongest() < vehicle.wind_limit()) return std::nullopt;
  Problem unlimited = on_radio_floor(problem);
  unlimited.wind = {};
  std::erase_if(unlimited.constraints,
                [&](const Constraint& constraint) { return is_battery(constraint, problem); });
  const std::vector<reference::Score> scores = reference::score_all(unlimited, genes);
  reference::Scorer scorer(unlimited);
  double least_wind = HUGE_VAL;
  double least_energy = HUGE_VAL;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (!scores[i].feasible()) continue;
    const std::vector<Vec3>& path =
        scorer.trace(genes.subspan(i * problem.genes(), problem.genes()));
    double wind = 0;
    TravelCost cost = problem.overhead;
    for (std::size_t k = 1; k < path.size(); ++k) {
      wind = std::max(wind, reference::strongest_wind(problem, path[k - 1], path[k]));
      cost += reference::leg_cost(problem, path[k - 1], path[k]);
    }
    least_wind = std::min(least_wind, wind);
    if (wind < vehicle.wind_limit()) least_energy = std::min(least_energy, cost.energy);
  }
  if (std::isinf(least_wind)) return std::nullopt;
  if (std::isinf(least_energy)) {
    return fmt::format("the calmest one meets a wind of {}; the vehicle flies at {:g} m/s",
                       describe_wind_too_strong(least_wind), vehicle.airspeed);
  }
  if (!exceeds_battery(vehicle, least_energy)) return std::nullopt;
  return "the most frugal one takes " + describe_battery_needed(vehicle, least_energy);
}

}  // namespace pathfront
