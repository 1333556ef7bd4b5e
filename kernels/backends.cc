#include "kernels/backends.h"

#include <fmt/core.h>

#include "kernels/cuda/cuda_engine.h"
#include "kernels/engine.h"
#include "kernels/error.h"
#include "kernels/names.h"
#include "kernels/reference/reference_engine.h"

namespace pathfront {

Backend backend_named(std::string_view name) {
  const std::string lowered = lower_case(name);
  if (lowered == "auto") return Backend::kAuto;
  if (lowered == "cuda") return Backend::kCuda;
  if (lowered == "cpu") return Backend::kCpu;
  if (lowered == "reference") return Backend::kReference;
  throw InputError(fmt::format("unknown back end '{}'; use auto, cuda, cpu or reference", name));
}

std::unique_ptr<Engine> make_engine(const Problem& problem, const EngineOptions& options) {
  if (options.backend == Backend::kCuda) return make_cuda_engine(problem, options);
  return make_reference_engine(problem, options);
}

std::vector<BackendStatus> backend_statuses(int device) {
  return {cuda_status(device), {"reference", true, "scalar doubles"}};
}

std::vector<std::string> cpu_instruction_sets() { return {}; }

}  // namespace pathfront
