// CCMO. Tian, Zhang, Xiao, Zhang and Jin 2021: A coevolutionary framework for constrained
// multiobjective optimization problems. IEEE Transactions on Evolutionary Computation 25(1),
// 102-116.

#include "algorithms/algorithm.h"
#include "algorithms/selection/strength_survival.h"
#include "algorithms/selection/subpopulation.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::ccmo {
namespace {

constexpr GeneticParameters kGenetic;

class Ccmo final : public Algorithm {
 public:
  Ccmo(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        main_(engine.draw(settings.population)),
        helper_(engine.draw(settings.population), Violation::kIgnored) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    const Joined children = breed_both(engine, variation_, main_, helper_, main_.size());
    main_.select(children);
    helper_.select(children, Violation::kIgnored);
  }

  Population best() const override { return main_.members; }
  void visit(StateVisitor& visitor) override { visitor(main_, helper_); }

 private:
  Variation variation_;
  Subpopulation<StrengthSurvival> main_;
  Subpopulation<StrengthSurvival> helper_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "ccmo",
          .source = "Tian et al. 2021: shares children with a population that ignores the limits",
          .least_population = 2,
          .parameters = kGenetic.parameters(),
          .start = start_as<Ccmo>};
}

}  // namespace pathfront::ccmo
