// QPSO. Sun, Feng and Xu 2004: Particle swarm optimization with particles having quantum behavior.
// Proceedings of CEC 2004, 325-331. This is the usual form, with the mean of the personal bests.

#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/selection/weighted_sum.h"
#include "algorithms/variation/operands.h"

namespace pathfront::qpso {
namespace {

constexpr Parameter kFirstReach{"first_reach", 1, 0, 2,
                                "contraction-expansion coefficient at the start"};
constexpr Parameter kLastReach{"last_reach", 0.5, 0, 2,
                               "contraction-expansion coefficient at the end"};

class Qpso final : public Algorithm {
 public:
  Qpso(Engine& engine, const Settings& settings)
      : settings_(settings),
        particles_(engine.draw_resident(settings.population)),
        bests_(particles_),
        sum_(settings, particles_) {}

  void step(Engine& engine, const Progress& progress) override {
    const auto beta = static_cast<float>(
        std::lerp(settings_[kFirstReach], settings_[kLastReach], progress.share));
    const Slot mean = mean_of(engine, bests_.slots);
    const Slot leader = bests_.slots[sum_.best_of(bests_)];
    engine.make({.kind = Move::Kind::kQuantumLeap, .scale = beta},
                operands_of(particles_.slots, bests_.slots, leader, mean), particles_);
    sum_.keep_better(bests_, particles_);
  }

  Population best() const override { return sum_.best_individual(bests_); }
  Population current_population() const override { return particles_; }
  void visit(StateVisitor& visitor) override { visitor(particles_, bests_, sum_); }

 private:
  Settings settings_;
  Population particles_;
  Population bests_;
  WeightedSum sum_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "qpso",
          .source = "Sun et al. 2004: a quantum-behaved swarm, on a weighted sum",
          .least_population = 2,
          .parameters = WeightedSum::parameters({kFirstReach, kLastReach}),
          .start = start_as<Qpso>};
}

}  // namespace pathfront::qpso
