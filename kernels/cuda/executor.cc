#include "kernels/cuda/executor.h"

#include <fmt/core.h>

#include <array>

#include "kernels/cuda/cuda_engine.h"
#include "kernels/error.h"
#include "kernels/model/pack.h"
#include "kernels/model/problem.h"

namespace pathfront::cuda {
namespace {

/// Tasks and screenings have different kernels, so a group gathers each kind by itself.
constexpr int kTaskKind = 0;
constexpr int kScreeningKind = 1;

}  // namespace

Executor::Executor(int device, const Problem& problem, const SearchSpace& space,
                   const EngineOptions& options, EngineUsage& usage)
    : device_(Device::open(device)),
      usage_(usage),
      chunk_limit_(options.chunk, device_->has_watchdog()),
      group_(options.group) {
  if (group_ != nullptr) device_->expect_many_runs();
  const Place place = [this](const std::shared_ptr<const void>& table, std::size_t bytes) {
    return bytes > 0 ? tables_.emplace_back(device_->place(table, bytes)).address : nullptr;
  };
  model_ = {pack(problem, place, GroundLayout::kCells), pack(space, place)};
  const std::size_t needed = model_.problem.scratch.size * sizeof(float);
  if (needed > device_->scratch_bytes()) {
    throw EngineError(fmt::format(
        "a path of {} points and {} samples needs {} bytes of shared memory; the device has {}",
        problem.points, problem.samples(), needed, device_->scratch_bytes()));
  }
  if (is_shared_batch(options.batch)) shared_model_ = placed(std::array{model_}, place);
}

bool Executor::can_share(Index count) const {
  return group_ != nullptr && shared_model_ != nullptr && count <= chunk_limit_.by_memory();
}

void Executor::run(Task task) {
  task.model = &model_;
  task.usage = &usage_;
  task.shared_model = shared_model_;
  if (!can_share(task.count)) return device_->run(task, chunk_limit_);
  usage_.waiting_seconds += group_->gather(
      device_->number(), &task, [this](auto tasks) { return device_->run_together(tasks); },
      kTaskKind);
}

std::optional<ScreeningTask> Executor::task_for(const ScreeningBatch& batch, float* store,
                                                Winners& winners) {
  const Columns& weights = *batch.screening.weights;
  if (weights.size() != weights_.size() || (weights.reshaped() != weights_.reshaped()).any()) {
    const std::size_t bytes = weights.size() * sizeof(float);
    if (!device_->allocate(bytes)) return std::nullopt;
    const auto copy = std::make_shared<const Columns>(weights);
    placed_weights_ = device_->place({copy, copy->data()}, bytes);
    weights_ = weights;
    usage_.bytes_to_device += static_cast<std::int64_t>(bytes);
  }
  return ScreeningTask{.model = &model_,
                       .shared_model = shared_model_,
                       .usage = &usage_,
                       .batch = &batch,
                       .count = batch.count,
                       .store = store,
                       .weights = static_cast<const float*>(placed_weights_.address),
                       .winners = &winners};
}

void Executor::run(const ScreeningTask& task) {
  if (can_share(task.count)) {
    usage_.waiting_seconds += group_->gather(
        device_->number(), &task, [this](auto tasks) { return screen_together(*device_, tasks); },
        kScreeningKind);
  } else if (Screener screener(*device_, {task}, chunk_limit_); screener.fits()) {
    screener.run();
  }
}

}  // namespace pathfront::cuda
