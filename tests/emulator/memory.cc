#include "tests/emulator/memory.h"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>

namespace pathfront::emulator {

void* Heap::allocate(std::size_t bytes, std::size_t limit) {
  if (used_ + bytes > limit) return nullptr;
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t page_bytes = (bytes + page - 1) / page * page;
  void* pages = mmap(nullptr, page_bytes + page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return nullptr;
  mprotect(pages, page_bytes, PROT_READ | PROT_WRITE);
  std::memset(pages, kPoison, page_bytes);

  // Hardware aligns to 256 bytes. Aligning to a float puts the very next one on the guard page.
  void* memory = static_cast<char*>(pages) + (page_bytes - bytes) / sizeof(float) * sizeof(float);
  blocks_[reinterpret_cast<std::uintptr_t>(memory)] = {bytes, pages, page_bytes};
  used_ += bytes;
  return memory;
}

bool Heap::release(void* memory) {
  const auto found = blocks_.find(reinterpret_cast<std::uintptr_t>(memory));
  if (found == blocks_.end()) return false;
  munmap(found->second.pages, found->second.page_bytes + sysconf(_SC_PAGESIZE));
  used_ -= found->second.bytes;
  blocks_.erase(found);
  return true;
}

bool Heap::holds(const void* memory, std::size_t bytes) const {
  const auto address = reinterpret_cast<std::uintptr_t>(memory);
  auto block = blocks_.upper_bound(address);
  if (block == blocks_.begin()) return false;
  --block;
  return address + bytes <= block->first + block->second.bytes;
}

void Heap::set_open(bool open) const {
  for (const auto& [address, block] : blocks_) {
    mprotect(block.pages, block.page_bytes, open ? PROT_READ | PROT_WRITE : PROT_NONE);
  }
}

Heap& device_heap() {
  static Heap heap;
  return heap;
}

Heap& pinned_heap() {
  static Heap heap;
  return heap;
}

}  // namespace pathfront::emulator
