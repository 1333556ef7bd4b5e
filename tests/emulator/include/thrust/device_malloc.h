#pragma once

// Thrust's host systems would hand out host memory. This does what its CUDA system does.

#include <cuda_runtime_api.h>

#include <new>

namespace thrust {

template <class Value>
struct device_ptr {  // NOLINT(readability-identifier-naming)
  explicit device_ptr(Value* memory) : raw(memory) {}
  Value* get() const { return raw; }

  Value* raw;
};

template <class Value>
device_ptr<Value> device_malloc(std::size_t count) {
  void* memory = nullptr;
  if (cudaMalloc(&memory, count * sizeof(Value)) != cudaSuccess) throw std::bad_alloc();
  return device_ptr<Value>(static_cast<Value*>(memory));
}

}  // namespace thrust
