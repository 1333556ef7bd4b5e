// Zhang and Li 2007: MOEA/D: A multiobjective evolutionary algorithm based on decomposition. IEEE
// Transactions on Evolutionary Computation 11(6), 712-731.
//
// C-MOEA/D differs only in its `DecompositionRules`. Jain and Deb 2014: An evolutionary
// many-objective optimization algorithm using reference-point based nondominated sorting approach,
// part II. The same journal, 18(4), 602-622.

#include "algorithms/baselines/moead.h"

#include "algorithms/selection/decomposition.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::moead {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kFeasibleIdeal{
    "feasible_ideal", 0, 0, 1, "1 takes the ideal point from feasible individuals alone", true};
constexpr Parameter kPlainPbi{
    "pbi", 0, 0, 1, "1 scalarises by penalty-based boundary intersection, 0 by Tchebycheff value",
    true};
constexpr Parameter kConstrainedPbi{kPlainPbi.name, 1, 0, 1, kPlainPbi.help, true};

Scalarising scalarising_of(double pbi) {
  return pbi != 0 ? Scalarising::kBoundaryIntersection : Scalarising::kTchebycheff;
}

/// A child replaces every neighbour that is no better.
DecompositionRules plain_rules(const Settings& settings) {
  const Index neighbours = neighbours_for(settings);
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

template <DecompositionRules (*kRules)(const Settings&)>
class Moead final : public Algorithm {
 public:
  Moead(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        subproblems_(engine.draw(settings.population),
                     even_directions(engine.space().objectives, settings.population),
                     kRules(settings)),
        batches_(engine, settings) {}

  void step(Engine& engine, const Progress& /*progress*/) override {
    Random random = engine.random();
    batches_.for_each(engine, random, [&](std::span<const Member> batch) {
      const Matings& matings = subproblems_.mate(batch, random);
      engine.breed(subproblems_.population().genes, matings, variation_, children_);
      subproblems_.update(children_, random);
    });
  }

  Population best() const override { return subproblems_.population(); }
  void visit(StateVisitor& visitor) override { visitor(subproblems_); }

 private:
  Variation variation_;
  Decomposition subproblems_;
  Batches batches_;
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
