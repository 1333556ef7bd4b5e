#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "host/planning/plan.h"

namespace pathfront {

/// The index of the route of a flight (from 0) that `ExportOptions::route` names. Throws
/// `InputError`, or `NoRouteError` if the flight has none.
int route_named(const Plan& plan, int flight, std::string_view choice);

/// A planned route, checked again on its scenario as that is now.
struct ChosenRoute {
  /// With the ground under the route, and with the flight's stops exactly at their samples.
  Scenario scenario;
  std::vector<Vec3> path;  ///< In the problems' frame.
  bool has_constraints = false;
  std::vector<std::string> faults;  ///< Why it must not be flown, each to follow "route 3".
  std::vector<std::string> warnings;
};

/// Throws `InputError` if the route no longer fits the scenario.
ChosenRoute check_chosen_route(const Plan& plan, const Scenario& scenario, int flight, int route);

}  // namespace pathfront
