#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>

#include "host/io/output_files.h"
#include "host/planning/planner.h"
#include "kernels/state_visitor.h"

// A plan's checkpoint is the folder `checkpoint` inside `PlanOptions::checkpoint_folder`:
//
//     run.bin                  the scenario's source and the options
//     flight-2-search-1.bin    one for each search that has begun: its state, or else its result
//
// All that a plan does follows from the results of its searches. So a resumed plan starts again
// from the top, and each search that has a file returns at once or goes on from where it was. Every
// file is replaced in one rename and ends in a hash, so any set of them is a sound checkpoint.

namespace pathfront {

/// `given`, completed with the options of the checkpoint that it resumes. Throws `InputError` if
/// that is missing, damaged or of another version, or if an option contradicts it.
PlanOptions resumed_options(PlanOptions given);

/// Starts a checkpoint before the scenario is loaded, which can take long, so that a run killed
/// meanwhile can be resumed too. Throws `InputError` if that would lose an unfinished one.
void begin_checkpoint(const ScenarioSource& source, const PlanOptions& options);

/// Whether `folder` has a checkpoint, sound or not.
bool has_checkpoint(const std::filesystem::path& folder);

/// Removes the checkpoint in `folder` if its plan is finished or has saved no search, and no other
/// process is using it.
void remove_spent_checkpoint(const std::filesystem::path& folder);

/// The checkpoint of a running plan. Different threads may load and save different searches.
class Checkpoint {
 public:
  using Visit = std::function<void(StateVisitor&)>;

  /// Starts one, or with `options.resume` opens it. `options` has the warm start's genes. Throws
  /// `InputError` if it belongs to another scenario or map, or another process is using it.
  Checkpoint(const Scenario& scenario, PlanOptions options, const RunSettings& settings);

  /// The seconds from one save of a running search to the next.
  double interval() const { return options_.checkpoint_every.value_or(0); }
  /// How long the plan had run, as far as the searches loaded so far tell.
  double earlier_seconds() const { return earlier_seconds_; }

  std::filesystem::path file_of(int flight, int search) const;
  /// False if the search has no file. Throws `InputError` for a damaged or foreign one.
  bool load(int flight, int search, const Visit& visit);
  /// Throws `std::system_error`, and then leaves the earlier file as it was.
  void save(int flight, int search, const Visit& visit) const;
  /// Lets a new run replace it. It can still be resumed, which repeats no search.
  void mark_finished() const;

 private:
  ScenarioSource source_;
  PlanOptions options_;
  std::filesystem::path folder_;
  std::optional<FolderLock> lock_;
  std::string map_hash_;
  std::string run_hash_;  ///< Of all that decides the result. Each search's file repeats it.
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
  std::atomic<double> earlier_seconds_ = 0;
};

}  // namespace pathfront
