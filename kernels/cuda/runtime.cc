#include "kernels/cuda/runtime.h"

#include <fmt/core.h>

#include "kernels/error.h"

namespace pathfront::cuda {

void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Or the next caller would be told of this error again.
  throw EngineError(fmt::format("CUDA failed while {}: {} ({})", doing, cudaGetErrorString(status),
                                cudaGetErrorName(status)));
}

void FreePinned::operator()(float* memory) const noexcept { cudaFreeHost(memory); }

void DestroyStream::operator()(cudaStream_t stream) const noexcept {
  cudaStreamSynchronize(stream);  // Destroying does not wait, and the work may use our buffers.
  cudaStreamDestroy(stream);
}

PinnedMemory allocate_pinned(std::size_t floats) {
  void* memory = nullptr;
  const cudaError_t status = cudaMallocHost(&memory, floats * sizeof(float));
  if (status == cudaErrorMemoryAllocation) {
    cudaGetLastError();
    return nullptr;
  }
  check(status, "allocating pinned memory");
  return PinnedMemory(static_cast<float*>(memory));
}

Stream make_stream() {
  cudaStream_t stream = nullptr;
  check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
  return Stream(stream);
}

}  // namespace pathfront::cuda
