// MOPSO. Coello, Pulido and Lechuga 2004: Handling multiple objectives with particle swarm
// optimization. IEEE Transactions on Evolutionary Computation 8(3), 256-279. Without its mutation
// it is the version of Coello and Lechuga 2002.

#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/selection/hypergrid.h"
#include "algorithms/variation/operands.h"
#include "algorithms/variation/swarm.h"

namespace pathfront::mopso {
namespace {

constexpr Parameter kDivisions{"divisions", 10, 1, 1000, "grid cells along an objective", true};
constexpr Parameter kMutationRate{"mutation_rate", 0.5, 0, 1,
                                  "the higher, the longer particles mutate; 0 for never"};

class Mopso final : public Algorithm {
 public:
  Mopso(Engine& engine, const Settings& settings)
      : schedule_(settings),
        mutation_rate_(settings[kMutationRate]),
        shape_{.divisions = static_cast<int>(settings[kDivisions])},
        swarm_(engine, engine.draw_resident(settings.population)),
        repository_(settings.population) {
    Random random = engine.random();
    repository_.add(swarm_.particles, from_fullest_cells(shape_, random));
  }

  void step(Engine& engine, const Progress& progress) override {
    Random random = engine.random();
    const Hypergrid grid(repository_.members().objectives, shape_);
    const Leaders leaders(repository_.members().slots,
                          grid.point_weights(grid.counts().cast<float>().inverse()));
    swarm_.move(engine, schedule_.at(progress.share), leaders);
    const double strength =
        mutation_rate_ > 0 ? std::pow(1 - progress.share, 5 / mutation_rate_) : 0;
    engine.make({.kind = Move::Kind::kRedrawGene, .scale = static_cast<float>(strength)},
                operands_of(swarm_.particles.slots), swarm_.particles);
    repository_.add(swarm_.particles, from_fullest_cells(shape_, random));
    swarm_.update_personal_bests(engine);
  }

  Population best() const override { return repository_.members(); }
  Population current_population() const override { return swarm_.particles; }
  void visit(StateVisitor& visitor) override { visitor(swarm_, repository_); }

 private:
  PsoSchedule schedule_;
  double mutation_rate_;
  GridShape shape_;
  Swarm swarm_;
  Archive repository_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "mopso",
          .source = "Coello et al. 2004: a swarm led from the sparse cells of a grid",
          .least_population = 1,
          .parameters = PsoSchedule::parameters({kDivisions, kMutationRate}),
          .start = start_as<Mopso>};
}

}  // namespace pathfront::mopso
