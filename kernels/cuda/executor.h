#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "kernels/backends.h"
#include "kernels/cuda/device.h"
#include "kernels/cuda/screener.h"

namespace pathfront::cuda {

/// An engine's problem on one device. It carries out the engine's tasks there: alone, or together
/// with those of its `LaunchGroup`.
class Executor {
 public:
  /// Uploads the problem. Throws `EngineError` if the device cannot be used or cannot hold it.
  /// `usage` must outlive the executor.
  Executor(int device, const Problem& problem, const SearchSpace& space,
           const EngineOptions& options, EngineUsage& usage);

  Device& device() const { return *device_; }
  const Model& model() const { return model_; }
  ChunkLimit& chunk_limit() { return chunk_limit_; }
  EngineUsage& usage() const { return usage_; }

  /// Fills in the task's model and usage.
  void run(Task task);
  /// The task of scoring all the children. Nothing if the device has no room for its weights.
  std::optional<ScreeningTask> task_for(const ScreeningBatch& batch, float* store,
                                        Winners& winners);
  void run(const ScreeningTask& task);

 private:
  bool can_share(Index count) const;

  std::shared_ptr<Device> device_;
  EngineUsage& usage_;
  ChunkLimit chunk_limit_;
  LaunchGroup* group_;
  std::vector<Table> tables_;
  Model model_{};
  const Model* shared_model_ = nullptr;
  Columns weights_;  ///< Those of the latest screening, which seldom change.
  Table placed_weights_{};
};

}  // namespace pathfront::cuda
