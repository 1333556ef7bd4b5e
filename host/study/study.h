#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/scenario/scenario.h"
#include "host/study/own_parts.h"

namespace pathfront {

/// A row of a study's tables.
struct StudyScenario {
  std::string label;
  ScenarioSource source;
  /// The study's own, where it gives them; the scenario's otherwise.
  std::optional<std::int64_t> population;
  std::optional<std::int64_t> evaluations;
  const OwnScenario* own = nullptr;  ///< If set, nothing is loaded from `source`.
  /// Seconds for each run. Without `evaluations`, a run takes all of them.
  std::optional<double> time_limit = std::nullopt;
  /// The corners of the box in which hypervolume is measured. Empty if the runs decide them.
  std::vector<double> ideal_point = {};
  std::vector<double> reference_point = {};

  /// Null unless it is a problem without a map.
  const BoxProblem* box() const { return own != nullptr && own->box ? &*own->box : nullptr; }
};

/// The files in which another tool left its fronts.
struct FrontFiles {
  std::filesystem::path folder;  ///< What `pattern` is relative to.
  std::string pattern;           ///< May hold {scenario}, {seed} and {flight}.
  bool genes = false;            ///< Whether they hold genes, and not objectives.
};

/// A column of a study's tables.
struct StudyAlgorithm {
  std::string label;
  std::string name;
  std::optional<std::int64_t> population;
  std::map<std::string, double, std::less<>> parameters;
  std::vector<std::string> overrides;  ///< Of `path` keys only, which leave the task as it is.
  const OwnAlgorithm* own = nullptr;
  std::optional<FrontFiles> imported = {};  ///< If set, nothing is run.
};

/// One run, by its places in the lists of a study.
struct RunId {
  int scenario = 0;
  int algorithm = 0;
  std::uint64_t seed = 0;
};

/// How algorithms are ranked and tested.
struct ComparisonRules {
  bool paired = false;     ///< Whether the test is the signed-rank one.
  bool holm = false;       ///< Whether the marks go by the adjusted p-values.
  bool by_median = false;  ///< And not by the mean.
};

/// Every algorithm on every scenario, for each seed.
struct Study {
  std::string name;  ///< The file or built-in name.
  std::string title;
  std::vector<StudyScenario> scenarios;
  std::vector<StudyAlgorithm> algorithms;  ///< The others are tested against the last.
  int runs = 1;
  std::uint64_t first_seed = 1;
  std::optional<int> routes;  ///< The most that are scored of a front.

  std::vector<int> indicators;  ///< Those that get a table, as places in `indicator_table()`.
  ComparisonRules rules = {};
  bool scale_to_best_front = false;  ///< And not to the fronts of all runs.
  bool keep_genes = false;

  bool is_timed() const {
    return std::ranges::any_of(scenarios,
                               [](const auto& one) { return one.time_limit.has_value(); });
  }

  /// Runs are numbered scenario by scenario, then algorithm by algorithm, then seed by seed.
  int size() const { return static_cast<int>(scenarios.size() * algorithms.size()) * runs; }
  int first_run(int scenario, int algorithm = 0) const {
    return (scenario * static_cast<int>(algorithms.size()) + algorithm) * runs;
  }
  RunId run(int number) const {
    const auto columns = static_cast<int>(algorithms.size());
    return {number / runs / columns, number / runs % columns, first_seed + number % runs};
  }
};

BuiltInFiles built_in_studies();

/// Reads the file at `name_or_path`, or else the built-in study of that name, and the text of its
/// scenarios. `runs` takes the place of the study's. Throws `InputError`.
/// `own` must outlive the study.
Study read_study(const std::string& name_or_path, std::optional<int> runs = std::nullopt,
                 const OwnParts& own = {});

/// The same for the text of a study file. Paths in it are relative to the folder of `name`.
Study parse_study(const std::string& text, const std::string& name, std::optional<int> runs,
                  const OwnParts& own);

}  // namespace pathfront
