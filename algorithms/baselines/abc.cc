// Karaboga and Basturk 2008: On the performance of artificial bee colony (ABC) algorithm. Applied
// Soft Computing 8(1), 687-697.
//
// The population is the number of bees. There are half as many food sources, which are the
// candidate solutions.

#include <algorithm>
#include <array>

#include "algorithms/algorithm.h"
#include "algorithms/selection/keys.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/weighted_sum.h"
#include "algorithms/variation/move.h"

namespace pathfront::abc {
namespace {

constexpr Parameter kLimit{"limit",
                           std::nullopt,
                           0,
                           1e9,
                           "failed trials before a source is abandoned; by default sources x genes",
                           true};

class Abc final : public Algorithm {
 public:
  Abc(Engine& engine, const Settings& settings)
      : sources_(engine.draw(settings.population / 2)),
        sum_(settings, sources_),
        best_(sum_.best_individual(sources_)),
        limit_(settings.value_or(kLimit, static_cast<double>(sources_.genes.size()))),
        failures_(sources_.size()) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    search_near(engine, all_members(sources_.size()));  // The employed bees.
    search_near(engine, onlookers(engine.random()));
    const auto exhausted = std::ranges::max_element(failures_);
    if (*exhausted > limit_) {  // A scout.
      sources_.assign(exhausted - failures_.begin(), engine.draw(1), 0);
      *exhausted = 0;
      sum_.keep_better(best_, sum_.best_individual(sources_));
    }
  }

  Population best() const override { return best_; }
  Population current_population() const override { return sources_; }
  void visit(StateVisitor& visitor) override { visitor(sources_, sum_, best_, failures_); }

 private:
  /// Each bee changes one gene of its source, by up to the difference from another source.
  void search_near(Engine& engine, const std::vector<Member>& bees) {
    trials_.genes = sources_.genes(Eigen::all, bees);
    move_each(engine, trials_.genes, [&](Index bee, Genes genes, GeneRng& rng) {
      std::array<Member, 2> pair = {bees[bee]};
      draw_distinct(sources_.size(), rng, pair, 1);
      const Index gene = rng.below(genes.size());
      genes[gene] += rng.uniform(-1, 1) * (genes[gene] - sources_.genes(gene, pair[1]));
    });
    engine.score(trials_);
    for (Index bee = 0; bee < trials_.size(); ++bee) {
      const Member source = bees[bee];
      const bool better = sum_.rank_key(trials_, bee) < sum_.rank_key(sources_, source);
      if (better) sources_.assign(source, trials_, bee);
      failures_[source] = better ? 0 : failures_[source] + 1;
    }
    sum_.keep_better(best_, sum_.best_individual(sources_));
  }

  /// Each onlooker bee picks a source by roulette on its fitness. An infeasible source has the
  /// greatest cost of any source, plus its violation.
  std::vector<Member> onlookers(Random random) const {
    Eigen::ArrayXd costs(sources_.size());
    for (Index i = 0; i < costs.size(); ++i) costs[i] = sum_.cost(sources_, i);
    const double greatest = costs.maxCoeff();
    costs = (sources_.violation > 0).select(greatest + sources_.violation.cast<double>(), costs);
    Roulette roulette;
    roulette.set_weights((costs >= 0).select(1 / (1 + costs), 1 - costs).cast<float>());
    std::vector<Member> bees(sources_.size());
    for (Member& bee : bees) bee = static_cast<Member>(roulette.spin(random));
    return bees;
  }

  Population sources_;
  Population trials_;
  WeightedSum sum_;
  Population best_;  ///< Kept apart, since a scout may abandon it.
  double limit_;
  std::vector<int> failures_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "abc",
          .source = "Karaboga and Basturk 2008: an artificial bee colony, on a weighted sum",
          .parameters = WeightedSum::parameters({kLimit}),
          .start = start_as<Abc>};
}

}  // namespace pathfront::abc
