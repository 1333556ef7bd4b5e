#pragma once

#include <cstdint>
#include <filesystem>

#include "algorithms/algorithm.h"
#include "host/planning/planner.h"
#include "kernels/model/problem.h"

namespace pathfront {

/// The least memory limit, in bytes, of this process's control groups and their ancestors;
/// infinite if there is none. Reads `proc` and `sys` under `root`.
double control_group_memory(const std::filesystem::path& root = "/");

/// The bytes this process may take: the least of the machine's memory, its control groups' limits
/// and its own.
double usable_memory();

/// Throws `InputError`, with the estimate, if a search would need more than `usable` bytes.
/// Throws `std::bad_alloc` if no population would fit.
void require_memory_for(const Problem& problem, std::int64_t population, double usable);
void require_memory_for(const SearchSpace& space, std::int64_t population, double usable);

const AlgorithmInfo& chosen_algorithm(const Scenario& scenario, const PlanOptions& options);

/// `options`, completed from the checkpoint that they resume and from the scenario's keys for long
/// runs, and with the warm start's file read. Throws `InputError`.
PlanOptions completed_options(const Scenario& scenario, PlanOptions options);

/// Applies the options over the scenario's defaults. The scenario's population and budget hold for
/// any algorithm, but its parameters only for the algorithm that it names. Throws `InputError` for
/// a value out of range, or a population that would not fit in memory.
RunSettings resolve_settings(const Scenario& scenario, const PlanOptions& options);

}  // namespace pathfront
