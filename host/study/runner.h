#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "host/study/folder.h"

namespace pathfront {

/// For each run of a study; nothing for one that is not done.
using RunRecords = std::vector<std::optional<RunRecord>>;

struct RunnerOptions {
  /// Its `threads` is how many runs go side by side. The study decides the search and the seed.
  PlanOptions plan;
  /// Called on the caller's thread, several times a second. It must not throw.
  std::function<void(int done, int total)> on_progress;
};

/// Does these runs, which must be in order, each on one thread, and saves each as it ends. A run
/// that fails gets a record that says why, and is not saved. An interruption, or a file that cannot
/// be written, leaves the remaining runs without a record.
void perform_runs(std::span<const int> runs, Cases& cases, const StudyFolder& folder,
                  const RunnerOptions& options, RunRecords& records);

}  // namespace pathfront
