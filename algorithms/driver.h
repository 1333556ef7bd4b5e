#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "algorithms/algorithm.h"

namespace pathfront {

/// When a search ends: at whichever comes first. `evaluations` or `seconds` must be set.
struct Budget {
  std::optional<std::int64_t> evaluations;
  std::optional<double> seconds;
  const std::atomic<bool>* interrupt = nullptr;  ///< Set from anywhere to stop after this step.
  /// Ends the search once its feasible front has not improved for this many generations. A
  /// generation counts as one population's worth of evaluations.
  std::optional<std::int64_t> stall = std::nullopt;
};

/// How a search, or a plan made of several, ended. Only a plan's callback causes `kStopped`.
enum class Outcome : std::uint8_t { kComplete, kInterrupted, kEngineFailed, kStopped };

/// Where the time of a search went, and what it sent to a GPU.
struct Profile {
  double engine_seconds = 0;  ///< Inside the engine's calls.
  double host_seconds = 0;    ///< The rest of the search.
  double serial_seconds = 0;  ///< The part of both that more threads cannot share.
  std::int64_t launches = 0;
  std::int64_t bytes_to_device = 0;
  std::int64_t bytes_from_device = 0;

  Profile& operator+=(const Profile& other);
};

struct SearchResult {
  Population best;  ///< Empty if the engine failed before it scored anything.
  std::int64_t evaluations = 0;
  double seconds = 0;
  Outcome outcome = Outcome::kComplete;
  std::string failure;  ///< The engine's message, for `kEngineFailed`.
  Profile profile = {};
  bool stalled = false;        ///< Whether `Budget::stall` ended it.
  Population population = {};  ///< The final one, if `SearchOptions::keep_population` is set.

  void visit(StateVisitor& visitor) {
    visitor(best, evaluations, seconds, outcome, failure, profile, stalled, population);
  }
};

/// Called after the first population and after every step. The time that it takes is left out of
/// `SearchResult::seconds`. `Algorithm::best()` may be resident; `Engine::fetch` gets its genes.
using Observer = std::function<void(const Progress&, const Algorithm&)>;

/// How a search begins, and what is kept of it.
struct SearchOptions {
  /// Genes to start from, within their bounds. They are scored out of the budget and go into the
  /// first population. Those that the search does not beat are part of its result.
  Columns warm_start = {};
  bool keep_population = false;

  /// Asked between steps, and before an interrupted search ends. If it says yes, `save` gets the
  /// search's state. The algorithm must be `resumable`.
  std::function<bool()> checkpoint_due = nullptr;
  std::function<void(std::string state)> save = nullptr;
  /// Such a state. With a fresh engine and the same other arguments, the search goes on as if it
  /// had never stopped. It keeps the time limit that it began with.
  std::string_view resume_from = {};
};

/// Runs an algorithm until its budget ends. However it ends, the best so far is returned.
SearchResult run_search(Engine& engine, const AlgorithmInfo& algorithm, const Settings& settings,
                        const Budget& budget, const Observer& observer = {},
                        const SearchOptions& options = {});

}  // namespace pathfront
