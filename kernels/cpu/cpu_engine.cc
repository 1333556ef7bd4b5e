#include "kernels/cpu/cpu_engine.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "kernels/cpu/kernel.h"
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

class CpuEngine final : public Engine {
 public:
  CpuEngine(const Problem& problem, const EngineOptions& options)
      : Engine(search_space(problem), options.seed, options.flight),
        problem_(problem),
        kernel_(kernel_for(options.instruction_set)) {
    const Place keep = [this](std::shared_ptr<const void> table, std::size_t /*bytes*/) {
      return tables_.emplace_back(std::move(table)).get();
    };
    packed_problem_ = pack(problem, keep);
    packed_space_ = pack(space(), keep);
  }

  const Problem* problem() const override { return &problem_; }
  std::string name() const override { return "cpu"; }
  std::string hardware() const override { return std::string(kernel_.instruction_set); }

 private:
  void run(const Batch& batch) override {
    Population& population = *batch.population;
    const bool breeds = batch.origin == Batch::Origin::kBred;
    const cpu::Job job{.problem = &packed_problem_,
                       .space = &packed_space_,
                       .genes = population.genes.data(),
                       .scores = {population.objectives.data(), population.violations.data(),
                                  population.violation.data(),
                                  batch.failures != nullptr ? batch.failures->data() : nullptr},
                       .draw = batch.draw,
                       .draws = batch.origin == Batch::Origin::kDrawn,
                       .parents = breeds ? batch.parents->data() : nullptr,
                       .matings = breeds ? batch.matings->data() : nullptr,
                       .variation = batch.variation};
    const Index grain = 1 + kSamplesPerGrain / padded_to_lanes(packed_problem_.samples);
    parallel_for(batch.count, grain, [&](Index begin, Index end) {
      kernel_.run(job, begin, end, thread_scratch(packed_problem_.scratch.size));
    });
  }

  Problem problem_;
  cpu::Kernel kernel_;
  std::vector<std::shared_ptr<const void>> tables_;
  PackedProblem packed_problem_{};
  PackedSpace packed_space_{};
};

}  // namespace

std::unique_ptr<Engine> make_cpu_engine(const Problem& problem, const EngineOptions& options) {
  return std::make_unique<CpuEngine>(problem, options);
}

}  // namespace pathfront
