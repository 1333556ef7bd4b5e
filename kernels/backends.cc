#include "kernels/backends.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "kernels/cpu/cpu_engine.h"
#include "kernels/cpu/kernel.h"
#include "kernels/cuda/cuda_engine.h"
#include "kernels/engine.h"
#include "kernels/error.h"
#include "kernels/model/problem.h"
#include "kernels/names.h"
#include "kernels/parallel.h"
#include "kernels/reference/reference_engine.h"

namespace pathfront {
namespace {

// `auto` compares two estimates of a run's time. They are for a typical workstation and not for
// this one, so that a seed gives the same routes whatever `--threads` says. The GPU's figures are
// cautious guesses, not measurements: `pathfront bench` finds the true break-even point.
constexpr double kTypicalCores = 8;
constexpr double kCoreSecondsASample = 8e-9;
constexpr double kSamplesWorthACore = 2400;
constexpr double kGpuSecondsASample = 0.3e-9;
constexpr double kContextSeconds = 0.3;        ///< To make a context and load the kernels.
constexpr double kLaunchSeconds = 40e-6;       ///< Two kernels, two copies, and waking up.
constexpr double kThreadSwitchSeconds = 5e-6;  ///< What a batch pays to join a shared launch.
constexpr double kRunsInALaunch = 500;
constexpr double kBatchesIfUnknown = 2000;

/// The work of scoring a path, in samples. Following a leg through a cell costs about as much as
/// one.
double samples_of_work(const Problem& problem) {
  const double cell = std::min(problem.terrain->cell_x(), problem.terrain->cell_y());
  return problem.samples() +
         (problem.needs_leg_clearance() ? problem.straight_distance() / cell : 0);
}

bool gpu_is_quicker(const Problem& problem, const EngineOptions& options) {
  if (options.batch <= 0) return false;
  const auto batch = static_cast<double>(options.batch);
  const double samples = batch * samples_of_work(problem);
  const double runs = std::max(static_cast<double>(options.runs), 1.0);
  // The seconds for one batch. Runs go side by side on the CPU, and one run's batch is split.
  const double cores =
      std::clamp(runs > 1 ? runs : samples / kSamplesWorthACore, 1.0, kTypicalCores);
  const double on_cpu = samples * kCoreSecondsASample / cores;
  const double sharing = std::max(runs, static_cast<double>(options.flights));
  const double on_gpu = samples * kGpuSecondsASample +
                        kLaunchSeconds / std::min(sharing, kRunsInALaunch) +
                        (sharing > 1 ? kThreadSwitchSeconds / std::min(sharing, kTypicalCores) : 0);

  double batches = options.seconds > 0 ? options.seconds / on_cpu : HUGE_VAL;
  if (options.evaluations > 0) {
    batches = std::min(batches, static_cast<double>(options.evaluations) / batch);
  }
  if (std::isinf(batches)) batches = kBatchesIfUnknown;
  return runs * batches * (on_cpu - on_gpu) > kContextSeconds;
}

std::unique_ptr<Engine> make_quickest_engine(const Problem& problem, const EngineOptions& options) {
  // A small run does not even look for devices, which can take longer than it does.
  std::string reason = cuda_driver_fault();
  if (reason.empty() && gpu_is_quicker(problem, options)) {
    try {
      return make_cuda_engine(problem, options);
    } catch (const InputError& error) {  // No device, or one that cannot hold this problem.
      reason = error.what();
    }
  }
  if (reason.empty()) {
    reason = "the CPU should be quicker for so little work; --backend cuda overrides that";
  }
  if (options.on_gpu_passed_over && has_cuda_driver()) options.on_gpu_passed_over(reason);
  return make_cpu_engine(problem, options);
}

}  // namespace

Backend backend_named(std::string_view name) {
  const std::string lowered = lower_case(name);
  if (lowered == "auto") return Backend::kAuto;
  if (lowered == "cuda") return Backend::kCuda;
  if (lowered == "cpu") return Backend::kCpu;
  if (lowered == "reference") return Backend::kReference;
  throw InputError(fmt::format("unknown back end '{}'; use auto, cuda, cpu or reference", name));
}

bool prefers_gpu(const Problem& problem, const EngineOptions& options) {
  if (options.backend != Backend::kAuto) return options.backend == Backend::kCuda;
  return cuda_driver_fault().empty() && gpu_is_quicker(problem, options);
}

std::unique_ptr<Engine> make_engine(const Problem& problem, const EngineOptions& options) {
  if (options.backend == Backend::kCuda) return make_cuda_engine(problem, options);
  if (options.backend == Backend::kReference) return make_reference_engine(problem, options);
  if (options.backend == Backend::kAuto) return make_quickest_engine(problem, options);
  return make_cpu_engine(problem, options);
}

std::vector<BackendStatus> backend_statuses(int device) {
  return {cuda_status(device),
          {"cpu", true,
           fmt::format("{}, {} threads", cpu_instruction_sets().front(), available_threads())},
          {"reference", true, "scalar doubles, 1 thread"}};
}

std::vector<std::string> cpu_instruction_sets() {
  std::vector<std::string> names;
  for (const cpu::Kernel& kernel : cpu::kernels()) names.emplace_back(kernel.instruction_set);
  return names;
}

}  // namespace pathfront
