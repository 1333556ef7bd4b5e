// Zitzler, Laumanns and Thiele 2001: SPEA2: Improving the strength Pareto evolutionary algorithm.
// TIK-Report 103, ETH Zurich.

#include "algorithms/algorithm.h"
#include "algorithms/selection/strength_survival.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::spea2 {
namespace {

constexpr GeneticParameters kGenetic;

class Spea2 final : public Algorithm {
 public:
  Spea2(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        archive_(engine.draw(settings.population)) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    archive_.evolve(engine, variation_);
  }

  Population best() const override { return archive_.members; }
  void visit(StateVisitor& visitor) override { visitor(archive_); }

 private:
  Variation variation_;
  Subpopulation<StrengthSurvival> archive_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "spea2",
          .source = "Zitzler et al. 2001: strength of dominators, and truncation by distance",
          .least_population = 2,
          .parameters = kGenetic.parameters(),
          .start = start_as<Spea2>};
}

}  // namespace pathfront::spea2
