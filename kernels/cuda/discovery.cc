#include "kernels/cuda/discovery.h"

#include <fmt/core.h>

#include "kernels/cuda/cuda_engine.h"
#include "kernels/cuda/runtime.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr int kTuring = 75;

/// 0 if there is no driver.
int driver_version() {
  int version = 0;
  return cudaDriverGetVersion(&version) == cudaSuccess ? version : 0;
}

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

std::string old_driver_text() {
  return fmt::format(
      "the NVIDIA driver supports CUDA {}, but this program was built for {}; update the driver",
      version_text(driver_version()), version_text(CUDART_VERSION));
}

/// Throws `EngineError` with the reason why there is none.
int count_devices() {
  if (const std::string fault = cuda_driver_fault(); !fault.empty()) throw EngineError(fault);
  int devices = 0;
  const cudaError_t status = cudaGetDeviceCount(&devices);
  if (status == cudaErrorInsufficientDriver) {
    cudaGetLastError();
    throw EngineError(old_driver_text());
  }
  cuda::check(status, "looking for a device");
  return devices;
}

cudaDeviceProp properties_of(int device) {
  cudaDeviceProp properties{};
  cuda::check(cudaGetDeviceProperties(&properties, device), "asking for the device's properties");
  return properties;
}

bool is_new_enough(const cudaDeviceProp& properties) {
  return 10 * properties.major + properties.minor >= kTuring;
}

}  // namespace

bool has_cuda_driver() { return driver_version() > 0; }

std::string cuda_driver_fault() {
  const int version = driver_version();
  if (version == 0) return "no NVIDIA driver is installed";
  // A driver serves every runtime of its own major version.
  return version / 1000 < CUDART_VERSION / 1000 ? old_driver_text() : "";
}

std::string cuda_driver_version() {
  return has_cuda_driver() ? version_text(driver_version()) : "";
}

std::string cuda_toolkit_version() { return version_text(CUDART_VERSION); }

std::vector<int> cuda_devices() {
  try {
    std::vector<int> found;
    for (int device = 0, devices = count_devices(); device < devices; ++device) {
      if (is_new_enough(properties_of(device))) found.push_back(device);
    }
    return found;
  } catch (const EngineError&) {
    return {};
  }
}

std::string cuda::describe_device(int device) {
  const int devices = count_devices();
  if (device < 0 || device >= devices) {
    throw EngineError(
        fmt::format("there is no device {}; the devices are 0 to {}", device, devices - 1));
  }
  const cudaDeviceProp properties = properties_of(device);
  if (!is_new_enough(properties)) {
    throw EngineError(fmt::format("{} has compute capability {}.{}; 7.5 (Turing) is the least",
                                  properties.name, properties.major, properties.minor));
  }
  return fmt::format("{}, device {} of {}", properties.name, device, devices);
}

}  // namespace pathfront
