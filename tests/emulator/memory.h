#pragma once

#include <cstddef>
#include <cstdint>
#include <map>

namespace pathfront::emulator {

/// Every byte of memory that has not been written. Four of them are a float NaN.
inline constexpr int kPoison = 0xFF;

/// Allocations that start out poisoned, and end against a page that may not be touched.
class Heap {
 public:
  /// Null if that would take the heap past `limit` bytes.
  void* allocate(std::size_t bytes, std::size_t limit);
  /// False for a pointer that is not one of its allocations.
  bool release(void* memory);

  bool holds(const void* memory, std::size_t bytes) const;
  bool empty() const { return blocks_.empty(); }
  /// While a heap is closed, touching it is a segmentation fault.
  void set_open(bool open) const;

 private:
  struct Block {
    std::size_t bytes;
    void* pages;
    std::size_t page_bytes;
  };

  std::map<std::uintptr_t, Block> blocks_;
  std::size_t used_ = 0;
};

/// Open only while a copy or a kernel runs.
Heap& device_heap();
Heap& pinned_heap();

}  // namespace pathfront::emulator
