// A generational, real-coded genetic algorithm with tournaments and a few elites.

#include <algorithm>
#include <cmath>

#include "algorithms/algorithm.h"
#include "algorithms/selection/keys.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/weighted_sum.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::ga {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kEliteShare{
    "elite_share", 0.01, 0, 0.5,
    "fraction of the population that survives as elites; at least one does"};

class Ga final : public Algorithm {
 public:
  Ga(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        elites_(std::max<Index>(
            std::lround(settings[kEliteShare] * static_cast<double>(settings.population)), 1)),
        population_(engine.draw(settings.population)),
        sum_(settings, population_),
        ranks_(settings.population) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    std::vector<Member> order = all_members(population_.size());
    std::ranges::stable_sort(order, {}, [&](Member i) { return sum_.rank_key(population_, i); });
    for (Member rank = 0; rank < population_.size(); ++rank) ranks_[order[rank]] = rank;

    mate_by_tournament(ranks_, population_.size() - elites_, engine.next_draw(), matings_);
    engine.breed(population_.genes, matings_, variation_, children_);
    for (Index i = 0; i < children_.size(); ++i)
      population_.assign(order[elites_ + i], children_, i);
  }

  Population best() const override { return sum_.best_individual(population_); }
  Population current_population() const override { return population_; }
  void visit(StateVisitor& visitor) override { visitor(population_, sum_); }

 private:
  Variation variation_;
  Index elites_;
  Population population_;
  Population children_;
  WeightedSum sum_;
  std::vector<double> ranks_;
  Matings matings_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "ga",
          .source = "A real-coded genetic algorithm with elites, on a weighted sum",
          .least_population = 2,
          .parameters = WeightedSum::parameters(kGenetic.parameters({kEliteShare})),
          .start = start_as<Ga>};
}

}  // namespace pathfront::ga
