#pragma once

#include <thrust/device_malloc.h>

#include <stdexcept>

namespace thrust {

template <class Value>
void device_free(device_ptr<Value> memory) {
  if (cudaFree(memory.get()) != cudaSuccess) throw std::runtime_error("device free failed");
}

}  // namespace thrust
