#include "host/planning/fleet_planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "host/fleet/keep_out.h"
#include "host/planning/routes.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

/// The most branchings for an intermediate choice, where any good one will do, and for the final
/// one.
constexpr std::int64_t kPassingEffort = 5'000;
constexpr std::int64_t kFinalEffort = 500'000;
/// How much longer than the flight's first route a way around the others may be, search by search.
constexpr std::array kDetourAllowances = {1.05, 1.2, 1.5};

void append_routes(std::vector<Route>& routes, const std::vector<Route>& more) {
  routes.insert(routes.end(), more.begin(), more.end());
}

}  // namespace

FleetPlanner::FleetPlanner(const Scenario& scenario, int routes)
    : scenario_(scenario),
      routes_(routes),
      at_goals_(scenario.flights.front().problem.limits.terrain_along_legs),
      roles_(roles_of(scenario.flights.front().problem.objectives)),
      table_(scenario.separation.value()) {}

Population FleetPlanner::search_first(FlightSearch& search) {
  reserve_.clear();
  return search.run(scenario_.flights[next_flight()].problem,
                    [this](const Population& best) { return review(best); });
}

bool FleetPlanner::add_flight(FlightSearch& search, const Population& best,
                              std::vector<Route> front) {
  const int flight = next_flight();
  const auto cost = [this](const Route& route) { return roles_.travel_cost(route); };
  const double length = std::ranges::min_element(front, {}, cost)->length;
  found_ = std::move(front);
  if (try_routes(found_, true, at_goals_)) return true;

  append_routes(found_, feasible_routes(scenario_, flight, best, routes_));
  for (const double allowance : kDetourAllowances) {
    if (!reserve_.empty() || !search.can_go_on()) break;
    FlightSearch::Review reviewer;
    if (allowance < kDetourAllowances.back()) {
      reviewer = [this](const Population& so_far) { return review(so_far); };
    }
    const Population around = search.run(around_earlier_flights(allowance * length), reviewer);
    append_routes(found_, front_routes(scenario_, flight, around, routes_));
    if (try_routes(found_, true, at_goals_)) return true;
    append_routes(found_, feasible_routes(scenario_, flight, around, routes_));
  }
  append_routes(found_, reserve_);
  return add_routes(std::move(found_));
}

bool FleetPlanner::add_routes(std::vector<Route> routes) {
  found_ = std::move(routes);
  return try_routes(found_, true, at_goals_) || (at_goals_ && try_routes(found_, true, false));
}

std::string FleetPlanner::describe_conflict() const {
  const int flight = next_flight();
  const Separation& separation = table_.separation();
  int worst = 0;  // The earlier flight that conflicts with the most routes.
  std::vector<Encounter> most;
  for (int other = 0; other < flight; ++other) {
    std::vector<Encounter> encounters;
    for (const Route& route : found_) {
      const Track& theirs = table_.options(other)[choice_[other]].track;
      if (const auto met = first_conflict(track_of(flight, route), theirs, separation)) {
        encounters.push_back(*met);
      }
    }
    if (encounters.size() <= most.size()) continue;
    worst = other;
    most = std::move(encounters);
  }
  const Encounter& met = most.at(0);
  return fmt::format(
      "no routes were found that keep flight {} and flight {} apart by {} m or {} s: they come "
      "within {:.1f} m at {}, at an altitude of {:.1f} m, {:.1f} s after the start",
      worst + 1, flight + 1, separation.metres, separation.seconds, met.distance,
      describe_position(scenario_, met.position), met.position.z, met.time);
}

void FleetPlanner::penalise_unverified() {
  double penalty = 1;
  for (int flight = 0; flight < table_.flights(); ++flight) {
    check_routes(scenario_, flight, candidates_[flight]);
    penalty += table_.options(flight).back().cost;
  }
  ConflictTable ranked(table_.separation());
  for (int flight = 0; flight < table_.flights(); ++flight) {
    std::vector<Route>& routes = candidates_[flight];
    const std::vector<double> chosen = routes[choice_[flight]].genes;
    std::ranges::stable_partition(routes, &Route::verified);
    choice_[flight] =
        static_cast<int>(std::ranges::find(routes, chosen, &Route::genes) - routes.begin());
    ranked.add_flight(options_for(flight, routes, penalty), table_.checks_goals(flight));
  }
  table_ = std::move(ranked);
}

void FleetPlanner::finish(Plan& plan, bool prefer_verified) {
  if (prefer_verified) penalise_unverified();
  const bool hurried = plan.outcome != Outcome::kComplete;
  const FleetChoice choice =
      choose_routes(table_, hurried ? kPassingEffort : kFinalEffort, choice_);
  plan.fleet_is_least = choice.exact;
  for (int flight = 0; flight < table_.flights(); ++flight) {
    const Route& chosen = candidates_[flight][choice.routes[flight]];
    std::vector<Route>& routes = plan.flights[flight].routes;
    routes = thinned_front(scenario_, candidates_[flight], plan.settings.routes, chosen);
    const auto place = std::ranges::find(routes, chosen.genes, &Route::genes);
    plan.fleet.push_back(static_cast<int>(place - routes.begin()));
  }
}

Track FleetPlanner::track_of(int flight, const Route& route) const {
  reference::Scorer scorer(scenario_.flights[flight].problem);
  return {scorer.trace(scenario_.to_problem_genes(route.genes)), scenario_.flights[flight].speed};
}

std::vector<RouteOption> FleetPlanner::options_for(int flight, const std::vector<Route>& routes,
                                                   double penalty) const {
  std::vector<RouteOption> options;
  options.reserve(routes.size());
  for (const Route& route : routes) {
    options.push_back(
        {track_of(flight, route), roles_.travel_cost(route) + (route.verified ? 0 : penalty)});
  }
  return options;
}

bool FleetPlanner::try_routes(std::vector<Route>& routes, bool keep, bool at_goals) {
  std::ranges::stable_sort(routes, {}, [this](const Route& route) {
    return std::pair<double, const std::vector<double>&>(roles_.travel_cost(route),
                                                         route.objectives);
  });
  routes.erase(std::ranges::unique(routes, {}, &Route::genes).begin(), routes.end());
  table_.add_flight(options_for(next_flight(), routes, 0), at_goals);
  FleetChoice choice = choose_routes(table_, kPassingEffort, choice_);
  const bool fits = !choice.routes.empty();
  if (fits && keep) {
    choice_ = std::move(choice.routes);
    candidates_.push_back(routes);
  } else {
    table_.remove_last_flight();
  }
  return fits;
}

bool FleetPlanner::review(const Population& best) {
  if (next_flight() == 0 || !reserve_.empty()) return false;
  std::vector<Route> routes = front_routes(scenario_, next_flight(), best, routes_);
  if (routes.empty()) return false;
  if (!try_routes(routes, false, at_goals_)) return true;
  reserve_ = std::move(routes);
  return false;
}

Problem FleetPlanner::around_earlier_flights(double longest) const {
  const Flight& flight = scenario_.flights[next_flight()];
  Problem problem = flight.problem;
  problem.limits.zones_along_legs = true;
  for (int other = 0; other < next_flight(); ++other) {
    const Track& track = table_.options(other)[choice_[other]].track;
    const std::vector<Zone> zones =
        keep_out_zones(flight, longest, track, table_.separation(), at_goals_);
    problem.zones.insert(problem.zones.end(), zones.begin(), zones.end());
  }
  return problem;
}

}  // namespace pathfront
