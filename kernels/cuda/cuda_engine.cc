#include "kernels/cuda/cuda_engine.h"

#include <fmt/core.h>

#include <vector>

#include "kernels/cuda/device_store.h"
#include "kernels/cuda/discovery.h"
#include "kernels/cuda/spread_store.h"
#include "kernels/error.h"
#include "kernels/model/pack.h"
#include "kernels/model/problem.h"

namespace pathfront {
namespace {

class CudaEngine final : public Engine {
 public:
  CudaEngine(const Problem& problem, const EngineOptions& options)
      : Engine(search_space(problem), options.seed, options.flight),
        problem_(problem),
        options_(options),
        executor_(executor_on(options.device)) {}

  const Problem* problem() const override { return &problem_; }
  std::string name() const override { return "cuda"; }
  /// The devices that it has put to use.
  std::string hardware() const override {
    std::string devices = executor_->device().description();
    for (const auto& further : further_executors_) {
      if (const auto executor = further.lock()) devices += "; " + executor->device().description();
    }
    return devices;
  }

 private:
  void run(const Batch& batch) override {
    Population& population = *batch.population;
    cuda::Task task{.count = batch.count, .scores = score_arrays(population, batch.failures)};
    if (batch.origin == Batch::Origin::kGiven) {
      task.genes_in = population.genes.data();
      return executor_->run(task);
    }
    task.source = cuda::Source::kMoved;
    task.draw = batch.draw;
    task.genes_out = population.genes.data();
    if (batch.origin == Batch::Origin::kBred) {
      task.move = {Move::Kind::kBreed, batch.variation};
      task.operands_each = parents_of(batch.variation.crossover);
      task.operands = batch.matings->data();
      task.parents = batch.parents->data();
    }
    executor_->run(task);
  }

  std::unique_ptr<GeneStore> make_store() override {
    if (options_.further_devices.empty() || is_shared_batch(options_.batch)) {
      return std::make_unique<cuda::DeviceGeneStore>(executor_);
    }
    return std::make_unique<cuda::SpreadGeneStore>(executor_, [this] { return open_further(); });
  }

  std::shared_ptr<cuda::Executor> executor_on(int device) {
    return std::make_shared<cuda::Executor>(device, problem_, space(), options_, counted_usage());
  }

  cuda::SpreadGeneStore::Executors open_further() {
    cuda::SpreadGeneStore::Executors opened;
    for (const int device : options_.further_devices) {
      try {
        further_executors_.emplace_back(opened.emplace_back(executor_on(device)));
      } catch (const EngineError&) {
        continue;  // It cannot hold the problem. The result is the same without it.
      }
    }
    return opened;
  }

  Problem problem_;
  EngineOptions options_;
  std::shared_ptr<cuda::Executor> executor_;
  std::vector<std::weak_ptr<cuda::Executor>> further_executors_;  ///< The store owns them.
};

}  // namespace

BackendStatus cuda_status(int device) {
  try {
    return {"cuda", true, cuda::Device::open(device)->description()};
  } catch (const EngineError& error) {
    return {"cuda", false, error.what()};
  }
}

std::unique_ptr<Engine> make_cuda_engine(const Problem& problem, const EngineOptions& options) {
  try {
    return std::make_unique<CudaEngine>(problem, options);
  } catch (const EngineError& error) {
    throw InputError(fmt::format("back end cuda is not available: {}", error.what()));
  }
}

void close_cuda_devices() { cuda::Device::close_all(); }

}  // namespace pathfront
