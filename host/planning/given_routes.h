#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "host/planning/plan.h"

namespace pathfront {

/// Candidates that come from elsewhere, scored in double.
struct GivenRoutes {
  std::vector<Route> routes;  ///< Those that are within the genes' bounds and feasible.
  std::int64_t out_of_bounds = 0;
  std::int64_t infeasible = 0;  ///< Of the others.
};

/// `genes` holds one candidate after the other, in the scenario's coordinates. Throws as
/// `Evaluator::evaluate` does.
GivenRoutes given_routes(const Scenario& scenario, int flight, std::span<const double> genes);

}  // namespace pathfront
