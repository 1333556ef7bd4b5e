#pragma once

#include <string>
#include <vector>

#include "host/study/run.h"
#include "host/study/scenario_cache.h"

// Fronts that another tool has found, as a column of a study. Genes are scored here, in double and
// on the scenario's own model. Objectives have to be taken on trust.

namespace pathfront {

/// The record of each seed of an imported algorithm on one scenario. Adds a warning for whatever
/// it had to leave out. Throws `InputError`, naming the file and the line.
std::vector<RunRecord> import_runs(ScenarioCache& cache, int scenario, int algorithm,
                                   std::vector<std::string>& warnings);

}  // namespace pathfront
