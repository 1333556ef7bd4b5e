// Ming, Gong and Wang 2022: A two-stage evolutionary algorithm with balanced convergence and
// diversity for many-objective optimization.

#include "algorithms/algorithm.h"
#include "algorithms/selection/deme.h"
#include "algorithms/selection/genetic.h"
#include "algorithms/selection/two_stage_survival.h"

namespace pathfront::ts_nsga2 {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kFirstStage{
    "first_stage", std::nullopt, 0, 1,
    "share of the run in the first stage; by default 1 - 0.6 / objectives"};

class TsNsga2 final : public Algorithm {
 public:
  TsNsga2(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        first_stage_(settings.value_or(kFirstStage, 1 - 0.6 / engine.space().objectives)),
        population_(engine.draw(settings.population), Violation::kDecides,
                    {engine.space().objectives, settings.population}) {}

  void step(Engine& engine, const Progress& progress) override {
    if (progress.share >= first_stage_) population_.survival.begin_second_stage();
    population_.evolve(engine, variation_);
  }

  Population best() const override { return population_.members; }

 private:
  Variation variation_;
  double first_stage_;
  Deme<TwoStageSurvival> population_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "ts-nsga2",
          .source = "Ming et al. 2022: converges along reference lines, then spreads over them",
          .least_population = 2,
          .most_population = 1000,
          .parameters = kGenetic.and_also({kFirstStage}),
          .start = start_as<TsNsga2>};
}

}  // namespace pathfront::ts_nsga2
