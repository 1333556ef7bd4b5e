#pragma once

#include <functional>
#include <span>
#include <vector>

#include "host/planning/flight_search.h"

namespace pathfront {

struct SideBySide {
  int searches = 0;
  int turns = 1;  ///< How many may run at one moment; see `LaunchGroup`.
  /// Whether they take turns step by step. Otherwise only a launch on a GPU lets another run.
  bool in_step = false;
  std::span<const int> devices;  ///< The searches are dealt out over these; at least one.
};

/// Whether the caller's options bring no code of their own, which may not be ready for threads.
bool allows_threads(const PlanOptions& options);

/// Calls `search(i, context)` for each search, on a thread of its own. Each gets `context` with its
/// own device, and with launches that it shares with the others. The calling thread passes their
/// progress to `on_progress(i, progress)`. An exception or `context.interrupt` stops them all.
void search_side_by_side(const SideBySide& how, const SearchContext& context,
                         const std::function<void(int, const SearchContext&)>& search,
                         const std::function<void(int, const PlanProgress&)>& on_progress);

/// Adds up the progress of searches that report as if none ran beside them.
class ProgressSum {
 public:
  /// `before` is where the plan stands without them.
  ProgressSum(const PlanProgress& before, int searches) : total_(before), own_(searches) {}

  /// `own` is all that one search has added to the plan so far. Returns where the plan stands.
  const PlanProgress& update(int search, const PlanProgress& own);

 private:
  PlanProgress total_;
  std::vector<PlanProgress> own_;
};

}  // namespace pathfront
