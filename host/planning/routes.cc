#include "host/planning/routes.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <numeric>
#include <utility>

#include "algorithms/selection/front.h"
#include "host/flight/steps.h"
#include "host/io/phase.h"
#include "host/planning/shortfalls.h"
#include "host/polyline.h"
#include "host/scenario/flight_cost.h"
#include "host/verification/verification.h"
#include "kernels/engine.h"
#include "kernels/parallel.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

constexpr Index kRoutesPerTask = 16;

template <class Item>
std::vector<Item> items_at(const std::vector<Item>& items, const std::vector<Member>& places) {
  std::vector<Item> picked;
  picked.reserve(places.size());
  for (const Member place : places) picked.push_back(items[place]);
  return picked;
}

/// Rounding keeps the order, so routes that are distinct and non-dominated in float are in double.
Columns objective_columns(const std::vector<Route>& routes) {
  Columns columns(std::ssize(routes.front().objectives), std::ssize(routes));
  for (Index i = 0; i < columns.cols(); ++i) {
    std::ranges::copy(routes[i].objectives, &columns(0, i));
  }
  return columns;
}

/// The papers' models keep the papers' knee. A front of the route model is dense and has many small
/// kinks, any of which may be its sharpest bend.
Index knee_for(const Scenario& scenario, const Columns& front) {
  return scenario.model == "route" ? knee_by_distance(front) : knee_of(front);
}

/// The places of at most `count` columns, spread evenly over the non-dominated ones.
std::vector<Member> spread_over_front(const Scenario& scenario, const Columns& objectives,
                                      Index count) {
  std::vector<Member> front = non_dominated(objectives);
  if (std::ssize(front) <= count) return front;
  if (count < 2) return {front[knee_for(scenario, objectives(Eigen::all, front))]};
  return items_at(front, thin_front(objectives(Eigen::all, front), count));
}

std::vector<double> written_genes(const Scenario& scenario, const Population& population,
                                  Member member) {
  const float* first = &population.genes(0, member);
  return scenario.to_scenario_genes(std::vector<double>(first, first + population.genes.rows()));
}

std::vector<double> problem_genes(const Scenario& scenario, const Population& population,
                                  const std::vector<Member>& members) {
  std::vector<double> genes;
  genes.reserve(members.size() * population.genes.rows());
  for (const Member member : members) {
    std::ranges::copy(scenario.to_problem_genes(written_genes(scenario, population, member)),
                      std::back_inserter(genes));
  }
  return genes;
}

/// The members that are feasible in double, as routes. The others are added to `failed`.
std::vector<Route> confirmed_routes(const Scenario& scenario, int flight,
                                    const Population& population,
                                    const std::vector<Member>& members,
                                    std::vector<Member>* failed = nullptr) {
  const std::vector<reference::Score> scores = score_in_double(
      scenario.flights[flight].problem, problem_genes(scenario, population, members));
  reference::Scorer scorer(scenario.flights[flight].problem);
  std::vector<Route> routes;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (scores[i].feasible()) {
      Route& route = routes.emplace_back();
      route.objectives = scores[i].objectives;
      route.genes = written_genes(scenario, population, members[i]);
      route.length = length_along(scorer.trace(scenario.to_problem_genes(route.genes)));
    } else if (failed != nullptr) {
      failed->push_back(members[i]);
    }
  }
  return routes;
}

std::vector<Member> members_violating_at_most(const Population& population, float violation) {
  std::vector<Member> members;
  for (Member i = 0; i < population.size(); ++i) {
    if (population.violation[i] <= violation) members.push_back(i);
  }
  return members;
}

std::vector<Member> least_violating_members(const Population& population) {
  std::vector<Member> members = members_violating_at_most(population, Engine::kUnscored / 2);
  const Index count = std::min<Index>(std::ssize(members), 200);
  std::ranges::partial_sort(members, members.begin() + count, {}, [&](Member member) {
    return std::pair(population.violation[member], member);
  });
  members.resize(count);
  return members;
}

bool no_worse_than(const Route& route, const Route& other) {
  return std::ranges::equal(route.objectives, other.objectives, std::less_equal());
}

/// The route's path is still in the problems' frame. With a climb-out, an approach or circles, its
/// length and heights become those of the whole mission, as `verify` would give them.
void fill_in_verdict(const Scenario& scenario, const Flight& flight, Route& route) {
  const Verdict searched = verify_path(flight.problem, route.path);
  const bool whole = has_fixed_steps(flight);
  const Verdict flown =
      searched.passed() || whole ? verify_as_flown(scenario, flight, route.path) : searched;
  route.verified = searched.passed() && flown.passed();
  route.least_clearance = (whole ? flown : searched).lowest.height;
  route.greatest_height = (whole ? flown : searched).highest.height;
  if (whole) route.length = length_along(line_along(route.path, flight, scenario.vehicle));
}

/// The route's path is still in the problems' frame.
void fill_in_time_and_energy(const Scenario& scenario, int flight, Route& route) {
  if (scenario.model != "route" && !scenario.vehicle.states_speed) return;
  const Performance& vehicle = scenario.flights[flight].problem.performance;
  const TravelCost cost = timetable(scenario.flights[flight], route.path).back().departure;
  route.time = cost.time;
  if (vehicle.knows_power()) route.energy = cost.energy;
  if (vehicle.battery > 0) route.energy_left = vehicle.battery - cost.energy;
}

}  // namespace

std::vector<reference::Score> score_in_double(const Problem& problem,
                                              std::span<const double> genes) {
  std::vector<reference::Score> scores = reference::score_all(problem, genes);
  if (!problem.radio_floor) return scores;
  std::vector<reference::Score> in_sight = reference::score_all(on_radio_floor(problem), genes);
  for (std::size_t i = 0; i < scores.size(); ++i) {
    in_sight[i].objectives = std::move(scores[i].objectives);
  }
  return in_sight;
}

std::vector<Route> front_routes(const Scenario& scenario, int flight, const Population& population,
                                int count) {
  constexpr int kMostRounds = 8;
  std::vector<Member> feasible = members_violating_at_most(population, 0);
  std::vector<Route> routes;
  // A member that fails in double may have hidden others, which get their turn in the next round.
  for (int round = 0; round < kMostRounds && !feasible.empty(); ++round) {
    const Index wanted = Index{4} * std::max(count, 25);
    const std::vector<Member> shortlist = items_at(
        feasible, spread_over_front(scenario, population.objectives(Eigen::all, feasible), wanted));
    std::vector<Member> failed;
    routes = confirmed_routes(scenario, flight, population, shortlist, &failed);
    if (failed.empty()) break;
    std::ranges::sort(failed);
    std::erase_if(feasible, [&](Member one) { return std::ranges::binary_search(failed, one); });
  }
  if (routes.empty()) {  // Some may have failed nothing but the slack.
    routes = confirmed_routes(scenario, flight, population, least_violating_members(population));
  }
  return flyable_front(scenario, flight, std::move(routes), count);
}

std::vector<Route> flyable_front(const Scenario& scenario, int flight, std::vector<Route> routes,
                                 int count) {
  routes = thinned_front(scenario, std::move(routes), count);
  if (scenario.vehicle.has_wings() || scenario.flights[flight].problem.radio) {
    check_routes(scenario, flight, routes);
    if (std::ranges::any_of(routes, &Route::verified))
      std::erase_if(routes, std::not_fn(&Route::verified));
  }
  return routes;
}

std::vector<Route> feasible_routes(const Scenario& scenario, int flight,
                                   const Population& population, int count) {
  const std::vector<Member> feasible = members_violating_at_most(population, 0);
  std::vector<Member> members(std::min<Index>(std::ssize(feasible), count));
  for (std::size_t i = 0; i < members.size(); ++i) {
    members[i] = feasible[i * feasible.size() / members.size()];
  }
  return confirmed_routes(scenario, flight, population, members);
}

std::vector<Route> thinned_front(const Scenario& scenario, std::vector<Route> routes, int count,
                                 const std::optional<Route>& kept) {
  if (kept) {
    std::erase_if(routes, [&](const Route& route) {
      return no_worse_than(route, *kept) || no_worse_than(*kept, route);
    });
    --count;
  }
  if (count == 0) routes.clear();
  if (!routes.empty())
    routes = items_at(routes, spread_over_front(scenario, objective_columns(routes), count));
  if (kept) routes.push_back(*kept);
  std::ranges::sort(routes, {}, &Route::objectives);
  return routes;
}

void check_routes(const Scenario& scenario, int flight, std::span<Route> routes) {
  Phase phase("checking the routes", std::ssize(routes));
  parallel_for(std::ssize(routes), kRoutesPerTask, [&](Index begin, Index end) {
    reference::Scorer scorer(scenario.flights[flight].problem);
    for (Route& route : routes.subspan(begin, end - begin)) {
      phase.advance();
      if (!route.path.empty()) continue;  // It is checked already.
      route.path = scorer.trace(scenario.to_problem_genes(route.genes));
      fill_in_verdict(scenario, scenario.flights[flight], route);
      fill_in_time_and_energy(scenario, flight, route);
      for (Vec3& sample : route.path) sample = sample + scenario.origin;
    }
  });
}

void finish_routes(const Scenario& scenario, int flight, FlightPlan& plan) {
  if (plan.routes.empty()) return;
  plan.knee = static_cast<int>(knee_for(scenario, objective_columns(plan.routes)));
  check_routes(scenario, flight, plan.routes);
}

Individuals individuals_of(const Scenario& scenario, const Population& population) {
  const std::vector<Member> scored = members_violating_at_most(population, Engine::kUnscored / 2);
  const Index genes =
      scored.empty() ? scenario.flights.front().problem.genes() : population.genes.rows();
  Individuals all{Eigen::ArrayXXd(genes, std::ssize(scored)),
                  population.objectives(Eigen::all, scored), population.violation(scored)};
  for (Index i = 0; i < all.size(); ++i) {
    std::ranges::copy(written_genes(scenario, population, scored[i]), &all.genes(0, i));
  }
  return all;
}

std::string hardest_limit(const Scenario& scenario, int flight, const Population& population) {
  const Problem& problem = scenario.flights[flight].problem;
  const std::vector<std::string> names = problem.limit_names();
  const std::vector<Member> members = least_violating_members(population);
  if (members.empty()) return "the algorithm gave no candidate within the bounds of the genes";
  std::vector<std::pair<int, double>> failures(names.size());  // How many fail, and how badly.
  const std::vector<double> genes = problem_genes(scenario, population, members);
  if (const auto shortfall = shortfall_of_vehicle(problem, genes)) return *shortfall;
  for (const reference::Score& score : score_in_double(problem, genes)) {
    // Arcs fail wherever their legs do, which says nothing about the radius.
    const bool legs_fail = problem.limits.terrain_along_legs &&
                           std::ranges::count_if(score.failures, [](int n) { return n > 0; }) > 1;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (names[i] == name_of(Limit::kTurnRadius) && legs_fail) continue;
      failures[i].first += score.failures[i] > 0 ? 1 : 0;
      failures[i].second += score.violations[i];
    }
  }
  const auto most = std::ranges::max_element(failures);
  const std::string& name = names[most - failures.begin()];
  // A route that ducks under a shadow breaks the clearance, and one that climbs over it the others.
  return fmt::format("the limit that failed most is '{}', in {} of the {} best candidates{}", name,
                     most->first, members.size(),
                     problem.radio ? "; the clearance includes the height that the radio needs, so "
                                     "a further or higher station may help"
                                   : "");
}

}  // namespace pathfront
