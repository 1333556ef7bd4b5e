#pragma once

#include <memory>
#include <utility>

#include "kernels/cuda/executor.h"
#include "kernels/gene_store.h"

namespace pathfront::cuda {

/// Slots in a device's memory. A child costs the bus its operands and its target on the way up, and
/// its objectives and violations on the way down: four bytes each.
class DeviceGeneStore final : public GeneStore {
 public:
  explicit DeviceGeneStore(std::shared_ptr<Executor> executor) : executor_(std::move(executor)) {}

  bool on_device() const override { return true; }
  bool reserve(Index slots) override;
  void write(std::span<const Slot> slots, const Columns& genes) override;
  void read(std::span<const Slot> slots, Columns& genes) override;
  void run(const SlotBatch& batch) override;
  bool screen(const ScreeningBatch& batch) override;

  Executor& executor() const { return *executor_; }
  /// The most slots that were asked for.
  Index size() const { return size_; }
  float* all_genes() const { return reinterpret_cast<float*>(memory_.get()); }

 private:
  std::size_t bytes_of(Index slots) const {
    return slots * executor_->model().space.genes * sizeof(float);
  }

  std::shared_ptr<Executor> executor_;
  Buffer memory_;
  Index capacity_ = 0;
  Index size_ = 0;
};

}  // namespace pathfront::cuda
