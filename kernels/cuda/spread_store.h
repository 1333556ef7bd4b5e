#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "kernels/cuda/device_store.h"

namespace pathfront::cuda {

/// A store that spreads the children of each screening over several devices. All else happens on
/// the first.
///
/// Every device holds the parents, and scores a range of the children. The host takes the least of
/// their claims to each niche, which is the claim that one device would have found. Then each makes
/// the winners again from their numbers, so their genes do not cross the bus.
///
/// If a device has no room, the first goes on alone.
class SpreadGeneStore final : public GeneStore {
 public:
  using Executors = std::vector<std::shared_ptr<Executor>>;

  /// `open_others` is called at the first screening, if there is one.
  SpreadGeneStore(std::shared_ptr<Executor> first, std::function<Executors()> open_others);

  bool on_device() const override { return true; }
  bool reserve(Index slots) override { return first().reserve(slots); }
  void write(std::span<const Slot> slots, const Columns& genes) override;
  void read(std::span<const Slot> slots, Columns& genes) override { first().read(slots, genes); }
  void run(const SlotBatch& batch) override;
  bool screen(const ScreeningBatch& batch) override;

 private:
  DeviceGeneStore& first() { return *stores_.front(); }
  void mark_as_on_first_only(std::span<const Slot> slots);
  /// These two return false if a device has no room.
  bool replicate_parents(const Screening& screening);
  bool screen_on_all(const ScreeningBatch& batch);

  std::vector<std::unique_ptr<DeviceGeneStore>> stores_;
  std::function<Executors()> open_others_;
  std::vector<bool> replicated_;  ///< For each slot: whether all devices have its genes.
};

}  // namespace pathfront::cuda
