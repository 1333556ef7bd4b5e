#pragma once

#include <filesystem>
#include <functional>

#include "host/study/communicator.h"
#include "host/study/run_queue.h"

// Under MPI, rank 0 finds the runs that are missing and assigns them round-robin. Each rank saves
// its own, and at the end sends them to rank 0. Without MPI there is only rank 0.

namespace pathfront {

struct StudyRuns {
  RunRecords records;
  int reused = 0;  ///< How many were in the folder already.
  GpuUse gpu = {};
  std::vector<std::string> warnings = {};  ///< About imported fronts.
};

/// Runs a study as rank 0. `communicator` is null without MPI. Throws `InputError`, before any run,
/// if the folder holds other settings or the back end cannot run.
StudyRuns lead_study(ScenarioCache& cache, const std::filesystem::path& out, RunnerOptions options,
                     Communicator* communicator = nullptr);

/// Runs a study as any other rank. It reads the study only after rank 0 has validated it, so that
/// an error is reported once. Throws `InputError` if it sees other files or hardware than rank 0.
void follow_study(const std::function<Study()>& read, const std::filesystem::path& out,
                  RunnerOptions options, Communicator& communicator);

/// Gives a rank its devices and threads, on a machine with this many CUDA devices and cores.
PlanOptions share_of_machine(PlanOptions options, const Communicator& communicator, int devices,
                             int cores);

}  // namespace pathfront
