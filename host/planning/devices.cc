#include "host/planning/devices.h"

#include <fmt/core.h>

#include <algorithm>

#include "host/io/number.h"
#include "host/planning/planner.h"
#include "kernels/cuda/cuda_engine.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {

std::vector<int> devices_value(std::string_view flag, std::string_view text, int highest) {
  std::vector<int> devices;
  if (lower_case(text) == "all") {
    for (const int device : cuda_devices()) {
      if (cuda_status(device).usable) devices.push_back(device);
    }
    return devices.empty() ? std::vector{0} : devices;
  }
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::string_view item = text.substr(begin, text.find(',', begin) - begin);
    const auto device = static_cast<int>(whole_value(flag, item, 0, highest));
    if (std::ranges::find(devices, device) != devices.end()) {
      throw InputError(fmt::format("{} names device {} twice", flag, device));
    }
    devices.push_back(device);
    begin += item.size() + 1;
  }
  return devices;
}

std::vector<int> named_devices(const PlanOptions& options) {
  std::vector<int> devices = options.further_devices;
  devices.insert(devices.begin(), options.device);
  return devices;
}

void name_devices(std::span<const int> devices, PlanOptions& options) {
  options.device = devices.front();
  options.further_devices.assign(devices.begin() + 1, devices.end());
}

std::vector<int> usable_devices(const PlanOptions& options, std::string& passed_over) {
  std::vector<int> usable;
  if (options.backend != Backend::kAuto && options.backend != Backend::kCuda) return usable;
  for (const int device : named_devices(options)) {
    if (std::ranges::find(usable, device) != usable.end()) continue;
    const BackendStatus cuda = cuda_status(device);
    if (cuda.usable) {
      usable.push_back(device);
    } else if (options.backend == Backend::kCuda) {
      throw InputError("back end cuda is not available: " + cuda.detail);
    } else if (has_cuda_driver()) {
      passed_over = cuda.detail;
    }
  }
  return usable;
}

std::int64_t runs_to_fill(std::int64_t devices, std::int64_t population) {
  constexpr std::int64_t kRunsADevice = 1024;
  constexpr std::int64_t kMostRuns = 4096;
  constexpr std::int64_t kIndividualsADevice = 65'536;
  return std::min(devices * std::min(kRunsADevice, kIndividualsADevice / population), kMostRuns);
}

}  // namespace pathfront
