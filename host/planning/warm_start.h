#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "host/scenario/scenario.h"
#include "kernels/population.h"

namespace pathfront {

/// Reads genes for `PlanOptions::warm_start` from a result's folder, its result.json, or a CSV
/// file. For a fleet, the CSV needs a column `flight`. Throws `InputError`.
std::vector<std::vector<double>> read_warm_start(const std::filesystem::path& path,
                                                 const Scenario& scenario);

/// Throws `InputError` if the genes cannot be meant for this scenario. Returns a warning if some
/// lie a little outside their bounds, as they may after a limit has changed.
std::vector<std::string> check_warm_start(const std::vector<std::vector<double>>& genes,
                                          const Scenario& scenario, const std::string& name);

/// One flight's checked genes for an engine: in the problems' frame, and within their bounds.
Columns engine_genes(const std::vector<double>& genes, const Scenario& scenario,
                     const SearchSpace& space);

}  // namespace pathfront
