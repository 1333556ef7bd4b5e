#pragma once

#include <benchmark/benchmark.h>

#include <functional>
#include <optional>
#include <string>

#include "kernels/backends.h"
#include "kernels/engine.h"
#include "kernels/model/problem.h"

// Every target is a ratio of two times taken in turns within one run, since machines are noisy.

namespace pathfront::bench {

/// Does some work, and returns the seconds that it took for each item.
using Trial = std::function<double()>;

/// Work on one thread is timed by that thread's own clock, which other programs disturb less.
double seconds_of(int threads, const std::function<void()>& work);

/// Runs the two in turns, once each an iteration, and reports the best time of each in microseconds
/// an item, as `baseline_us` and `subject_us`, and the first over the second as `ratio`.
void compare(benchmark::State& state, const Trial& baseline, const Trial& subject);

/// The first flight of a built-in scenario, with the search's slack. If it needs a file that is not
/// there, the benchmark is marked as skipped.
std::optional<Problem> built_in_problem(benchmark::State& state, const std::string& name);

/// The genes of `count` children as a search meets them, twenty generations into NSGA-II.
Columns searched_paths(const Problem& problem, Index count);

/// Scores `genes` on one engine with `threads` threads.
Trial scoring(const Problem& problem, const EngineOptions& options, const Columns& genes,
              int threads = 1);

/// Runs a whole search. The time is that of one evaluation.
Trial searching(const Problem& problem, const std::string& algorithm, Index population,
                Index generations, int threads,
                const EngineOptions& options = {.backend = Backend::kCpu});

}  // namespace pathfront::bench
