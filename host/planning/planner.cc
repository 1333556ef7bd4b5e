#include "host/planning/planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "host/planning/checkpoint.h"
#include "host/planning/fleet_planner.h"
#include "host/planning/flight_queue.h"
#include "host/planning/given_routes.h"
#include "host/planning/plan.h"
#include "host/planning/routes.h"
#include "host/planning/segmented_problem.h"
#include "host/planning/settings.h"
#include "host/planning/shortfalls.h"
#include "host/planning/warm_start.h"
#include "host/verification/barriers.h"
#include "host/version.h"
#include "kernels/error.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// The limit of the EU's open category, and just under the 400 feet of the FAA's Part 107.
constexpr double kUsualHeightLimit = 120;

bool is_too_high(const Route& route) { return route.greatest_height > kUsualHeightLimit; }

void warn_of_height(const Scenario& scenario, const Plan& plan,
                    std::vector<std::string>& warnings) {
  const bool may_be_flown = scenario.georeference || scenario.model == "route";
  if (!may_be_flown || scenario.stated_limits.max_height) return;
  std::size_t routes = 0;
  std::size_t too_high = 0;
  double greatest = 0;
  for (const FlightPlan& flight : plan.flights) {
    routes += flight.routes.size();
    too_high += std::ranges::count_if(flight.routes, is_too_high);
    for (const Route& route : flight.routes) {
      greatest = std::max(greatest, route.greatest_height.value_or(0));
    }
  }
  if (too_high == 0) return;
  warnings.push_back(fmt::format(
      "{0} of the {1} routes found {2} more than {3} m above the ground, up to {4:.1f} m; many "
      "countries allow no more than {3} m, and --max-height (limits.max_height) sets a limit",
      too_high, routes, too_high == 1 ? "goes" : "go", kUsualHeightLimit, greatest));
}

/// What a pilot should know about the checked routes of a plan, although they break no limit: that
/// they go higher than most rules allow, or that one comes near a vehicle waiting at its goal.
std::vector<std::string> route_warnings(const Scenario& scenario, const Plan& plan) {
  std::vector<std::string> warnings = fleet_warnings(scenario, plan);
  warn_of_height(scenario, plan, warnings);
  const auto unflyable = [](const FlightPlan& flight) {
    return !flight.routes.empty() && std::ranges::none_of(flight.routes, &Route::verified);
  };
  if (scenario.vehicle.has_wings() && std::ranges::any_of(plan.flights, unflyable)) {
    warnings.emplace_back(
        "no route holds with a plane's early turns and changes of altitude; the search leaves room "
        "for them only if the ends are some 20 m inside the limits on height");
  }
  return warnings;
}

/// A fleet chooses among at least this many routes a flight, however few are to be written.
constexpr int kLeastFleetCandidates = 100;

Plan plan_with_settings(const Scenario& scenario, RunSettings settings) {
  const Problem& problem = scenario.flights.front().problem;
  Plan plan{.version = std::string(version()),
            .source = scenario.source,
            .model = scenario.model,
            .encoding = problem.encoding,
            .settings = std::move(settings)};
  for (const Objective& objective : problem.objectives) plan.objectives.push_back(objective.name);
  plan.flights.assign(scenario.flights.size(), {.roles = roles_of(problem.objectives)});
  for (std::size_t i = 0; i < plan.flights.size(); ++i) {
    const Flight& flight = scenario.flights[i];
    if (flight.climb_out) plan.flights[i].take_off_heading = flight.climb_out->heading;
    if (flight.approach) plan.flights[i].landing_heading = flight.approach->heading;
  }
  plan.input_warnings = scenario.warnings;
  return plan;
}

Plan plan_without_routes(const Scenario& scenario, const PlanOptions& options) {
  Plan plan = plan_with_settings(scenario, resolve_settings(scenario, options));
  if (!plan.settings.warm_start.empty()) {
    const std::string name = options.warm_start_file.value_or("warm_start").string();
    plan.warnings = check_warm_start(options.warm_start, scenario, name);
  }
  return plan;
}

std::string for_flight(const Scenario& scenario, int flight) {
  return scenario.flights.size() > 1 ? fmt::format(" for flight {}", flight + 1) : "";
}

/// For a message that no route was found, which then says nothing of the rest of the map.
std::string corridor_remark(const Scenario& scenario) {
  if (!scenario.corridor) return "";
  return fmt::format(
      "; the map was read for {:.0f} m to either side of the straight line, and a larger "
      "terrain.corridor reads more",
      *scenario.corridor);
}

void refuse_impossible_flights(const Scenario& scenario, const PlanOptions& options) {
  for (int flight = 0; flight < std::ssize(scenario.flights); ++flight) {
    if (const auto wind = wind_at_stops(scenario, flight)) {
      throw NoRouteError(fmt::format("no route exists{}: {}", for_flight(scenario, flight), *wind));
    }
    for (const Segment& segment : segments_of(scenario.flights[flight].problem)) {
      auto proof = proof_of_no_route(segment.problem, options.interrupt);
      const bool by_radio = !proof && segment.problem.radio_floor;
      if (by_radio) proof = proof_of_no_route(on_radio_floor(segment.problem), options.interrupt);
      if (!proof) continue;
      throw NoRouteError(fmt::format(
          "no route {}{}{}{}: {}{}", by_radio ? "stays in sight of a radio station" : "exists",
          for_flight(scenario, flight), describe_segment(scenario.flights[flight], segment),
          scenario.corridor ? " in the corridor" : "", *proof, corridor_remark(scenario)));
    }
  }
}

std::string no_route_message(const Scenario& scenario, const Plan& plan, int flight,
                             const Population& best) {
  return fmt::format("no feasible route{}{} was found in {} evaluations: {}{}",
                     for_flight(scenario, flight), failing_segment(scenario.flights[flight], best),
                     plan.flights[flight].evaluations, hardest_limit(scenario, flight, best),
                     corridor_remark(scenario));
}

/// The route for a flight that needs no separation: the cheapest verified one, or else the
/// cheapest.
int cheapest_route(const FlightPlan& flight) {
  const auto rank = [&flight](const Route& route) {
    return std::pair(!route.verified, flight.roles.travel_cost(route));
  };
  return static_cast<int>(std::ranges::min_element(flight.routes, {}, rank) -
                          flight.routes.begin());
}

/// Checks the routes if that is wanted and, if all flights are placed, chooses one of each.
void finish_flights(const Scenario& scenario, std::optional<FleetPlanner>& fleet, bool all_placed,
                    bool checked, Plan& plan) {
  if (fleet && all_placed) fleet->finish(plan, checked);
  for (int flight = 0; checked && flight < std::ssize(plan.flights); ++flight) {
    finish_routes(scenario, flight, plan.flights[flight]);
  }
  if (!fleet && plan.flights.size() > 1 && all_placed) {
    for (const FlightPlan& flight : plan.flights) plan.fleet.push_back(cheapest_route(flight));
  }
}

/// With `checked`, the routes are put through the exact check, and a fleet prefers those that pass.
void search_flights(const Scenario& scenario, const PlanOptions& options, bool checked,
                    Checkpoint* checkpoint, Plan& plan) {
  refuse_impossible_flights(scenario, options);
  FlightQueue queue(scenario, options, checkpoint, plan);
  const int flights = static_cast<int>(scenario.flights.size());
  std::optional<FleetPlanner> fleet;
  int candidates = options.routes;
  if (flights > 1 && scenario.separation) {
    candidates = std::max(candidates, kLeastFleetCandidates);
    fleet.emplace(scenario, candidates);
  }
  const auto complete = [&plan] { return plan.outcome == Outcome::kComplete; };

  int placed = 0;
  while (std::optional<FlightSearch> search = queue.next()) {
    const int flight = search->flight();
    // Only a plan that was cut short has a flight after one that is not placed.
    if (placed < flight) fleet.reset();
    const Population best =
        fleet ? fleet->search_first(*search) : search->run(scenario.flights[flight].problem);
    std::vector<Route> front = front_routes(scenario, flight, best, candidates);
    plan.flights[flight].routes = thinned_front(scenario, front, options.routes);
    if (front.empty()) {
      if (complete()) throw NoRouteError(no_route_message(scenario, plan, flight, best));
    } else if (!fleet || fleet->add_flight(*search, best, std::move(front))) {
      ++placed;
    } else if (complete()) {
      throw NoRouteError(fleet->describe_conflict());
    }
  }
  queue.note_unused_devices();
  finish_flights(scenario, fleet, placed == flights, checked, plan);
}

/// The candidates of one flight that can be routes. The plan is told of the others.
std::vector<Route> admit_routes(const Scenario& scenario, int flight, std::span<const double> genes,
                                Plan& plan) {
  GivenRoutes given = given_routes(scenario, flight, genes);
  const std::int64_t refused = given.out_of_bounds + given.infeasible;
  const std::int64_t count = std::ssize(given.routes) + refused;
  const std::string tally =
      fmt::format("of the {} given{}, {} with genes out of bounds and {} that break a limit", count,
                  for_flight(scenario, flight), given.out_of_bounds, given.infeasible);
  if (given.routes.empty()) throw NoRouteError("no candidate is left: " + tally);
  if (refused > 0) plan.warnings.push_back("candidates are left out: " + tally);
  plan.evaluations += plan.flights[flight].evaluations = count;
  plan.settings.population = std::max(plan.settings.population, count);
  plan.settings.routes = static_cast<int>(plan.settings.population);
  return std::move(given.routes);
}

/// `search_flights` on the threads that were asked for, and with a checkpoint if one was.
void run_plan(const Scenario& scenario, const PlanOptions& options, bool checked, Plan& plan) {
  std::unique_ptr<Checkpoint> checkpoint;
  if (options.checkpoint_every) {
    checkpoint = std::make_unique<Checkpoint>(scenario, options, plan.settings);
  }
  try {
    with_threads(options.threads,
                 [&] { search_flights(scenario, options, checked, checkpoint.get(), plan); });
  } catch (const NoRouteError&) {
    if (checkpoint) checkpoint->mark_finished();
    throw;
  }
  if (checkpoint && plan.outcome == Outcome::kComplete) checkpoint->mark_finished();
}

}  // namespace

Plan plan_routes(const Scenario& scenario, const PlanOptions& options) {
  const PlanOptions completed = completed_options(scenario, options);
  Plan plan = plan_without_routes(scenario, completed);
  run_plan(scenario, completed, true, plan);
  std::ranges::move(route_warnings(scenario, plan), std::back_inserter(plan.warnings));
  return plan;
}

Plan plan_from_genes(const Scenario& scenario, const std::vector<std::vector<double>>& genes) {
  if (genes.size() != scenario.flights.size()) {
    throw InputError(fmt::format("each of the scenario's {} flights needs its genes; got {} lists",
                                 scenario.flights.size(), genes.size()));
  }
  Plan plan = plan_with_settings(scenario, {.algorithm = "given"});
  plan.backend = "reference";
  std::optional<FleetPlanner> fleet;
  if (genes.size() > 1 && scenario.separation) fleet.emplace(scenario, kLeastFleetCandidates);
  for (int flight = 0; flight < std::ssize(genes); ++flight) {
    std::vector<Route> routes = admit_routes(scenario, flight, genes[flight], plan);
    if (!fleet) {
      plan.flights[flight].routes =
          flyable_front(scenario, flight, std::move(routes), plan.settings.routes);
    } else if (!fleet->add_routes(std::move(routes))) {
      throw NoRouteError(fleet->describe_conflict());
    }
  }
  finish_flights(scenario, fleet, true, true, plan);
  std::ranges::move(route_warnings(scenario, plan), std::back_inserter(plan.warnings));
  return plan;
}

Plan search_routes(const Scenario& scenario, const PlanOptions& options) {
  const PlanOptions completed = completed_options(scenario, options);
  Plan plan = plan_without_routes(scenario, completed);
  try {
    run_plan(scenario, completed, false, plan);
  } catch (const NoRouteError&) {
    for (FlightPlan& flight : plan.flights) flight.routes.clear();
  }
  return plan;
}

}  // namespace pathfront
