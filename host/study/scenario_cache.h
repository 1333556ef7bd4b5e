#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "host/study/study.h"

namespace pathfront {

/// What a study needs to know of one algorithm on one scenario.
struct AlgorithmFacts {
  bool reads_map = false;
  /// The `spline_samples` that it searches with, if they are not the scenario's own.
  std::optional<int> search_samples = std::nullopt;
};

/// What a study needs to know of a scenario without holding it in memory.
struct ScenarioFacts {
  std::vector<std::string> objectives;
  int flights = 1;
  std::int64_t population = 0;
  std::int64_t evaluations = 0;  ///< 0 if only the time is limited.
  std::optional<double> time_limit = std::nullopt;
  int routes = 0;
  std::string map_hash;  ///< Of all that comes from other files: terrain and polygons.
  std::vector<std::string> warnings;
  std::size_t terrain_bytes = 0;
  std::vector<AlgorithmFacts> algorithms = {};
};

/// Loads a study's scenarios, set up for each algorithm, and keeps them while runs need them.
/// Thread-safe.
class ScenarioCache {
 public:
  /// Loads every scenario and checks every algorithm against it, so that a fault shows before any
  /// run. Those whose terrain fits in `allowance` bytes stay in memory; the others are loaded again
  /// in their turn. The study must outlive this. Throws `InputError`.
  explicit ScenarioCache(const Study& study, std::size_t allowance = std::size_t{256} << 20);

  const Study& study() const { return study_; }
  const ScenarioFacts& facts(int scenario) const { return slots_[scenario].facts; }

  /// The scenario of a run, with its algorithm, parameters and budget as the defaults. Its
  /// paths have the scenario's own samples, whatever the algorithm searches with. Throws
  /// `InputError` if a map has changed since it was first loaded.
  std::shared_ptr<const Scenario> scenario_of(const RunId& run);
  /// Frees a scenario once its runs no longer hold it.
  void release(int scenario);

 private:
  struct Slot {
    ScenarioFacts facts;
    std::mutex loading;
    std::vector<std::shared_ptr<const Scenario>> variants;  ///< For each algorithm.
  };

  ScenarioFacts load(int scenario);

  const Study& study_;
  std::vector<Slot> slots_;
};

}  // namespace pathfront
