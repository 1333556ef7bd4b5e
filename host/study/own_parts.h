#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "algorithms/algorithm.h"
#include "host/planning/minimize.h"
#include "host/scenario/scenario.h"

// What a program adds to a study. A study cannot see inside these parts, so each has a `version`:
// any text that changes whenever the part does. A saved run is used again only under the same
// version, and never under an empty one.

namespace pathfront {

struct OwnAlgorithm {
  AlgorithmInfo info;
  std::string version = {};
  /// Whether several of its runs may go on at once. If not, all are on the caller's thread.
  bool thread_safe = false;
  /// If set, gives the algorithm as it runs on one scenario. `info` then only describes it.
  std::function<AlgorithmInfo(const Scenario&)> for_scenario = {};
};

struct OwnScenario {
  Scenario scenario;
  std::string version = {};
  /// If set, this is what is searched, and `scenario` must be a `scenario_without_map`. Several
  /// threads may call its function at once.
  std::optional<BoxProblem> box = {};
};

/// By the names that a study lists them under. They go before files and built-in names.
struct OwnParts {
  std::map<std::string, OwnAlgorithm, std::less<>> algorithms = {};
  std::map<std::string, OwnScenario, std::less<>> scenarios = {};
};

}  // namespace pathfront
