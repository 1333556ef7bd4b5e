#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/cuda/device.h"
#include "kernels/cuda/screening_kernels.h"
#include "kernels/screening.h"

namespace pathfront::cuda {

/// What devices have reported of a screening's winners, in any order.
struct Winners {
  bool reported = false;  ///< False if the device had no room for the screening.
  std::vector<Winner> children;
  std::vector<float> scores;  ///< Of each: the objectives, the violations, and their sum.

  void append(const Winners& more);
  void deliver(const PackedProblem& problem, Screened& screened) const;
};

/// What an engine asks of a device: to score some or all of a screening's children.
struct ScreeningTask {
  const Model* model = nullptr;  ///< This and the next two are as in a `Task`.
  const Model* shared_model = nullptr;
  EngineUsage* usage = nullptr;

  const ScreeningBatch* batch = nullptr;
  Index first = 0, count = 0;
  float* store = nullptr;          ///< The slots, on the device.
  const float* weights = nullptr;  ///< The subproblems' weight vectors, on the device.
  Winners* winners = nullptr;      ///< Gets those of them that are among these children.
};

/// Carries out screenings on one device, in common launches. Only the archives' scores go up, in
/// one copy, and only the winners' come down.
class Screener {
 public:
  /// There may be several tasks only if all have a `shared_model`, and each fits in a chunk.
  Screener(Device& device, std::vector<ScreeningTask> tasks, ChunkLimit& limit);

  /// False if the device has no room. Nothing else may then be called.
  bool fits() const { return memory_ != nullptr; }
  void run();

  /// `run` in two halves, for a screening that is spread over devices. The first returns this
  /// device's claims to the niches, and the second takes the least claims of all devices.
  std::vector<Claim> claim();
  void collect(std::span<const Claim> least);

 private:
  /// Points the jobs at their arrays in `memory_`, if it exists, and fills `staged_`. Returns the
  /// size that the memory must have.
  std::size_t lay_out();
  void score_and_claim(const Stream& stream);
  void score_chunk(const Stream& stream) const;
  void collect_winners(const Stream& stream);
  /// Its bytes count for the first task.
  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind direction,
            const Stream& stream) const;

  Device& device_;
  std::vector<ScreeningTask> tasks_;
  ChunkLimit& limit_;
  Index most_children_ = 0;  ///< Of any task.
  Index chunk_ = 0;
  Buffer memory_;
  std::vector<std::byte> staged_;     ///< The start of `memory_`, as it is to be uploaded.
  std::vector<std::size_t> uploads_;  ///< How much of that is each task's.
  std::span<Claim> claims_;           ///< Of all tasks, on the device.
  ScreeningLaunch launch_{};
  SharedLaunch scoring_{};
};

/// Carries out `ScreeningTask`s that have a `shared_model`, in as few launches as it can.
LaunchGroup::Counts screen_together(Device& device, std::span<const void* const> tasks);

}  // namespace pathfront::cuda
