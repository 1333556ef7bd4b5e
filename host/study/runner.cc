#include "host/study/runner.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <system_error>
#include <thread>

#include "host/io/hash.h"
#include "host/io/output_files.h"
#include "host/planning/devices.h"
#include "host/study/imported_fronts.h"
#include "kernels/cuda/cuda_engine.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// Chooses this rank's devices and threads, and returns the name of the back end.
std::string_view settle_hardware(PlanOptions& options, const Communicator* communicator) {
  const bool may_use_cuda = options.backend == Backend::kAuto || options.backend == Backend::kCuda;
  if (communicator != nullptr) {
    const std::vector<int> found = may_use_cuda ? cuda_devices() : std::vector<int>();
    int devices = 0;
    while (devices < std::ssize(found) && found[devices] == devices) ++devices;
    const auto cores = static_cast<int>(std::thread::hardware_concurrency());
    options = share_of_machine(options, *communicator, devices, cores);
  }
  if (options.backend == Backend::kReference) return "reference";
  if (std::string reason; usable_devices(options, reason).empty()) return "cpu";
  return options.backend == Backend::kAuto ? "auto" : "cuda";
}

std::string hash_of_runs(const StudyFolder& folder, std::span<const int> runs) {
  Hash hash;
  for (const int run : runs) hash.add(folder.key(run));
  return hash.hex();
}

/// They are read every time and never saved, so the tables always show what the files hold.
void import_fronts(ScenarioCache& cache, StudyRuns& runs) {
  const Study& study = cache.study();
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    for (int algorithm = 0; algorithm < std::ssize(study.algorithms); ++algorithm) {
      if (!study.algorithms[algorithm].imported) continue;
      std::ranges::move(import_runs(cache, scenario, algorithm, runs.warnings),
                        runs.records.begin() + study.first_run(scenario, algorithm));
    }
  }
}

}  // namespace

StudyRuns lead_study(ScenarioCache& cache, const std::filesystem::path& out, RunnerOptions options,
                     Communicator* communicator) {
  const StudyFolder folder(out, cache, settle_hardware(options.plan, communicator));
  StudyRuns result{RunRecords(cache.study().size())};
  import_fronts(cache, result);
  folder.claim();
  // Any that are still there at the end were left by a killed program, not by one that is running.
  const std::vector<std::filesystem::path> leftovers = staged_files(folder.runs_path());

  int missing = 0;
  std::vector<std::vector<int>> shares(communicator != nullptr ? communicator->size : 1);
  for (int run = 0; run < cache.study().size(); ++run) {
    if (result.records[run]) continue;
    result.records[run] = folder.load(run);
    if (result.records[run]) {
      ++result.reused;
    } else {
      // At equal time, rivals with the same seed run on the same machine.
      const Study& study = cache.study();
      const int turn =
          study.is_timed() ? study.run(run).scenario * study.runs + run % study.runs : missing++;
      shares[turn % shares.size()].push_back(run);
    }
  }

  for (int rank = 1; communicator != nullptr && rank < communicator->size; ++rank) {
    const std::span share(shares[rank]);
    communicator->send(rank, {reinterpret_cast<const char*>(share.data()), share.size_bytes()});
    communicator->send(rank, hash_of_runs(folder, share));
  }
  result.gpu = perform_runs(shares.front(), cache, folder, options, result.records);
  for (int rank = 1; communicator != nullptr && rank < communicator->size; ++rank) {
    for (const int run : shares[rank]) {
      result.records[run] = parse_record(communicator->receive(rank), folder.key(run));
    }
  }
  std::error_code ignored;
  for (const std::filesystem::path& file : leftovers) std::filesystem::remove(file, ignored);
  return result;
}

void follow_study(const std::function<Study()>& read, const std::filesystem::path& out,
                  RunnerOptions options, Communicator& communicator) {
  const std::string list = communicator.receive(0);
  const std::string hash = communicator.receive(0);
  if (list.empty()) return;
  std::vector<int> runs(list.size() / sizeof(int));
  std::memcpy(runs.data(), list.data(), list.size());

  const Study study = read();
  ScenarioCache cache(study);
  const StudyFolder folder(out, cache, settle_hardware(options.plan, &communicator));
  if (runs.back() >= study.size() || hash_of_runs(folder, runs) != hash) {
    throw InputError(fmt::format(
        "rank {} has another study, scenario, map or program than rank 0, or only one of them has "
        "a GPU and --backend is needed",
        communicator.rank));
  }
  RunRecords records(study.size());
  perform_runs(runs, cache, folder, options, records);
  for (const int run : runs) {
    communicator.send(0, records[run] ? record_text(*records[run], folder.key(run)) : "");
  }
}

PlanOptions share_of_machine(PlanOptions options, const Communicator& communicator, int devices,
                             int cores) {
  if (const std::vector<int> named = named_devices(options); named.size() > 1) {
    // The machine's ranks take the named devices in turn, and share them if there are too few.
    std::vector<int> own;
    for (std::size_t i = communicator.local_rank % named.size(); i < named.size();
         i += communicator.local_size) {
      own.push_back(named[i]);
    }
    name_devices(own, options);
  } else if (devices > 0) {
    options.device = (options.device + communicator.local_rank) % devices;
  }
  if (options.threads == 0) options.threads = std::max(cores / communicator.local_size, 1);
  return options;
}

}  // namespace pathfront
