// Corne, Jerram, Knowles and Oates 2001: PESA-II: Region-based selection in evolutionary
// multiobjective optimization. Proceedings of GECCO 2001, 283-290.

#include "algorithms/algorithm.h"
#include "algorithms/selection/hypergrid.h"
#include "algorithms/selection/mating.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::pesa2 {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kDivisions{"divisions", 10, 1, 1000, "grid cells along an objective", true};

class Pesa2 final : public Algorithm {
 public:
  Pesa2(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        shape_{.divisions = static_cast<int>(settings[kDivisions])},
        archive_(settings.population),
        children_(engine.draw(settings.population)),
        matings_(2, settings.population) {
    Random random = engine.random();
    archive_.add(children_, from_fullest_cells(shape_, random));
  }

  void step(Engine& engine, const Progress& /*progress*/) override {
    Random random = engine.random();
    const Hypergrid grid(archive_.members().objectives, shape_);
    const std::vector<double> squeeze_factors(grid.counts().begin(), grid.counts().end());
    for (Member& parent : matings_.reshaped()) {
      parent =
          grid.draw(tournament(squeeze_factors, random), random);  // Cells compete, not members.
    }
    engine.breed(archive_.members().genes, matings_, variation_, children_);
    archive_.add(children_, from_fullest_cells(shape_, random));
  }

  Population best() const override { return archive_.members(); }
  void visit(StateVisitor& visitor) override { visitor(archive_); }

 private:
  Variation variation_;
  GridShape shape_;
  Archive archive_;
  Population children_;
  Matings matings_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "pesa2",
          .source = "Corne et al. 2001: tournaments between the cells of a grid",
          .least_population = 2,
          .parameters = kGenetic.parameters({kDivisions}),
          .start = start_as<Pesa2>};
}

}  // namespace pathfront::pesa2
