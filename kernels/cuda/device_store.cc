#include "kernels/cuda/device_store.h"

#include <algorithm>

#include "kernels/model/pack.h"

namespace pathfront::cuda {

bool DeviceGeneStore::reserve(Index slots) {
  if (slots > capacity_) {
    Device& device = executor_->device();
    // The first call is for one slot, and the next for a population, which its children then join.
    Index capacity = 2 * slots + 64;
    Buffer grown = device.allocate(bytes_of(capacity));
    if (!grown) grown = device.allocate(bytes_of(capacity = slots));
    // Chunks need some memory too, or the genes could not even be moved to the host.
    constexpr Index kSlotsToSpare = 32;
    if (!grown || !device.allocate(bytes_of(kSlotsToSpare))) return false;
    device.with_stream([&](const Stream& stream) {
      // Some slots are never filled, or only in part, and all are read if they move to the host.
      check(cudaMemsetAsync(grown.get(), 0, bytes_of(capacity), stream.get()), "clearing slots");
      if (size_ == 0) return;
      check(cudaMemcpyAsync(grown.get(), memory_.get(), bytes_of(size_), cudaMemcpyDeviceToDevice,
                            stream.get()),
            "moving the genes");
    });
    memory_ = std::move(grown);
    capacity_ = capacity;
  }
  size_ = std::max(size_, slots);
  return true;
}

void DeviceGeneStore::write(std::span<const Slot> slots, const Columns& genes) {
  executor_->run(Task{.count = std::ssize(slots),
                      .source = Source::kCopied,
                      .store = all_genes(),
                      .targets = slots.data(),
                      .genes_in = genes.data()});
}

void DeviceGeneStore::read(std::span<const Slot> slots, Columns& genes) {
  executor_->run(Task{.count = std::ssize(slots),
                      .source = Source::kCopied,
                      .store = all_genes(),
                      .operands_each = 1,
                      .operands = slots.data(),
                      .genes_out = genes.data()});
}

void DeviceGeneStore::run(const SlotBatch& batch) {
  executor_->run(
      Task{.count = std::ssize(batch.targets),
           .source = Source::kMoved,
           .move = batch.move,
           .draw = batch.draw,
           .store = all_genes(),
           .operands_each = static_cast<int>(batch.operands->rows()),
           .operands = batch.operands->data(),
           .targets = batch.targets.data(),
           .scores = batch.scores != nullptr ? score_arrays(*batch.scores) : ScoreArrays{},
           .table = batch.table});
}

bool DeviceGeneStore::screen(const ScreeningBatch& batch) {
  Winners winners;
  if (const auto task = executor_->task_for(batch, all_genes(), winners)) executor_->run(*task);
  if (winners.reported) winners.deliver(executor_->model().problem, batch.screened);
  return winners.reported;
}

}  // namespace pathfront::cuda
