#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>
#include <memory>

// Checked calls to the CUDA runtime, and owners for what it hands out.

namespace pathfront::cuda {

/// Throws `EngineError` unless `status` is success. `doing` completes "while ...".
void check(cudaError_t status, const char* doing);

// A release cannot throw. It fails only after a fault that has already been reported.
struct FreeDevice {
  void operator()(float* memory) const noexcept;
};
struct FreePinned {
  void operator()(float* memory) const noexcept;
};
struct DestroyStream {
  void operator()(cudaStream_t stream) const noexcept;
};

using DeviceMemory = std::unique_ptr<float, FreeDevice>;
using PinnedMemory = std::unique_ptr<float, FreePinned>;
using Stream = std::unique_ptr<CUstream_st, DestroyStream>;

/// Both return null when there is not enough memory.
DeviceMemory allocate_device(std::size_t floats);
PinnedMemory allocate_pinned(std::size_t floats);

Stream make_stream();

}  // namespace pathfront::cuda
