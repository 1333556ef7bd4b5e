#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "algorithms/problems/box_problem.h"
#include "host/planning/planner.h"

namespace pathfront {

/// The front that a search found for a `BoxProblem`, with a column for each point. The points
/// are feasible, within the bounds, mutually non-dominated and sorted by the first objective.
/// There are none if the search found nothing feasible.
struct Minimum {
  Points genes;
  BoxScores scores;
  RunSettings settings;
  Outcome outcome = Outcome::kComplete;
  std::int64_t evaluations = 0;
  double seconds = 0;
};

/// Stands for a `BoxProblem` where a scenario is asked for. It has no map and no flight, leaves
/// genes as they are, and has the defaults of `minimize`: NSGA-II, and 25,000 evaluations.
Scenario scenario_without_map(std::string name);

/// Whether a built-in algorithm can search only paths.
inline bool needs_map(std::string_view algorithm) { return algorithm == "astar"; }

/// Searches a problem as `plan_routes` does a scenario. `routes` is the most points that are kept,
/// and the back end and the devices are ignored. Beyond the budget, the function is called once
/// more, for the scores of those points in double.
///
/// Throws `InputError` for bad scores or options, among them checkpoints, warm starts and
/// `on_front`, and whatever the function throws.
Minimum minimize(const BoxProblem& problem, const PlanOptions& options = {});

}  // namespace pathfront
