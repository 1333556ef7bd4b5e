// Takes the CUDA engine's place in a build without the toolkit.

#include "kernels/cuda/cuda_engine.h"
#include "kernels/engine.h"
#include "kernels/error.h"

namespace pathfront {

bool has_cuda_driver() { return false; }
std::string cuda_driver_fault() { return "this program was built without the CUDA toolkit"; }
std::string cuda_driver_version() { return ""; }
std::string cuda_toolkit_version() { return ""; }
std::vector<int> cuda_devices() { return {}; }
BackendStatus cuda_status(int /*device*/) { return {"cuda", false, cuda_driver_fault()}; }

std::unique_ptr<Engine> make_cuda_engine(const Problem& /*problem*/, const EngineOptions& options) {
  throw InputError("back end cuda is not available: " + cuda_status(options.device).detail);
}

void close_cuda_devices() {}

}  // namespace pathfront
