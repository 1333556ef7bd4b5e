#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace pathfront {

/// What a benchmark ran on. Whatever is absent or unknown is empty or 0. Results are meant to be
/// published, so nothing here names the host or the user.
struct Machine {
  std::string processor;
  int logical_cores = 0;          ///< Those that this process may use.
  std::int64_t memory_bytes = 0;  ///< Likewise.
  std::string system;
  std::string device;  ///< The GPU, if one was measured.
  std::string driver;
  std::string compiler;
  std::string cuda_toolkit;
  bool optimised = true;  ///< False for a build without optimisation, or with sanitizers.
};

/// All but the device. Reads `proc` and `sys` under `root`.
Machine describe_machine(const std::filesystem::path& root = "/");

/// Running totals, in seconds, over the cores that this process may use.
struct ProcessorTimes {
  double total = 0;
  double busy = 0;  ///< With the time that a hypervisor gave to other guests.
  double own = 0;
};

ProcessorTimes processor_times(const std::filesystem::path& root = "/");

/// The fraction of the cores' time that other programs took between two readings. Nothing if the
/// interval is too short for the system's coarse counters, or if it keeps none.
std::optional<double> other_load(const ProcessorTimes& earlier, const ProcessorTimes& later);

}  // namespace pathfront
