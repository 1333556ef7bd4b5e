#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/study/folder.h"
#include "kernels/launch_group.h"

namespace pathfront {

/// For each run of a study; nothing for one that is not done.
using RunRecords = std::vector<std::optional<RunRecord>>;

struct RunnerOptions {
  /// Its `threads` is how many runs use a core at once. The study decides the search and the seed.
  PlanOptions plan;
  /// Called on the caller's thread, several times a second. It must not throw.
  std::function<void(int done, int total)> on_progress;
  /// Whether a failed run ends the study, and its exception reaches the caller.
  bool throw_failures = false;
};

/// What became of the GPU in one rank's runs.
struct GpuUse {
  LaunchGroup::Counts shared;
  /// Why `auto` took the CPU for some run; empty if it had no GPU to take.
  std::string passed_over;
};

/// Performs these runs, interleaving the algorithms, each on one thread, and saves each as it ends.
/// A run that fails gets a record that says why, and is not saved. An interruption, or a file that
/// cannot be written, leaves the remaining runs without a record.
///
/// The runs of an own algorithm that is not thread-safe come first, on the caller's thread.
///
/// With a GPU, up to a thousand runs for each device are in flight, and share their launches,
/// unless the study has a time limit.
GpuUse perform_runs(std::span<const int> runs, ScenarioCache& cache, const StudyFolder& folder,
                    const RunnerOptions& options, RunRecords& records);

}  // namespace pathfront
