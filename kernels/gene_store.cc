#include "kernels/gene_store.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <new>
#include <numeric>
#include <utility>

#include "kernels/parallel_lists.h"

namespace pathfront {

bool HostGeneStore::reserve(Index slots) {
  if (slots <= genes_.cols()) return true;
  // Only the pages that are written take memory, so room to spare costs nothing.
  const Index columns = slots + slots / 8;
  if (columns < 8 * genes_.cols()) {
    genes_.conservativeResize(Eigen::NoChange, columns);
  } else {  // To realign a small block that has grown, Eigen would write all of its new size.
    Columns grown(genes_.rows(), columns);
    grown.leftCols(genes_.cols()) = genes_;
    genes_ = std::move(grown);
  }
  return true;
}

void HostGeneStore::write(std::span<const Slot> slots, const Columns& genes) {
  for (Index i = 0; i < std::ssize(slots); ++i) genes_.col(slots[i]) = genes.col(i);
}

void HostGeneStore::read(std::span<const Slot> slots, Columns& genes) {
  for_each_item(std::ssize(slots), [&](Member i) { genes.col(i) = genes_.col(slots[i]); });
}

Index SlotAllocator::end_after(Index count) const {
  const Index end =
      end_ + std::max<Index>(count - static_cast<Index>(free_.size() - next_free_), 0);
  if (end > std::numeric_limits<Slot>::max()) throw std::bad_alloc();
  return end;
}

void SlotAllocator::take(std::span<Slot> slots) {
  const std::size_t reused = std::min(slots.size(), free_.size() - next_free_);
  std::copy_n(free_.data() + next_free_, reused, slots.data());
  next_free_ += reused;
  if (next_free_ == free_.size()) {
    free_.clear();
    release_if_huge(free_);
    next_free_ = 0;
  }
  const std::span<Slot> fresh = slots.subspan(reused);
  std::iota(fresh.begin(), fresh.end(), end_);
  end_ += static_cast<Slot>(fresh.size());
  taken_ += std::ssize(slots);
}

void SlotAllocator::mark(std::span<const Slot> slots) {
  std::uint8_t* const in_use = in_use_.data();
  for_each_item(std::ssize(slots), [=](Member i) {
    std::atomic_ref(in_use[slots[i]]).store(1, std::memory_order_relaxed);
  });
}

void SlotAllocator::sweep() {
  list_where(end_, [this](Slot slot) { return in_use_[slot] == 0; }, free_);
  release_if_huge(in_use_);
  next_free_ = 0;
  live_ = end_ - std::ssize(free_);
  taken_ = 0;
}

}  // namespace pathfront
