#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/throughput/bench_result.h"

namespace pathfront {

/// Saved results side by side. The first is the baseline.
struct BenchComparison {
  struct Cell {
    std::optional<CaseTiming> measured;
    /// Its median over the baseline's. Nothing if either is missing, or the work was not the same.
    std::optional<double> ratio = {};
    bool within_noise = false;  ///< Whether its repeats and the baseline's overlap.
  };

  struct Row {
    BenchCase what;           ///< With 0 threads, each result's most.
    std::vector<Cell> cells;  ///< For each result.
  };

  std::vector<BenchResult> results;  ///< Their labels differ.
  /// For each workload, each result's quickest case, on any back end and at any size.
  std::vector<Row> best = {};
  std::vector<Row> rows = {};
  std::vector<std::string> warnings = {};

  /// Why a result's figures for a workload cannot be set against the baseline's; empty if they can.
  std::string obstacle(const BenchResult& result, const std::string& workload) const;
};

/// Takes at least one result.
BenchComparison compare_results(std::vector<BenchResult> results);

}  // namespace pathfront
