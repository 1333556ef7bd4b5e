#pragma once

#include "algorithms/algorithm.h"
#include "host/planning/planner.h"

namespace pathfront {

const AlgorithmInfo& chosen_algorithm(const Scenario& scenario, const PlanOptions& options);

/// The options over the scenario's defaults. The scenario's population and budget hold for any
/// algorithm, the parameters in its text only for its own. Throws `InputError` for a value out of
/// range, or a population that would not fit in memory.
RunSettings resolve_settings(const Scenario& scenario, const PlanOptions& options);

}  // namespace pathfront
