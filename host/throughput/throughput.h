#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/scenario/scenario.h"
#include "host/throughput/bench_result.h"
#include "kernels/backends.h"

namespace pathfront {

struct BenchOptions {
  Backend backend = Backend::kAuto;  ///< `kAuto` for every usable one.
  int device = 0;
  int threads = 0;  ///< The most to use; 0 for all cores.
  /// If empty, powers of ten from 100 to a million, ending before one that would take long.
  std::vector<std::int64_t> populations = {};
  /// Each is timed at every population. If empty, powers of two and the most, at one population.
  std::vector<int> thread_counts = {};
  std::optional<std::vector<std::string>> algorithms = {};  ///< If unset, `nsga2` and `guided`.
  int generations = 10;  ///< A search may evaluate so many times its population.
  int repeats = 5;
  double seconds = 0.05;  ///< A repeat does its batch or its search until this time has passed.

  const std::atomic<bool>* interrupt = nullptr;  ///< Set from anywhere to stop early.
  /// Called after each timing, with the number of its round from 0.
  std::function<void(const CaseTiming&, int round)> on_timing = nullptr;
  std::function<std::unique_ptr<Engine>(const Problem&, const EngineOptions&)> engine_maker =
      make_engine;
};

/// Checks each back end against the reference on the scenario's first flight, and times those that
/// pass. Each round times every case once, so a slow spell of the machine spoils one repeat of many
/// figures and not every repeat of one.
///
/// Throws `InputError` for bad options, before any timing. After an interruption or a failure, the
/// result holds what was measured until then.
BenchResult run_benchmark(const Scenario& scenario, const BenchOptions& options);

Agreement compare_with_reference(Engine& engine, const Problem& problem);

/// For `BenchResult::signature`.
std::vector<double> signature_of(const Problem& problem);

}  // namespace pathfront
