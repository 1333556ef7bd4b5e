#include "kernels/reference/reference_engine.h"

#include <algorithm>
#include <vector>

#include "kernels/engine.h"
#include "kernels/reference/scorer.h"
#include "kernels/reference/variation.h"

namespace pathfront {
namespace {

class ReferenceEngine final : public Engine {
 public:
  ReferenceEngine(const Problem& problem, const EngineOptions& options)
      : Engine(search_space(problem), options.seed, options.flight),
        scorer_(problem),
        genes_(problem.genes()) {}

  const Problem* problem() const override { return &scorer_.problem(); }
  std::string name() const override { return "reference"; }
  std::string hardware() const override { return "scalar doubles"; }

 private:
  void run(const Batch& batch) override {
    Population& population = *batch.population;
    for (Index i = 0; i < batch.count; ++i) {
      reference::make_genes(space(), batch, i);
      std::copy_n(&population.genes(0, i), genes_.size(), genes_.begin());
      const reference::Score& score = scorer_.score(genes_);
      std::ranges::copy(score.objectives, &population.objectives(0, i));
      std::ranges::copy(score.violations, &population.violations(0, i));
      population.violation[i] = static_cast<float>(score.violation);
      if (batch.failures != nullptr) std::ranges::copy(score.failures, &(*batch.failures)(0, i));
    }
  }

  reference::Scorer scorer_;
  std::vector<double> genes_;
};

}  // namespace

std::unique_ptr<Engine> make_reference_engine(const Problem& problem,
                                              const EngineOptions& options) {
  return std::make_unique<ReferenceEngine>(problem, options);
}

}  // namespace pathfront
