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

/// A setting of an algorithm, declared once: parsing, help and checks all follow from this.
struct Parameter {
  std::string_view name;
  std::optional<double> fallback;  ///< Nothing if the default follows from the sizes; see `help`.
  double low;
  double high;
  std::string_view help;
  bool whole = false;
};

/// What a user chose for one run.
struct Settings {
  Index population = 0;
  std::map<std::string, double, std::less<>> parameters;

  /// The chosen value, or else the parameter's default.
  double operator[](const Parameter& parameter) const {
    const auto chosen = parameters.find(parameter.name);
    return chosen != parameters.end() ? chosen->second : parameter.fallback.value();
  }
  /// The same, for a parameter whose default follows from the sizes.
  double value_or(const Parameter& parameter, double fallback) const {
    const auto chosen = parameters.find(parameter.name);
    return chosen != parameters.end() ? chosen->second : fallback;
  }
};

/// How far a run has come.
struct Progress {
  std::int64_t spent = 0;  ///< Evaluations.
  std::int64_t left = 0;   ///< Under a time limit, an estimate from the pace so far.
  double share = 0;        ///< From 0 to 1, of the evaluations or the time, whichever ends sooner.
};

/// Says who mates and who survives. Its constructor draws the first population; the driver owns
/// the loop, the budget and the clock.
class Algorithm {
 public:
  virtual ~Algorithm() = default;

  /// One generation. If the engine throws, `best()` must still hold what was found before.
  virtual void step(Engine& engine, const Progress& progress) = 0;
  /// The individuals from which the result is taken. They need not be feasible or non-dominated.
  virtual Population best() const = 0;
  /// Whether more steps would be of no use.
  virtual bool finished() const { return false; }
};

/// An entry in the table of algorithms.
struct AlgorithmInfo {
  std::string_view name;
  std::string_view source;  ///< Authors and year, and what it is in a few words.
  Index default_population = 100;
  Index least_population = 4;
  Index most_population = std::numeric_limits<Member>::max() / 4;
  std::vector<Parameter> parameters;
  std::unique_ptr<Algorithm> (*start)(Engine& engine, const Settings& settings) = nullptr;
};

/// The `start` of an algorithm that is constructed from an engine and settings.
template <class Kind>
std::unique_ptr<Algorithm> start_as(Engine& engine, const Settings& settings) {
  return std::make_unique<Kind>(engine, settings);
}

}  // namespace pathfront
