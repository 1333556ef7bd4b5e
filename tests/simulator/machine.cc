// The machine's settings and the counters, and how a whole program reads and writes them.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <vector>

#include "tests/simulator/simulator.h"

namespace pathfront::simulator {
namespace {

Machine machine_from_environment() {
  Machine made;
  const std::map<std::string, std::int64_t*> fields = {{"driver", &made.driver},
                                                       {"devices", &made.devices},
                                                       {"capability", &made.capability},
                                                       {"multiprocessors", &made.multiprocessors},
                                                       {"watchdog", &made.watchdog},
                                                       {"memory", &made.memory},
                                                       {"pinned_memory", &made.pinned_memory},
                                                       {"busy_device", &made.busy_device},
                                                       {"no_kernel_image", &made.no_kernel_image},
                                                       {"refused_launch", &made.refused_launch},
                                                       {"crashed_launch", &made.crashed_launch},
                                                       {"seed", &made.seed}};
  const char* text = std::getenv("PATHFRONT_SIMULATOR");
  std::istringstream settings(text != nullptr ? text : "");
  for (std::string name; std::getline(settings >> std::ws, name, '=');) {
    if (!fields.contains(name) || !(settings >> *fields.at(name))) {
      misuse(fmt::format("PATHFRONT_SIMULATOR: '{}' is not a setting with a whole number", name));
    }
  }
  return made;
}

std::string json_members(const KernelCounters& counts) {
  return fmt::format(R"("launches": {}, "warps": {}, "instructions": {}, "lines": {})",
                     counts.launches, counts.warps, counts.instructions, counts.lines);
}

std::string counters_as_json(const Counters& all) {
  std::vector<std::string> kernels;
  std::vector<std::string> devices;
  kernels.reserve(all.kernels.size());
  devices.reserve(all.launches_by_device.size());
  for (const auto& [name, counts] : all.kernels) {
    kernels.push_back(fmt::format("\n  \"{}\": {{{}}}", name, json_members(counts)));
  }
  for (const auto& [device, launches] : all.launches_by_device) {
    devices.push_back(fmt::format("\"{}\": {}", device, launches));
  }
  return fmt::format(R"({{{}, "allocations": {},
 "bytes_to_device": {}, "bytes_from_device": {}, "bytes_within_device": {}, "parameter_bytes": {},
 "serialising_calls": {}, "spinning_waits": {}, "launches_by_device": {{{}}},
 "kernels": {{{}}}}}
)",
                     json_members(all), all.allocations, all.bytes_to_device, all.bytes_from_device,
                     all.bytes_within_device, all.parameter_bytes, all.serialising_calls,
                     all.spinning_waits, fmt::join(devices, ", "), fmt::join(kernels, ","));
}

[[gnu::destructor]] void write_counters() {
  const char* path = std::getenv("PATHFRONT_SIMULATOR_COUNTS");
  if (path == nullptr) return;
  const std::string json = counters_as_json(counters());
  if (std::string_view(path) == "-") {
    std::fputs(json.c_str(), stderr);
  } else if (!(std::ofstream(path) << json << std::flush)) {
    misuse(fmt::format("PATHFRONT_SIMULATOR_COUNTS: cannot write {}", path));
  }
}

}  // namespace

Machine& machine() {
  static Machine state = machine_from_environment();
  return state;
}

Counters& counters() {
  static auto* const state = new Counters;  // Never destroyed, since it is read at exit.
  return *state;
}

void misuse(const std::string& what) {
  std::fprintf(stderr, "CUDA simulator: %s\n", what.c_str());
  std::abort();
}

}  // namespace pathfront::simulator
