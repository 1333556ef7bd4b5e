#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/model/draw.h"
#include "kernels/model/variation.h"
#include "kernels/population.h"

// Where an engine keeps the genes of resident populations: an array of slots, each with room for
// the genes of one individual. Algorithms use it only through `Engine`.

namespace pathfront {

/// The slots that a move reads: a column for each individual that it makes.
using Operands = Eigen::Array<Slot, Eigen::Dynamic, Eigen::Dynamic>;

/// What a move reads besides its operands: plain structs of 32-bit fields, in a layout that its
/// kind gives.
using MoveTable = std::span<const std::byte>;

/// A request to make the genes of `targets`, and perhaps to score them.
struct SlotBatch {
  Move move;
  Draw draw;
  const Operands* operands = nullptr;  ///< Has at least a column for each target.
  std::span<const Slot> targets;       ///< At least one.
  Population* scores = nullptr;        ///< If set, its first columns get the targets' scores.
  MoveTable table = {};
};

struct ScreeningBatch;

class GeneStore {
 public:
  virtual ~GeneStore() = default;

  /// Whether the genes are lost if a device fails.
  virtual bool on_device() const { return false; }
  /// Grows to at least this many slots, and keeps what they hold. False if a device has no room, in
  /// which case nothing has changed.
  virtual bool reserve(Index slots) = 0;
  /// `genes` has a column for each slot.
  virtual void write(std::span<const Slot> slots, const Columns& genes) = 0;
  virtual void read(std::span<const Slot> slots, Columns& genes) = 0;
  virtual void run(const SlotBatch& batch) = 0;
  /// False if it cannot, as on a device that has no room. Nothing has then changed.
  virtual bool screen(const ScreeningBatch& /*batch*/) { return false; }
};

/// A store in the host's memory.
class HostGeneStore : public GeneStore {
 public:
  explicit HostGeneStore(Index genes) : genes_(genes, 0) {}

  bool reserve(Index slots) override;
  void write(std::span<const Slot> slots, const Columns& genes) override;
  void read(std::span<const Slot> slots, Columns& genes) override;

 protected:
  /// A column for each slot.
  Columns& all_genes() { return genes_; }

 private:
  Columns genes_;
};

/// Hands out slots, and takes back those that nothing refers to any more: mark and sweep.
class SlotAllocator {
 public:
  /// One more than the highest slot so far.
  Index end() const { return end_; }
  /// What `end()` would be after `count` more slots were taken.
  Index end_after(Index count) const;
  void take(std::span<Slot> slots);

  /// Whether enough has been taken since the last sweep to pay for another.
  bool wants_sweep() const { return 2 * taken_ >= live_ && taken_ > 0; }
  /// Between these two, mark every slot that is still in use.
  void begin_marking() { in_use_.assign(end_, 0); }
  void mark(std::span<const Slot> slots);
  void sweep();

 private:
  Slot end_ = 0;
  std::vector<Slot> free_;  ///< Ascending, so that new individuals are written in memory order.
  std::size_t next_free_ = 0;
  std::vector<std::uint8_t> in_use_;
  Index live_ = 0;   ///< At the last sweep.
  Index taken_ = 0;  ///< Since then.
};

}  // namespace pathfront
