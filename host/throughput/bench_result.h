#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/throughput/machine.h"

namespace pathfront {

/// How an engine's scores of random paths compare with the reference's.
struct Agreement {
  int paths = 0;
  /// Paths with an objective off by over 0.5%, or another count of failed checks. Rounding does
  /// that to a few: those with a sample right on a limit, or a node right on the threat disc's rim.
  int differing = 0;

  bool passed() const { return differing <= paths / 50; }
};

struct CheckedEngine {
  std::string backend;
  std::string hardware;
  Agreement agreement;
};

inline constexpr const char* kScoringWorkload = "scoring";

/// What one figure of a benchmark is the speed of.
struct BenchCase {
  std::string workload;  ///< `kScoringWorkload`, or the name of an algorithm.
  std::string backend;
  int threads = 0;
  std::int64_t population = 0;

  bool is_search() const { return workload != kScoringWorkload; }
  bool operator==(const BenchCase&) const = default;
};

struct RateSummary {
  double median = 0;
  double least = 0;
  double greatest = 0;
  /// Half the distance between the quartiles, over the median. It takes three repeats.
  std::optional<double> spread;
};

struct CaseTiming : BenchCase {
  std::vector<double> rates = {};  ///< Evaluations a second, in each repeat. At least one.

  // Only for an algorithm: the parameters that were set, and its `Profile` over all repeats.
  std::map<std::string, double, std::less<>> parameters = {};
  double engine_seconds = 0;
  double host_seconds = 0;
  double serial_seconds = 0;

  RateSummary summary() const;
  /// Some of a search's seconds, as a fraction of all.
  double share_of(double seconds) const;
};

/// All that a benchmark found. Version 0.1.0 saved only `scenario`, `samples`, `threads`, `engines`
/// and one rate of scoring for each population.
struct BenchResult {
  std::string version;
  std::string label;
  std::string date;  ///< In UTC.
  Machine machine;

  std::string scenario;
  std::vector<std::string> overrides;
  int samples = 0;
  /// The mean scores of some fixed paths, then the problem's limits and sizes. Problems that have
  /// nearly the same are the same work, whatever their files are called.
  std::vector<double> signature;

  int threads = 0;  ///< The most that were used.
  std::vector<std::int64_t> populations;
  int generations = 0;
  int repeats = 0;
  double seconds = 0;

  std::vector<CheckedEngine> engines;
  std::vector<CaseTiming> measurements;  ///< None for an engine whose scores are wrong.
  std::vector<std::string> refusals;     ///< Why an algorithm was left out.
  std::optional<double> other_load;      ///< See machine.h.
  bool interrupted = false;
  std::string failure;  ///< What ended it early, if not an interruption.

  const CaseTiming* find(const BenchCase& wanted) const;
  /// Each once, in the order of `measurements`.
  std::vector<std::string> workloads() const;
};

/// Why the machine was too noisy for these figures to be published; empty if it was not.
std::string noise_of(const BenchResult& result);

/// All that a reader should know before trusting the figures, with the noise.
std::vector<std::string> warnings_of(const BenchResult& result);

}  // namespace pathfront
