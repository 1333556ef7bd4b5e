#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace pathfront {

class Engine;
class LaunchGroup;
struct Problem;

enum class Backend : std::uint8_t { kAuto, kCuda, kCpu, kReference };

/// Throws `InputError` for a name that is not `auto`, `cuda`, `cpu` or `reference`.
Backend backend_named(std::string_view name);

struct EngineOptions {
  Backend backend = Backend::kAuto;
  std::uint64_t seed = 1;
  std::uint32_t flight = 0;
  std::ptrdiff_t batch = 0;     ///< The usual size of a batch; `auto` goes by it.
  int device = 0;               ///< The CUDA device.
  std::ptrdiff_t chunk = 0;     ///< The most individuals in one CUDA launch; 0 lets it choose.
  std::string instruction_set;  ///< One of `cpu_instruction_sets()`; empty for the best.

  // What `auto` estimates the work from, beside `batch`. Each is 0 if it is not known.
  std::int64_t evaluations = 0;
  double seconds = 0;
  std::int64_t runs = 0;  ///< How many runs like this one share launches.
  /// Told why, when `auto` takes the CPU on a machine that has an NVIDIA driver.
  std::function<void(const std::string& reason)> on_gpu_passed_over = nullptr;
  /// If set, small batches share their launches with the group's other runs.
  LaunchGroup* group = nullptr;
  /// For `auto`: the flights of a fleet, if they share launches on a GPU. On the CPU they are
  /// searched one after another. `evaluations` and `seconds` are then for all of them.
  std::int64_t flights = 0;
  /// CUDA devices that take a part of each screening, unless `batch` is too small to fill one.
  std::vector<int> further_devices = {};
};

/// Whether `make_engine` would try the CUDA engine. It opens no device.
bool prefers_gpu(const Problem& problem, const EngineOptions& options);

/// Throws `InputError`, with the reason, if the back end that was asked for cannot run here.
std::unique_ptr<Engine> make_engine(const Problem& problem, const EngineOptions& options);

struct BackendStatus {
  std::string name;
  bool usable = false;
  std::string detail;  ///< The hardware, or why there is none.
};

/// `cuda`, `cpu` and `reference`, as they stand on this machine.
std::vector<BackendStatus> backend_statuses(int device = 0);

/// The instruction sets that are built in and that this processor has, best first.
std::vector<std::string> cpu_instruction_sets();

}  // namespace pathfront
