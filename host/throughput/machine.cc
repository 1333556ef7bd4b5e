#include "host/throughput/machine.h"

#include <fmt/core.h>
#include <sched.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <ctime>
#include <fstream>

#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/planning/settings.h"
#include "kernels/cuda/cuda_engine.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

#ifdef __clang__
constexpr const char* kCompilerName = "Clang " __clang_version__;
#else
constexpr const char* kCompilerName = "GCC " __VERSION__;
#endif

#if defined(__OPTIMIZE__) && !defined(PATHFRONT_SANITIZE)
constexpr bool kBuildIsOptimised = true;
#else
constexpr bool kBuildIsOptimised = false;
#endif

/// The value of the first line "key : value".
std::string cpuinfo_value(const std::filesystem::path& root, std::string_view key) {
  std::ifstream file(root / "proc/cpuinfo");
  for (std::string text; std::getline(file, text);) {
    const std::string_view line = text;
    const std::size_t colon = line.find(':');
    if (colon != std::string_view::npos && trimmed(line.substr(0, colon)) == key) {
      return std::string(trimmed(line.substr(colon + 1)));
    }
  }
  return "";
}

std::string processor_name(const std::filesystem::path& root) {
  if (std::string name = cpuinfo_value(root, "model name"); !name.empty()) return name;
  const std::string part = cpuinfo_value(root, "CPU part");  // Arm gives only numbers.
  if (part.empty()) return "";
  return fmt::format("Arm implementer {}, part {}", cpuinfo_value(root, "CPU implementer"), part);
}

std::string driver_name(const std::filesystem::path& root) {
  std::string release;
  std::ifstream(root / "sys/module/nvidia/version") >> release;
  const std::string cuda = cuda_driver_version();
  if (cuda.empty()) return release;
  return fmt::format("{}{}CUDA {}", release, release.empty() ? "" : ", ", cuda);
}

}  // namespace

Machine describe_machine(const std::filesystem::path& root) {
  utsname system{};
  uname(&system);
  return {.processor = processor_name(root),
          .logical_cores = available_threads(),
          .memory_bytes = static_cast<std::int64_t>(usable_memory()),
          .system = fmt::format("{} {} {}", system.sysname, system.release, system.machine),
          .device = "",
          .driver = driver_name(root),
          .compiler = std::string(trimmed(kCompilerName)),
          .cuda_toolkit = cuda_toolkit_version(),
          .optimised = kBuildIsOptimised};
}

ProcessorTimes processor_times(const std::filesystem::path& root) {
  ProcessorTimes times{.own = static_cast<double>(std::clock()) / CLOCKS_PER_SEC};
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return times;
  const double tick = 1 / static_cast<double>(sysconf(_SC_CLK_TCK));
  std::ifstream file(root / "proc/stat");
  // "cpu7 user nice system idle iowait irq softirq steal ...", after a line of sums.
  for (std::string line; std::getline(file, line) && line.starts_with("cpu");) {
    const std::vector<double> fields = parse_numbers(std::string_view(line).substr(3), " ");
    if (line.starts_with("cpu ") || fields.size() < 9) continue;
    if (!CPU_ISSET(static_cast<std::size_t>(fields[0]), &allowed)) continue;
    const double busy = fields[1] + fields[2] + fields[3] + fields[6] + fields[7] + fields[8];
    times.busy += tick * busy;
    times.total += tick * (busy + fields[4] + fields[5]);
  }
  return times;
}

std::optional<double> other_load(const ProcessorTimes& earlier, const ProcessorTimes& later) {
  const double total = later.total - earlier.total;
  if (total < 1) return std::nullopt;
  return std::clamp((later.busy - earlier.busy - (later.own - earlier.own)) / total, 0.0, 1.0);
}

}  // namespace pathfront
