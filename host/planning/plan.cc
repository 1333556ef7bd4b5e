#include "host/planning/plan.h"

#include <algorithm>

namespace pathfront {

int FlightPlan::safest() const {
  const std::size_t risk = routes.front().objectives.size() > 1 ? 1 : 0;
  const auto value = [risk](const Route& route) { return route.objectives[risk]; };
  return static_cast<int>(std::ranges::min_element(routes, {}, value) - routes.begin());
}

bool Plan::has_routes() const {
  return std::ranges::any_of(flights,
                             [](const FlightPlan& flight) { return !flight.routes.empty(); });
}

}  // namespace pathfront
