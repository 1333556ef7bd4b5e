// Deb and Jain 2014: An evolutionary many-objective optimization algorithm using reference-point-
// based nondominated sorting approach, with the constraint handling of its second part.

#include "algorithms/algorithm.h"
#include "algorithms/selection/deme.h"
#include "algorithms/selection/genetic.h"
#include "algorithms/selection/niched_survival.h"

namespace pathfront::nsga3 {
namespace {

constexpr GeneticParameters kGenetic;

class Nsga3 final : public Algorithm {
 public:
  Nsga3(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        population_{
            engine.draw(settings.population), Violation::kDecides,
            NichedSurvival(engine.space().objectives, settings.population, engine.random())} {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    population_.evolve(engine, variation_);
  }

  Population best() const override { return population_.members; }

 private:
  Variation variation_;
  Deme<NichedSurvival> population_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "nsga3",
          .source = "Jain and Deb 2014: non-dominated sorting and reference lines",
          .least_population = 2,
          .parameters = kGenetic.and_also(),
          .start = start_as<Nsga3>};
}

}  // namespace pathfront::nsga3
