// Zhang and Li 2007: MOEA/D: A multiobjective evolutionary algorithm based on decomposition. IEEE
// Transactions on Evolutionary Computation 11(6), 712-731.
//
// C-MOEA/D differs only in its `DecompositionRules`. Jain and Deb 2014: An evolutionary
// many-objective optimization algorithm using reference-point based nondominated sorting approach,
// part II. The same journal, 18(4), 602-622.

#include <algorithm>
#include <numeric>

#include "algorithms/algorithm.h"
#include "algorithms/selection/decomposition.h"
#include "algorithms/selection/keys.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::moead {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kNeighbours{
    "neighbours",
    std::nullopt,
    2,
    1024,
    "size of a neighbourhood; by default a tenth of the population, from 2 to 32",
    true};
constexpr Parameter kFeasibleIdeal{
    "feasible_ideal", 0, 0, 1, "1 takes the ideal point from feasible individuals alone", true};
constexpr Parameter kPlainPbi{
    "pbi", 0, 0, 1, "1 scalarises by penalty-based boundary intersection, 0 by Tchebycheff value",
    true};
constexpr Parameter kConstrainedPbi{kPlainPbi.name, 1, 0, 1, kPlainPbi.help, true};
constexpr Parameter kScaled{
    "scaled", 1, 0, 1, "1 divides each objective by its range, 0 takes it as it is", true};
constexpr Parameter kBatches{
    "batches",
    std::nullopt,
    1,
    1e6,
    "parts in which a generation is bred; by default 1 for a path, and otherwise 10",
    true};
constexpr Parameter kLocalRate{"local_rate", 0.9, 0, 1,
                               "chance of mating within the neighbourhood"};
constexpr Parameter kReplacements{
    "replacements", 2, 1, 1024, "most members that a child replaces", true};

Scalarising scalarising_of(double pbi) {
  return pbi != 0 ? Scalarising::kBoundaryIntersection : Scalarising::kTchebycheff;
}

/// A child replaces every neighbour that is no better.
DecompositionRules plain_rules(const Settings& settings) {
  const auto tenth = static_cast<double>(std::clamp<Index>((settings.population + 9) / 10, 2, 32));
  const auto neighbours = static_cast<Index>(settings.value_or(kNeighbours, tenth));
  return {.neighbours = neighbours,
          .replacements = neighbours,
          .comparisons = neighbours,
          .scalarising = scalarising_of(settings[kPlainPbi]),
          .ties_replace = true,
          .feasible_ideal = settings[kFeasibleIdeal] != 0,
          .scaled = settings[kScaled] != 0};
}

/// A child replaces only a few members, and sometimes mates and competes in the whole population.
DecompositionRules constrained_rules(const Settings& settings) {
  DecompositionRules rules = plain_rules(settings);
  rules.local_rate = settings[kLocalRate];
  rules.replacements = static_cast<Index>(settings[kReplacements]);
  rules.comparisons = settings.population;
  rules.scalarising = scalarising_of(settings[kConstrainedPbi]);
  return rules;
}

/// As published, each child can be a parent of the next, and ten batches come close to that. Paths
/// are bred in one, which a GPU needs.
Index batches_for(const Engine& engine, const Settings& settings) {
  const double usual = engine.problem() != nullptr ? 1 : 10;
  return std::min(static_cast<Index>(settings.value_or(kBatches, usual)), settings.population);
}

template <DecompositionRules (*kRules)(const Settings&)>
class Moead final : public Algorithm {
 public:
  Moead(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        subproblems_(engine.draw(settings.population),
                     even_directions(engine.space().objectives, settings.population),
                     kRules(settings)),
        batches_(batches_for(engine, settings)),
        order_(all_members(settings.population)) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    Random random = engine.random();
    if (batches_ > 1) {
      std::iota(order_.begin(), order_.end(), 0);
      random.shuffle(order_);
    }
    std::span<const Member> left = order_;
    for (Index batches = batches_; batches > 0 && engine.evaluations_left() > 0; --batches) {
      const std::span<const Member> batch = left.first(left.size() / batches);
      left = left.subspan(batch.size());
      const Matings& matings = subproblems_.mate(batch, random);
      engine.breed(subproblems_.population().genes, matings, variation_, children_);
      subproblems_.update(children_, random);
    }
  }

  Population best() const override { return subproblems_.population(); }
  void visit(StateVisitor& visitor) override { visitor(subproblems_); }

 private:
  Variation variation_;
  Decomposition subproblems_;
  Index batches_;
  std::vector<Member> order_;
  Population children_;
};

}  // namespace

AlgorithmInfo info() {
  return {.name = "moead",
          .source = "Zhang and Li 2007: one subproblem for each weight vector",
          .least_population = 2,
          .parameters =
              kGenetic.parameters({kNeighbours, kPlainPbi, kFeasibleIdeal, kScaled, kBatches}),
          .start = start_as<Moead<plain_rules>>};
}

AlgorithmInfo constrained_info() {
  return {.name = "c-moead",
          .source = "Jain and Deb 2014: MOEA/D for constraints, with few replacements",
          .least_population = 2,
          .most_population = 10'000,
          .parameters = kGenetic.parameters({kNeighbours, kConstrainedPbi, kFeasibleIdeal, kScaled,
                                             kBatches, kLocalRate, kReplacements}),
          .start = start_as<Moead<constrained_rules>>};
}

}  // namespace pathfront::moead
