#include "kernels/cpu/cpu_engine.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/cpu/kernel.h"
#include "kernels/cpu/screener.h"
#include "kernels/engine.h"
#include "kernels/error.h"
#include "kernels/model/pack.h"
#include "kernels/model/problem.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// About 10 microseconds of work: less than that is not worth handing to another thread.
constexpr Index kSamplesPerGrain = 1200;

cpu::Kernel kernel_for(const std::string& instruction_set) {
  for (const cpu::Kernel& kernel : cpu::kernels()) {
    if (instruction_set.empty() || kernel.instruction_set == instruction_set) return kernel;
  }
  throw InputError(fmt::format("this processor has no instruction set '{}'", instruction_set));
}

float* thread_scratch(std::size_t floats) {
  struct alignas(64) CacheLine {
    std::array<float, 16> values;
  };
  thread_local std::vector<CacheLine> scratch;
  scratch.resize(std::max(scratch.size(), floats / 16 + 1));
  return reinterpret_cast<float*>(scratch.data());
}

/// The lane code for one search space and, if it is to score, one problem.
class CpuKernel {
 public:
  CpuKernel(const SearchSpace& space, const Problem* problem, const std::string& instruction_set)
      : kernel_(kernel_for(instruction_set)) {
    const Place keep = [this](std::shared_ptr<const void> table, std::size_t /*bytes*/) {
      return tables_.emplace_back(std::move(table)).get();
    };
    if (problem != nullptr) problem_ = pack(*problem, keep);
    space_ = pack(space, keep);
  }

  std::string_view instruction_set() const { return kernel_.instruction_set; }

  /// Scores the individuals too, if the job has arrays for that.
  void run(cpu::Job job, Index count) const {
    const bool scores = job.scores.violation != nullptr;
    job.problem = scores ? &problem_ : nullptr;
    job.space = &space_;
    const Index grain =
        1 + kSamplesPerGrain / padded_to_lanes(scores ? problem_.samples : space_.genes);
    parallel_for(count, grain, [&](Index begin, Index end) {
      kernel_.run(job, begin, end,
                  thread_scratch(std::size_t{cpu::kScratchPaths} * problem_.scratch.size));
    });
  }

  void run(const SlotBatch& batch, Columns& store) const {
    run({.genes = store.data(),
         .targets = batch.targets.data(),
         .scores = batch.scores != nullptr ? score_arrays(*batch.scores) : ScoreArrays{},
         .move = &batch.move,
         .draw = batch.draw,
         .store = store.data(),
         .operands = batch.operands->data(),
         .operands_each = static_cast<int>(batch.operands->rows()),
         .table = batch.table.data()},
        std::ssize(batch.targets));
  }

  cpu::Screener screener(const SearchSpace& space, BatchRunner run_batch) const {
    return {kernel_, space, space_, std::move(run_batch)};
  }

 private:
  cpu::Kernel kernel_;
  std::vector<std::shared_ptr<const void>> tables_;
  PackedProblem problem_{};
  PackedSpace space_{};
};

class CpuGeneStore final : public HostGeneStore {
 public:
  CpuGeneStore(const SearchSpace& space, const CpuKernel& kernel, BatchRunner run_batch)
      : HostGeneStore(space.genes()),
        kernel_(kernel),
        screener_(kernel.screener(space, std::move(run_batch))) {}

  void run(const SlotBatch& batch) override { kernel_.run(batch, all_genes()); }
  bool screen(const ScreeningBatch& batch) override {
    screener_.run(batch, all_genes());
    return true;
  }

 private:
  const CpuKernel& kernel_;
  cpu::Screener screener_;
};

class BatchGeneStore final : public HostGeneStore {
 public:
  BatchGeneStore(const SearchSpace& space, BatchRunner run_batch)
      : HostGeneStore(space.genes()),
        kernel_(space, nullptr, ""),
        run_batch_(std::move(run_batch)),
        screener_(kernel_.screener(space, run_batch_)) {}

  void run(const SlotBatch& batch) override {
    const Move::Kind kind = batch.move.kind;
    const bool engine_makes =
        batch.scores != nullptr && (kind == Move::Kind::kDraw || kind == Move::Kind::kBreed);
    if (!engine_makes)
      kernel_.run({batch.move, batch.draw, batch.operands, batch.targets, nullptr, batch.table},
                  all_genes());
    if (batch.scores == nullptr) return;

    // The engine sees the individuals as a population on the host, for the time of its call.
    Population& scores = *batch.scores;
    genes_.conservativeResize(all_genes().rows(), scores.size());
    if (!engine_makes) read(batch.targets, genes_);
    Population population{std::move(genes_), std::move(scores.objectives),
                          std::move(scores.violations), std::move(scores.violation)};
    run_batch_({.origin = !engine_makes               ? Batch::Origin::kGiven
                          : kind == Move::Kind::kDraw ? Batch::Origin::kDrawn
                                                      : Batch::Origin::kBred,
                .population = &population,
                .count = std::ssize(batch.targets),
                .draw = batch.draw,
                .parents = &all_genes(),
                .matings = batch.operands,
                .variation = batch.move.variation});
    if (engine_makes) write(batch.targets, population.genes);
    genes_ = std::move(population.genes);
    scores.objectives = std::move(population.objectives);
    scores.violations = std::move(population.violations);
    scores.violation = std::move(population.violation);
  }

  bool screen(const ScreeningBatch& batch) override {
    screener_.run(batch, all_genes());
    return true;
  }

 private:
  CpuKernel kernel_;
  BatchRunner run_batch_;
  cpu::Screener screener_;
  Columns genes_;
};

class CpuEngine final : public Engine {
 public:
  CpuEngine(const Problem& problem, const EngineOptions& options)
      : Engine(search_space(problem), options.seed, options.flight),
        problem_(problem),
        kernel_(space(), &problem, options.instruction_set) {}

  const Problem* problem() const override { return &problem_; }
  std::string name() const override { return "cpu"; }
  std::string hardware() const override { return std::string(kernel_.instruction_set()); }

 private:
  void run(const Batch& batch) override {
    const bool breeds = batch.origin == Batch::Origin::kBred;
    const Move move{breeds ? Move::Kind::kBreed : Move::Kind::kDraw, batch.variation};
    kernel_.run({.genes = batch.population->genes.data(),
                 .scores = score_arrays(*batch.population, batch.failures),
                 .move = batch.origin == Batch::Origin::kGiven ? nullptr : &move,
                 .draw = batch.draw,
                 .store = breeds ? batch.parents->data() : nullptr,
                 .operands = breeds ? batch.matings->data() : nullptr,
                 .operands_each = breeds ? parents_of(batch.variation.crossover) : 0},
                batch.count);
  }

  std::unique_ptr<GeneStore> make_store() override {
    return std::make_unique<CpuGeneStore>(space(), kernel_,
                                          [this](const Batch& batch) { run(batch); });
  }

  Problem problem_;
  CpuKernel kernel_;
};

}  // namespace

std::unique_ptr<GeneStore> make_batch_store(const SearchSpace& space, BatchRunner run_batch) {
  return std::make_unique<BatchGeneStore>(space, std::move(run_batch));
}

std::unique_ptr<Engine> make_cpu_engine(const Problem& problem, const EngineOptions& options) {
  return std::make_unique<CpuEngine>(problem, options);
}

}  // namespace pathfront
