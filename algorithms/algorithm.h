#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/engine.h"

namespace pathfront {

/// A numeric setting of an algorithm. It is declared once, and parsing, help and range checks
/// follow from the declaration. Users set it with `--set algorithm.NAME=VALUE`.
struct Parameter {
  std::string_view name;
  /// The default value. It is empty where the default depends on the problem or the population;
  /// `help` then gives the rule, and the algorithm reads the value with `Settings::value_or`.
  std::optional<double> fallback;
  double low;   ///< The least value allowed.
  double high;  ///< The greatest.
  std::string_view help;
  bool whole = false;  ///< Whether only integers are allowed.
};

/// What the user chose for one search.
struct Settings {
  Index population = 0;
  std::map<std::string, double, std::less<>> parameters;

  /// The chosen value, or else the parameter's default.
  double operator[](const Parameter& parameter) const {
    const auto chosen = parameters.find(parameter.name);
    return chosen != parameters.end() ? chosen->second : parameter.fallback.value();
  }
  /// The chosen value, or else `fallback`: for a parameter that declares no default.
  double value_or(const Parameter& parameter, double fallback) const {
    const auto chosen = parameters.find(parameter.name);
    return chosen != parameters.end() ? chosen->second : fallback;
  }
};

/// How much of its budget a search has used.
struct Progress {
  std::int64_t spent = 0;  ///< Evaluations so far.
  std::int64_t left = 0;   ///< Evaluations to come; under a time limit, an estimate.
  double share = 0;        ///< Fraction used of the evaluations or the time, whichever is more.
};

/// Reports to `run_search` between steps. Gives the progress, or nothing once the search must end.
using NextStep = std::function<std::optional<Progress>()>;

/// A search method: it chooses parents and survivors, and has the engine breed and score them. Its
/// constructor draws the first population. `run_search` owns the loop, the budget and the clock.
class Algorithm {
 public:
  virtual ~Algorithm() = default;

  /// One generation. If the engine throws, `best()` must still hold what was found before.
  virtual void step(Engine& engine, const Progress& progress) = 0;
  /// The individuals from which the result is taken. They need not be feasible or non-dominated.
  virtual Population best() const = 0;
  /// Whether more steps would be of no use.
  virtual bool finished() const { return false; }
  /// Shows the visitor all that the search remembers between steps. An algorithm with resident
  /// populations must, because the engine reuses every slot that it is not shown. For a
  /// checkpoint it must be complete: see `AlgorithmInfo::resumable`.
  virtual void visit(StateVisitor& /*visitor*/) {}
  /// Takes all the steps. Only a search that has a loop of its own overrides it.
  virtual void take_steps(Engine& engine, const NextStep& next) {
    while (const std::optional<Progress> progress = next()) step(engine, *progress);
  }
  /// The individuals that the search works on, where `best()` is only an archive or the best one.
  virtual Population current_population() const { return best(); }
};

/// Describes an algorithm: its name, what a user may set, and how to construct it.
struct AlgorithmInfo {
  std::string_view name;
  std::string_view source;  ///< Authors and year, and what it is in a few words.
  Index default_population = 100;
  Index least_population = 4;
  Index most_population = std::numeric_limits<Member>::max() / 4;
  std::vector<Parameter> parameters;
  std::unique_ptr<Algorithm> (*start)(Engine& engine, const Settings& settings) = nullptr;
  /// Whether it also reads the map itself, which no evaluation counts. Null if it never does.
  bool (*reads_map)(const Settings& settings) = nullptr;
  /// Takes the place of `start`, if set: for an algorithm that needs more than its settings.
  std::function<std::unique_ptr<Algorithm>(Engine&, const Settings&)> factory = {};
  /// Whether `Algorithm::visit` shows all that changes after construction, so that a search can be
  /// saved in a checkpoint and go on from there.
  bool resumable = false;
};

/// The `start` of an algorithm that is constructed from an engine and settings.
template <class Kind>
std::unique_ptr<Algorithm> start_as(Engine& engine, const Settings& settings) {
  return std::make_unique<Kind>(engine, settings);
}

}  // namespace pathfront
