// PPS-MOEA/D. Fan, Li, Cai, Li, Wei, Zhang, Deb and Goodman 2019: Push and pull search for solving
// constrained multi-objective optimization problems. Swarm and Evolutionary Computation 44,
// 665-679.
//
// MOEA/D with differential evolution. It first ignores the limits, so that the population can cross
// infeasible regions, and then tightens them step by step.

#include "algorithms/baselines/pps.h"

#include <algorithm>
#include <cmath>

#include "algorithms/baselines/moead.h"
#include "algorithms/selection/archive.h"
#include "algorithms/selection/decomposition.h"
#include "algorithms/variation/genetic.h"

namespace pathfront::pps {
namespace {

constexpr GeneticParameters kGenetic;
constexpr Parameter kScale{"scale", 0.5, 0, 2, "DE: the weight of the difference"};
constexpr Parameter kStallGenerations{
    "stall_generations",
    20,
    1,
    1e6,
    "generations over which the ideal and nadir points must stand still to end the push",
    true};
constexpr Parameter kStallTolerance{"stall_tolerance", 1e-3, 0, 1,
                                    "relative change up to which they count as standing still"};
constexpr Parameter kRelaxedShare{"relaxed_share", 0.8, 0, 1,
                                  "fraction of the budget after which no violation is tolerated"};
constexpr Parameter kFeasibleShare{
    "feasible_share", 0.95, 0, 1,
    "alpha: while less of the population is feasible, epsilon shrinks by tau"};
constexpr Parameter kTau{"tau", 0.1, 0, 1, "fraction of epsilon that such a generation takes off"};
constexpr Parameter kExponent{"exponent", 2, 0, 100,
                              "cp: otherwise epsilon follows this power of the relaxed share left"};

DecompositionRules rules_of(const Settings& settings) {
  constexpr Index kPublishedPopulation = 300;
  const Index neighbours = moead::neighbours_for(settings);
  return {.neighbours = neighbours,
          .local_rate = settings[moead::kLocalRate],
          .replacements = static_cast<Index>(settings[moead::kReplacements]),
          .comparisons = std::max(neighbours, kPublishedPopulation),
          .ties_replace = true,
          .scaled = settings[moead::kScaled] != 0};
}

class Pps final : public Algorithm {
 public:
  Pps(Engine& engine, const Settings& settings)
      : variation_(kGenetic.variation(settings, engine.space())),
        subproblems_(engine.draw(settings.population),
                     even_directions(engine.space().objectives, settings.population),
                     rules_of(settings)),
        batches_(engine, settings),
        schedule_(settings),
        archive_(settings.population) {
    variation_.crossover = Crossover::kDifferential;
    variation_.gene_rate = 1;
    variation_.scale = static_cast<float>(settings[kScale]);
    archive_.add(subproblems_.population(), least_crowded);
  }

  void step(Engine& engine, const Progress& progress) override {
    subproblems_.set_epsilon(schedule_.next(subproblems_.population(), progress.share));
    Random random = engine.random();
    batches_.for_each(engine, random, [&](std::span<const Member> batch) {
      // A child is its subproblem's member, plus a multiple of the difference of two parents.
      matings_.resize(parents_of(Crossover::kDifferential), std::ssize(batch));
      matings_.topRows<2>() = Matings::Map(batch.data(), 1, matings_.cols()).replicate<2, 1>();
      matings_.bottomRows<2>() = subproblems_.mate(batch, random);
      engine.breed(subproblems_.population().genes, matings_, variation_, children_);
      subproblems_.update(children_, random);
    });
    archive_.add(subproblems_.population(), least_crowded);
  }

  Population best() const override { return archive_.members(); }
  Population current_population() const override { return subproblems_.population(); }
  void visit(StateVisitor& visitor) override { visitor(subproblems_, schedule_, archive_); }

 private:
  Variation variation_;
  Decomposition subproblems_;
  moead::Batches batches_;
  EpsilonSchedule schedule_;
  Archive archive_;
  Matings matings_;
  Population children_;
};

}  // namespace

EpsilonSchedule::EpsilonSchedule(const Settings& settings)
    : settings_(settings), stagnation_(static_cast<Index>(settings[kStallGenerations])) {}

bool EpsilonSchedule::stands_still(const Population& population) {
  constexpr float kLeastMagnitude = 1e-6F;
  Eigen::ArrayXf corners(2 * population.objectives.rows());
  corners << population.objectives.rowwise().minCoeff(), population.objectives.rowwise().maxCoeff();
  const auto tolerance = static_cast<float>(settings_[kStallTolerance]);
  return stagnation_.stagnated(corners, tolerance * corners.abs().max(kLeastMagnitude));
}

float EpsilonSchedule::next(const Population& population, double share) {
  const double relaxed_share = settings_[kRelaxedShare];
  if (share >= relaxed_share) return 0;
  if (!pulling_) {
    if (!stands_still(population)) return kAny;
    pulling_ = true;
    epsilon_ = first_ = population.violation.maxCoeff();
  }
  if ((population.violation == 0).cast<double>().mean() < settings_[kFeasibleShare]) {
    epsilon_ *= 1 - settings_[kTau];
  } else {
    epsilon_ = first_ * std::pow(1 - share / relaxed_share, settings_[kExponent]);
  }
  return static_cast<float>(epsilon_);
}

AlgorithmInfo info() {
  return {.name = "pps",
          .source = "Fan et al. 2019: MOEA/D that ignores the limits, and then tightens them",
          .least_population = 2,
          .parameters = {kScale, kGenetic.mutation_rate, kGenetic.mutation_index, kStallGenerations,
                         kStallTolerance, kRelaxedShare, kFeasibleShare, kTau, kExponent,
                         moead::kNeighbours, moead::kLocalRate, moead::kReplacements,
                         moead::kScaled, moead::kBatches},
          .start = start_as<Pps>};
}

}  // namespace pathfront::pps
