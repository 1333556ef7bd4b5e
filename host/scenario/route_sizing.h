#pragma once

#include <cstdint>

#include "kernels/model/problem.h"

namespace pathfront {

/// What the `route` model chooses for a flight, where the scenario is silent.
struct RouteSizing {
  int points = 0;

  std::int64_t population = 0;
  std::int64_t iterations = 0;  ///< The default budget is this times the population.
};

/// `problem` has its terrain, ends, limits and zones.
RouteSizing size_route(const Problem& problem);

}  // namespace pathfront
