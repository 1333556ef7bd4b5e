#include "host/missions/chosen_route.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/planning/planner.h"
#include "host/scenario/conditions.h"
#include "host/scenario/corridor.h"
#include "host/verification/verification.h"
#include "kernels/error.h"
#include "kernels/names.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

/// A stored route may have been planned on more of a huge map than its scenario reads today.
Scenario with_ground_under(const Route& route, int flight, const Scenario& scenario) {
  if (!scenario.corridor) return scenario;
  std::vector<LatLon> places;
  std::ranges::transform(reference::Scorer(scenario.flights[flight].problem)
                             .trace(scenario.to_problem_genes(route.genes)),
                         std::back_inserter(places),
                         [&](Vec3 point) { return scenario.georeference->to_lat_lon(point); });
  return with_ground_at(scenario, places, 0);
}

/// On a map or with zones that have changed, a scenario may choose other headings than it did.
Scenario with_planned_headings(const FlightPlan& planned, int flight, const Scenario& scenario) {
  const Flight& now = scenario.flights[flight];
  ScenarioSource source = scenario.source;
  const auto keep = [&](const char* key, std::optional<double> heading,
                        const std::optional<Procedure>& procedure) {
    if (!heading || !procedure || procedure->heading == *heading) return;
    source.overrides.push_back(fmt::format("flight.{}.{}={}", flight, key, *heading));
  };
  keep("take_off_heading", planned.take_off_heading, now.climb_out);
  keep("landing_heading", planned.landing_heading, now.approach);
  if (source.overrides == scenario.source.overrides) return scenario;
  source.callbacks.clear();
  try {
    return load_scenario(source).with_callbacks_of(scenario);
  } catch (const InputError& error) {
    throw NoRouteError(fmt::format("a planned heading no longer holds: {}", error.what()));
  }
}

void check_planned_limits(const Route& route, const Problem& problem, ChosenRoute& chosen) {
  if (!route.verified) {
    chosen.faults.emplace_back(
        "is not verified: it breaks a limit between its samples, or as flown");
    return;
  }
  const Verdict verdict = verify_path(problem, chosen.path);
  if (verdict.passed()) return;
  const Breach& first = verdict.breaches.front();
  if (first.limit == Limit::kWind) {
    chosen.faults.push_back("meets a wind of " + describe_wind_too_strong(first.value));
    return;
  }
  chosen.faults.push_back(fmt::format(
      "no longer holds, {}: it breaks {} at {}",
      first.on_arc ? "on the arc of its turn radius" : "so the map or the zones have changed",
      name_of(first.limit), describe_position(chosen.scenario, first.position)));
}

/// The battery is left to the check of the written mission, so the route may still be simplified.
void check_planned_constraints(const Plan& plan, Problem problem, const std::vector<double>& genes,
                               ChosenRoute& chosen) {
  std::erase_if(problem.constraints,
                [&problem](const Constraint& one) { return is_battery(one, problem); });
  chosen.has_constraints = !problem.constraints.empty();
  for (const std::string& name : plan.source.callbacks) {
    if (std::ranges::count(plan.objectives, name) > 0) continue;
    chosen.has_constraints = true;
    if (std::ranges::count(problem.constraints, name, &Constraint::name) > 0) continue;
    chosen.warnings.push_back(fmt::format(
        "the constraint '{}' was a callback; it held when the route was planned, and is not "
        "checked again",
        excerpt(name)));
  }
  if (problem.constraints.empty()) return;
  const std::vector<int> failures = reference::Scorer(problem).score(genes).failures;
  auto failed = failures.end() - std::ssize(problem.constraints);
  for (const Constraint& constraint : problem.constraints) {
    if (*failed++ == 0) continue;
    chosen.faults.push_back(fmt::format("no longer holds the constraint '{}'", constraint.name));
  }
}

}  // namespace

int route_named(const Plan& plan, int flight, std::string_view choice) {
  const FlightPlan& front = plan.flights[flight];
  if (front.routes.empty()) throw NoRouteError(fmt::format("flight {} has no route", flight + 1));
  const std::string name = lower_case(trimmed(choice));
  if (!plan.fleet.empty() && (name.empty() || name == "chosen")) return plan.fleet[flight];
  if (name.empty() || name == "knee") return front.knee;
  if (name == "shortest") return front.shortest();
  if (name == "safest") return front.safest();
  const double index = parse_number(name).value_or(-1);
  const auto last = static_cast<int>(front.routes.size()) - 1;
  if (index >= 0 && index <= last && index == std::floor(index)) return static_cast<int>(index);
  throw InputError(
      fmt::format("the route must be {}knee, shortest, safest or an index from 0 to {}; got '{}'",
                  plan.fleet.empty() ? "" : "chosen, ", last, excerpt(choice)));
}

ChosenRoute check_chosen_route(const Plan& plan, const Scenario& scenario, int flight, int route) {
  const Route& planned = plan.flights[flight].routes[route];
  ChosenRoute chosen{.scenario = with_planned_headings(plan.flights[flight], flight, scenario)};
  if (const int genes = chosen.scenario.flights[flight].problem.genes();
      std::ssize(planned.genes) != genes) {
    throw InputError(fmt::format("route {} has {} genes, but its scenario now needs {}; plan again",
                                 route, planned.genes.size(), genes));
  }
  chosen.scenario = with_ground_under(planned, flight, chosen.scenario);
  const Problem& problem = chosen.scenario.flights[flight].problem;
  const std::vector<double> genes = chosen.scenario.to_problem_genes(planned.genes);
  chosen.path = reference::Scorer(problem).trace(genes);
  check_planned_limits(planned, problem, chosen);
  check_planned_constraints(plan, problem, genes, chosen);
  int number = 0;
  for (Stop& stop : chosen.scenario.flights[flight].stops) {
    constexpr double kAtTheStop = 1;
    ++number;
    const Vec3 passed = chosen.path.at(stop.sample);
    if (const double miss = norm(passed - stop.at); miss > kAtTheStop) {
      chosen.faults.push_back(fmt::format("misses stop {} by {:.1f} m", number, miss));
    }
    stop.at = passed;
  }
  return chosen;
}

}  // namespace pathfront
