// NMOPSO. Duong, Bui and Phung: Navigation variable-based multi-objective particle swarm
// optimization for UAV path planning with kinematic constraints.
//
// A particle swarm whose leaders come from the sparse cells of a grid over the repository of
// non-dominated paths. The navigation variables are an encoding of the problem, so they do not
// appear here, and any algorithm can use them.

#include "algorithms/published/nmopso.h"

#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/selection/hypergrid.h"
#include "algorithms/selection/mating.h"
#include "algorithms/variation/move.h"
#include "algorithms/variation/operands.h"
#include "algorithms/variation/swarm.h"

namespace pathfront::nmopso {
namespace {

constexpr Parameter kRepository{"repository", 50, 1, 1e8, "most members of the repository", true};
constexpr Parameter kDivisions{"divisions", 7, 2, 1000, "grid cells along an objective", true};
constexpr Parameter kLeaderPressure{"leader_pressure", 2, 0, 100,
                                    "the higher, the more leaders come from sparse cells"};
constexpr Parameter kMutationCoefficient{"mutation_coefficient", 5, 0, 1e6,
                                         "the mutation's gain is tanh(this / occupied cells)"};
constexpr Parameter kMutationDecay{"mutation_decay", 2, 0, 100,
                                   "chance of mutation: (fraction of the budget left)^this"};

class Nmopso final : public Algorithm {
 public:
  Nmopso(Engine& engine, const Settings& settings)
      : settings_(settings),
        schedule_(settings),
        shape_{.divisions = static_cast<int>(settings[kDivisions]), .padded = true},
        swarm_(engine, engine.draw_resident(settings.population)),
        repository_(static_cast<Index>(settings[kRepository])) {
    Random random = engine.random();
    update_repository(random);
  }

  void step(Engine& engine, const Progress& progress) override {
    Random random = engine.random();
    const Hypergrid grid(repository_.members().objectives, shape_);
    const Leaders leaders(repository_.members().slots,
                          grid.point_weights(crowd_measures(grid, settings_[kLeaderPressure])));
    swarm_.move_and_score(engine, schedule_.at(progress.share), leaders);
    mutate(engine, std::pow(1 - progress.share, settings_[kMutationDecay]),
           mutation_gain(settings_[kMutationCoefficient], grid.cells()), random);
    swarm_.update_personal_bests(engine);
    update_repository(random);
  }

  Population best() const override { return repository_.members(); }
  Population current_population() const override { return swarm_.particles; }
  void visit(StateVisitor& visitor) override { visitor(swarm_, repository_); }

 private:
  /// A mutant replaces its particle only if it wins the comparison with it.
  void mutate(Engine& engine, double chance, float gain, Random& random) {
    Population& particles = swarm_.particles;
    const std::vector<Member> chosen = each_with_chance(particles.size(), chance, random);
    engine.make(
        {.kind = Move::Kind::kMutatePoint, .scale = gain, .width = genes_of_a_point(engine)},
        operands_of(slots_of(particles, chosen), slots_of(swarm_.bests, chosen)), mutants_);
    for_each_item(mutants_.size(), random, [&](Member i, Random& coin) {
      if (replaces_incumbent(mutants_, i, particles, chosen[i], coin)) {
        particles.assign(chosen[i], mutants_, i);
      }
    });
  }

  void update_repository(Random& random) {
    repository_.add(swarm_.particles, from_fullest_cells(shape_, random));
  }

  Settings settings_;
  PsoSchedule schedule_;
  GridShape shape_;
  Swarm swarm_;
  Population mutants_;
  Archive repository_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "nmopso",
          .source = "Duong, Bui and Phung: a swarm with a hypergrid and region-based mutation",
          .least_population = 1,
          .parameters = PsoSchedule::parameters(
              {kRepository, kDivisions, kLeaderPressure, kMutationCoefficient, kMutationDecay}),
          .start = start_as<Nmopso>};
}

}  // namespace pathfront::nmopso
