#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/planning/planner.h"

namespace pathfront {

/// A leg to plan again, in the problems' frame.
struct DetourRequest {
  Vec3 start;
  Vec3 goal;
  /// The turn limits hold against the legs from and to these.
  std::optional<Vec3> before_start;
  std::optional<Vec3> after_goal;
  /// The metres that the search keeps from the limits, where the band of heights allows. Fewer
  /// waypoints can then stand for its routes.
  double room = 0;
  double uplift = 0;  ///< How much higher than planned it may be flown, if home is uncertain.

  friend bool operator==(const DetourRequest&, const DetourRequest&) = default;
};

struct Detours {
  /// The best first, by length and climb. Their ends are over or under those of the request, where
  /// the search has its room.
  std::vector<std::vector<Vec3>> paths;
  std::string failure;  ///< Why there are none.
};

/// Plans a leg on the map and within the limits of a scenario's first flight, whatever its model.
Detours plan_detours(const Scenario& scenario, const DetourRequest& request,
                     const PlanOptions& options);

}  // namespace pathfront
