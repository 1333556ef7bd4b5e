#include <cuda_runtime_api.h>
#include <fmt/core.h>

#include "kernels/cuda/cuda_engine.h"
#include "kernels/cuda/runtime.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr int kTuring = 75;

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

/// The device's name. Throws `EngineError` with the reason why it cannot be used.
std::string describe_device(int device) {
  int driver = 0;
  cuda::check(cudaDriverGetVersion(&driver), "asking for the driver");
  if (driver == 0) throw EngineError("no NVIDIA driver is installed");

  int devices = 0;
  const cudaError_t status = cudaGetDeviceCount(&devices);
  if (status == cudaErrorInsufficientDriver) {
    cudaGetLastError();
    throw EngineError(fmt::format(
        "the NVIDIA driver supports CUDA {}, but this program was built for {}; update the driver",
        version_text(driver), version_text(CUDART_VERSION)));
  }
  cuda::check(status, "looking for a device");
  if (device < 0 || device >= devices) {
    throw EngineError(
        fmt::format("there is no device {}; the devices are 0 to {}", device, devices - 1));
  }

  cudaDeviceProp properties{};
  cuda::check(cudaGetDeviceProperties(&properties, device), "asking for the device's properties");
  if (10 * properties.major + properties.minor < kTuring) {
    throw EngineError(fmt::format("{} has compute capability {}.{}; 7.5 (Turing) is the least",
                                  properties.name, properties.major, properties.minor));
  }
  return fmt::format("{}, device {} of {}", properties.name, device, devices);
}

}  // namespace

BackendStatus cuda_status(int device) {
  try {
    return {"cuda", true, describe_device(device)};
  } catch (const EngineError& error) {
    return {"cuda", false, error.what()};
  }
}

}  // namespace pathfront
