// Theta-PSO. Hoang, Phung, Dinh and Ha 2018: Angle-encoded swarm optimization for UAV formation
// path planning. Proceedings of IROS 2018, 5239-5244. See also Fu, Ding and Zhou 2012.
//
// The particles are vectors of phase angles from -90 to 90 degrees. The sine of an angle gives the
// position of a gene within its range. The swarm stores each angle mapped linearly onto the range
// of its gene, which changes nothing in how it flies.

#include <numbers>

#include "algorithms/algorithm.h"
#include "algorithms/selection/weighted_sum.h"
#include "algorithms/variation/move.h"
#include "algorithms/variation/swarm.h"

namespace pathfront::theta_pso {
namespace {

constexpr float kQuarterTurn = std::numbers::pi_v<float> / 2;

/// Applies `function` to every gene, as its position from -1 to 1 within its range.
template <class Function>
void transform_positions(Engine& engine, Columns& columns, const Function& function) {
  const Eigen::ArrayXf half = (engine.space().upper - engine.space().lower) / 2;
  const Eigen::ArrayXf middle = engine.space().lower + half;
  const Eigen::ArrayXf scale = (half > 0).select(half.inverse(), 0);
  move_each(engine, columns, [&](Index, Genes genes, GeneRng&) {
    genes = middle + half * function(((genes - middle) * scale).max(-1).min(1));
  });
}

/// The angles of a population on the host, as a resident one.
Population encoded(Engine& engine, Population population) {
  transform_positions(engine, population.genes,
                      [](const auto& sine) { return sine.asin() / kQuarterTurn; });
  population.slots = engine.put(population.genes);
  population.resize_resident(engine.space(), population.size());
  return population;
}

class ThetaPso final : public Algorithm {
 public:
  ThetaPso(Engine& engine, const Settings& settings)
      : schedule_(settings),
        decoded_(engine.draw(settings.population)),
        bests_(decoded_),
        swarm_(engine, encoded(engine, decoded_)),
        sum_(settings, decoded_) {}

  void step(Engine& engine, const Progress& progress) override {
    PsoCoefficients coefficients = schedule_.at(progress.share);
    coefficients.reflect = false;
    swarm_.move(engine, coefficients, Leaders(swarm_.bests.slots[sum_.best_of(bests_)]));

    decoded_.genes = engine.fetch(swarm_.particles.slots);
    transform_positions(engine, decoded_.genes,
                        [](const auto& angle) { return (kQuarterTurn * angle).sin(); });
    engine.score(decoded_);
    for (Index i = 0; i < bests_.size(); ++i) {
      if (sum_.rank_key(decoded_, i) >= sum_.rank_key(bests_, i)) continue;
      bests_.assign(i, decoded_, i);
      swarm_.bests.slots[i] = swarm_.particles.slots[i];
    }
  }

  Population best() const override { return sum_.best_individual(bests_); }
  Population current_population() const override { return decoded_; }
  void visit(StateVisitor& visitor) override { visitor(decoded_, bests_, swarm_, sum_); }

 private:
  PsoSchedule schedule_;
  Population decoded_;
  Population bests_;
  Swarm swarm_;  ///< Its genes are angles, and its scores are not updated.
  WeightedSum sum_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "theta-pso",
          .source = "Hoang et al. 2018: an angle-encoded swarm, on a weighted sum",
          .least_population = 2,
          .parameters = WeightedSum::parameters(PsoSchedule::parameters()),
          .start = start_as<ThetaPso>};
}

}  // namespace pathfront::theta_pso
