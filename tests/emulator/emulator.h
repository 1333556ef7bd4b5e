#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>
#include <functional>

// Runs the sources of kernels/cuda on the host. docs/gpu.md says what it checks and what it cannot.

namespace pathfront::emulator {

/// The pretended machine. PATHFRONT_EMULATOR sets it for a whole program, as in "driver=11040".
struct Machine {
  std::int64_t driver = CUDART_VERSION;  ///< 0 for none.
  std::int64_t devices = 2;
  std::int64_t capability = 75;
  std::int64_t memory = std::int64_t{1} << 30;
  std::int64_t pinned_memory = std::int64_t{1} << 30;
  std::int64_t refused_launch = -1;  ///< The number of a launch that does not start.
  std::int64_t crashed_launch = -1;  ///< The number of one that faults, and ruins the context.
  std::int64_t seed = 1;             ///< Of the order in which threads run.
};

struct Counters {
  std::int64_t allocations = 0;
  std::int64_t launches = 0;
  std::int64_t bytes_to_device = 0;
  std::int64_t most_busy_streams = 0;
  std::int64_t last_device = -1;  ///< The device of the latest launch.
};

Machine& machine();
Counters& counters();
/// Back to a sound machine with no history. Everything must have been released.
void reset();

/// Ends the program, for a mistake that hardware would answer with undefined behaviour.
[[noreturn]] void misuse(const char* what);

// What the emulator's cuda_runtime.h is made of.

inline constexpr std::size_t kMostSharedBytes = std::size_t{64} << 10;

struct ThreadPlace {
  uint3 thread, block;
  dim3 block_size;
};
inline ThreadPlace place;

cudaError_t set_attribute(const void* kernel, cudaFuncAttribute attribute, int value);
cudaError_t launch(const cudaLaunchConfig_t& config, const void* kernel,
                   std::function<void()> thread);
/// Runs every thread of a launch, one block after another.
void run_grid(const cudaLaunchConfig_t& config, const std::function<void()>& thread);

/// A barrier for the calling warp. Returns the 32 values that its lanes brought to it.
const std::uint32_t* meet_warp(unsigned mask, std::uint32_t value);

}  // namespace pathfront::emulator
