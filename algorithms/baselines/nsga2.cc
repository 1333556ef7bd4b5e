// Deb, Pratap, Agarwal and Meyarivan 2002: A fast and elitist multiobjective genetic algorithm:
// NSGA-II. IEEE Transactions on Evolutionary Computation 6(2), 182-197.

#include "algorithms/algorithm.h"
#include "algorithms/selection/crowded_survival.h"
#include "algorithms/selection/mating.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::nsga2 {
namespace {

constexpr GeneticParameters kGenetic;

class Nsga2 final : public Algorithm {
 public:
  Nsga2(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        population_(engine.draw_resident(settings.population)) {
    survival_.rate(population_);
  }

  void step(Engine& engine, const Progress& /*progress*/) override {
    engine.breed(population_,
                 tournament_matings(survival_.fitness(), population_.size(), engine.next_draw()),
                 variation_, children_);
    survival_.select(population_, children_);
  }

  Population best() const override { return population_; }
  void visit(StateVisitor& visitor) override { visitor(population_, survival_); }

 private:
  Variation variation_;
  Population population_;
  Population children_;
  CrowdedSurvival survival_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "nsga2",
          .source = "Deb et al. 2002: non-dominated sorting and crowding",
          .least_population = 2,
          .parameters = kGenetic.parameters(),
          .start = start_as<Nsga2>};
}

}  // namespace pathfront::nsga2
