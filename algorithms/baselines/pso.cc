// Kennedy and Eberhart 1995: Particle swarm optimization. Proceedings of ICNN'95, 1942-1948. The
// inertia weight is that of Shi and Eberhart 1998.

#include "algorithms/algorithm.h"
#include "algorithms/selection/weighted_sum.h"
#include "algorithms/variation/swarm.h"

namespace pathfront::pso {
namespace {

class Pso final : public Algorithm {
 public:
  Pso(Engine& engine, const Settings& settings)
      : schedule_(settings),
        swarm_(engine, engine.draw_resident(settings.population)),
        sum_(settings, swarm_.bests) {}

  void step(Engine& engine, const Progress& progress) override {
    const Leaders leader(swarm_.bests.slots[sum_.best_of(swarm_.bests)]);
    swarm_.move_and_score(engine, schedule_.at(progress.share), leader);
    sum_.keep_better(swarm_.bests, swarm_.particles);
  }

  Population best() const override { return sum_.best_individual(swarm_.bests); }
  Population current_population() const override { return swarm_.particles; }
  void visit(StateVisitor& visitor) override { visitor(swarm_, sum_); }

 private:
  PsoSchedule schedule_;
  Swarm swarm_;
  WeightedSum sum_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "pso",
          .source = "Kennedy and Eberhart 1995: a particle swarm, on a weighted sum",
          .least_population = 2,
          .parameters = WeightedSum::parameters(PsoSchedule::parameters()),
          .start = start_as<Pso>};
}

}  // namespace pathfront::pso
