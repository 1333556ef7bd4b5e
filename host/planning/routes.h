#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/planning/plan.h"
#include "kernels/population.h"
#include "kernels/reference/scorer.h"

// Turns the individuals of a search into routes. Each is scored again in double and without slack,
// on exactly the genes that a user will read.

namespace pathfront {

/// Scores candidates in the problem's frame with the reference engine. With a radio, the limits
/// are held on its floor, as in a search, while the objectives are measured from the true one.
std::vector<reference::Score> score_in_double(const Problem& problem,
                                              std::span<const double> genes);

/// At most `count` routes spread evenly over the front of a population, by the first objective.
/// Only a few times `count` are scored again, however large the population is.
std::vector<Route> front_routes(const Scenario& scenario, int flight, const Population& population,
                                int count);

/// At most `count` feasible routes from all over a population, dominated ones included.
std::vector<Route> feasible_routes(const Scenario& scenario, int flight,
                                   const Population& population, int count);

/// At most `count` distinct, mutually non-dominated routes, spread evenly and sorted by the first
/// objective. `kept` is among them, at the cost of any that dominate it.
std::vector<Route> thinned_front(const Scenario& scenario, std::vector<Route> routes, int count,
                                 const std::optional<Route>& kept = std::nullopt);

/// `thinned_front`, but for a vehicle with wings or a radio only its verified routes, if it has
/// any. A search leaves room for such a vehicle's turns and for thin shadows, but cannot see them.
std::vector<Route> flyable_front(const Scenario& scenario, int flight, std::vector<Route> routes,
                                 int count);

/// Fills in the path of each route, and what the exact check says of it.
void check_routes(const Scenario& scenario, int flight, std::span<Route> routes);

/// Fills in the knee, and checks the routes.
void finish_routes(const Scenario& scenario, int flight, FlightPlan& plan);

/// The scored individuals of a population on the host, as users see them.
Individuals individuals_of(const Scenario& scenario, const Population& population);

/// Says which limit the least infeasible individuals of a population fail most often.
std::string hardest_limit(const Scenario& scenario, int flight, const Population& population);

}  // namespace pathfront
