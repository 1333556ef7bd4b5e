#include "kernels/reference/reference_engine.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/reference/scorer.h"

namespace pathfront::reference {
namespace {

/// A fifth and a sixth uniform number, from the bits that `to_uniform` leaves over in two words.
double spare_uniform(std::uint32_t high, std::uint32_t low) {
  constexpr std::uint32_t kValues = 1U << kSpareBits;
  return ((high % kValues) * kValues + low % kValues + 0.5) / (kValues * kValues);
}

void draw_genes(const SearchSpace& space, const Batch& batch, Index individual) {
  for (Index gene = 0; gene < space.genes(); ++gene) {
    const RandomBlock words = random_block(batch.draw, individual, space.amplitudes[gene]);
    double value = space.middle[gene];
    for (int wave = 0; wave < SearchSpace::kWaves; ++wave) {
      value += (2.0 * to_uniform(words[wave]) - 1) * space.waves(gene, wave);
    }
    batch.population->genes(gene, individual) =
        std::clamp(static_cast<float>(value), space.lower[gene], space.upper[gene]);
  }
}

/// Simulated binary crossover (Deb and Agrawal 1995).
double simulated_binary(double near, double far, double u, double index) {
  const double spread = std::pow(u <= 0.5 ? 2 * u : 1 / (2 - 2 * u), 1 / (index + 1));
  return (near + far) / 2 + spread * (near - far) / 2;
}

/// The step of polynomial mutation (Deb and Goyal 1996), as a fraction of the gene's range. `place`
/// is where the gene lies in that range, from 0 to 1.
double mutation_step(const Variation& variation, double place, double u) {
  const double power = variation.mutation_index + 1;
  const double bounded = variation.repair == Repair::kClamp ? 1 : 0;
  if (u <= 0.5) {
    return std::pow(2 * u + bounded * (1 - 2 * u) * std::pow(1 - place, power), 1 / power) - 1;
  }
  return 1 - std::pow(2 - 2 * u + bounded * (2 * u - 1) * std::pow(place, power), 1 / power);
}

void breed_genes(const SearchSpace& space, const Batch& batch, Index child) {
  const Variation& variation = batch.variation;
  const RandomBlock whole = random_block(batch.draw, child, kWholeIndividual);
  const bool crossed = to_uniform(whole[0]) < variation.crossover_rate;
  const auto forced = static_cast<Index>(std::uint64_t{whole[1]} * space.genes() >> 32);

  for (Index gene = 0; gene < space.genes(); ++gene) {
    const auto parent = [&](int which) -> double {
      return (*batch.parents)(gene, (*batch.matings)(which, child));
    };
    const RandomBlock words = random_block(batch.draw, child, static_cast<int>(gene));
    const bool takes_part = to_uniform(words[0]) < variation.gene_rate;
    double value = parent(0);
    if (crossed && variation.crossover == Crossover::kSimulated && takes_part) {
      const int near = spare_uniform(words[0], words[1]) < variation.exchange_rate ? 1 : 0;
      value = simulated_binary(parent(near), parent(1 - near), to_uniform(words[1]),
                               variation.crossover_index);
    } else if (crossed && variation.crossover == Crossover::kDifferential &&
               (takes_part || gene == forced)) {
      value = parent(1) + variation.scale * (parent(2) - parent(3));
    }

    const double low = space.lower[gene];
    const double high = space.upper[gene];
    if (variation.repair == Repair::kClamp) value = std::clamp(value, low, high);
    if (to_uniform(words[2]) < variation.mutation_rate && high > low) {
      const double place = std::clamp((value - low) / (high - low), 0.0, 1.0);
      value += (high - low) * mutation_step(variation, place, to_uniform(words[3]));
    }
    if (variation.repair == Repair::kRedraw && (value < low || value > high)) {
      value = low + (high - low) * spare_uniform(words[2], words[3]);
    }
    batch.population->genes(gene, child) = static_cast<float>(std::clamp(value, low, high));
  }
}

}  // namespace

void make_genes(const SearchSpace& space, const Batch& batch, Index individual) {
  if (batch.origin == Batch::Origin::kDrawn) draw_genes(space, batch, individual);
  if (batch.origin == Batch::Origin::kBred) breed_genes(space, batch, individual);
}

}  // namespace pathfront::reference

namespace pathfront {
namespace {

class ReferenceEngine final : public Engine {
 public:
  ReferenceEngine(const Problem& problem, const EngineOptions& options)
      : Engine(search_space(problem), options.seed, options.flight),
        scorer_(problem),
        genes_(problem.genes()) {}

  const Problem* problem() const override { return &scorer_.problem(); }
  std::string name() const override { return "reference"; }
  std::string hardware() const override { return "scalar doubles"; }

 private:
  void run(const Batch& batch) override {
    Population& population = *batch.population;
    for (Index i = 0; i < batch.count; ++i) {
      reference::make_genes(space(), batch, i);
      std::copy_n(&population.genes(0, i), genes_.size(), genes_.begin());
      const reference::Score& score = scorer_.score_terms(genes_);
      std::ranges::copy(score.objectives, &population.objectives(0, i));
      std::ranges::copy(score.violations, &population.violations(0, i));
      population.violation[i] = static_cast<float>(score.violation);
      if (batch.failures != nullptr) std::ranges::copy(score.failures, &(*batch.failures)(0, i));
    }
  }

  reference::Scorer scorer_;
  std::vector<double> genes_;
};

}  // namespace

std::unique_ptr<Engine> make_reference_engine(const Problem& problem,
                                              const EngineOptions& options) {
  return std::make_unique<ReferenceEngine>(problem, options);
}

}  // namespace pathfront
