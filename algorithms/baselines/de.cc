// DE/rand/1/bin. Storn and Price 1997: Differential evolution: a simple and efficient heuristic for
// global optimization over continuous spaces. Journal of Global Optimization 11, 341-359.

#include "algorithms/algorithm.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/weighted_sum.h"

namespace pathfront::de {
namespace {

constexpr Parameter kScale{"scale", 0.5, 0, 2, "weight of the difference"};
constexpr Parameter kCrossoverRate{"crossover_rate", 0.9, 0, 1,
                                   "chance that a gene comes from the mutant"};

class De final : public Algorithm {
 public:
  De(Engine& engine, const Settings& settings)
      : variation_{.crossover = Crossover::kDifferential,
                   .gene_rate = static_cast<float>(settings[kCrossoverRate]),
                   .scale = static_cast<float>(settings[kScale])},
        targets_(engine.draw(settings.population)),
        sum_(settings, targets_) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    mate_for_differences(targets_.size(), engine.next_draw(), matings_);
    engine.breed(targets_.genes, matings_, variation_, trials_);
    for (Index i = 0; i < targets_.size(); ++i) {
      if (sum_.rank_key(trials_, i) <= sum_.rank_key(targets_, i)) targets_.assign(i, trials_, i);
    }
  }

  Population best() const override { return sum_.best_individual(targets_); }
  Population current_population() const override { return targets_; }
  void visit(StateVisitor& visitor) override { visitor(targets_, sum_); }

 private:
  Variation variation_;
  Population targets_;
  Population trials_;
  Matings matings_;
  WeightedSum sum_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "de",
          .source = "Storn and Price 1997: differential evolution, on a weighted sum",
          .parameters = WeightedSum::parameters({kScale, kCrossoverRate}),
          .start = start_as<De>};
}

}  // namespace pathfront::de
