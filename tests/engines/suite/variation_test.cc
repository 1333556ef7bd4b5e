// Drawing and breeding.

#include "tests/engines/suite/engine_suite.h"
#include "tests/support/property.h"

namespace pathfront::test {
namespace {

std::unique_ptr<Engine> reference_twin(const Problem& problem, std::uint64_t seed) {
  return make_engine(problem, {.backend = Backend::kReference, .seed = seed, .flight = 3});
}

Matings random_matings(Random& random, Crossover crossover, Index children, Index parents) {
  Matings matings(parents_of(crossover), children);
  for (Member& parent : matings.reshaped()) parent = static_cast<Member>(random.below(parents));
  return matings;
}

/// The greatest difference between genes, as a share of their range.
float gap_between(const Columns& one, const Columns& other, const SearchSpace& space) {
  return ((one - other).abs().colwise() / (space.upper - space.lower))
      .maxCoeff<Eigen::PropagateNaN>();
}

TEST_P(EngineSuite, DrawsTheSameBitsAsTheHost) {
  // With a range of 0 to 2, a gene is an exact function of its random word.
  Problem problem = level_problem();
  problem.terrain = std::make_shared<Terrain>(2, 2, 2, 2, std::vector<float>(4));
  problem.altitude = {0, 2};
  problem.points = 5;
  const std::uint64_t seed = 0x0123456789ABCDEF;
  const auto engine = engine_for(problem, seed);
  for (std::uint32_t number = 0; number < 2; ++number) {
    const Population drawn = engine->draw(40);
    for (int individual = 0; individual < drawn.size(); ++individual) {
      for (int gene = 0; gene < problem.genes(); ++gene) {
        const RandomBlock words = random_block({seed, 3, number}, individual, gene);
        ASSERT_EQ(drawn.genes(gene, individual), 2 * to_uniform(words[0]));
      }
    }
  }
}

TEST_P(EngineSuite, DrawsAndBreedsLikeTheReference) {
  for_all(60, [](Random& random, int size) {
    Problem problem = level_problem();
    problem.points = 1 + size / 4;
    const Variation variation{.crossover = static_cast<Crossover>(random.below(3)),
                              .crossover_rate = random.chance(0.5) ? 1 : random.uniform(),
                              .gene_rate = random.uniform(),
                              .exchange_rate = random.uniform(),
                              .crossover_index = random.uniform(0, 30),
                              .scale = random.uniform(),
                              .mutation_rate = random.chance(0.2) ? 0 : random.uniform(),
                              .mutation_index = random.uniform(0, 30),
                              .repair = static_cast<Repair>(random.below(2))};
    const std::uint64_t seed = random.word();
    const auto engine = engine_for(problem, seed);
    const auto twin = reference_twin(problem, seed);
    const Population parents = engine->draw(6);
    EXPECT_LT(gap_between(parents.genes, twin->draw(6).genes, twin->space()), 1e-6);

    const Matings matings = random_matings(random, variation.crossover, 8, parents.size());
    const Population children = engine->breed(parents.genes, matings, variation);
    const Population expected = twin->breed(parents.genes, matings, variation);
    EXPECT_LT(gap_between(children.genes, expected.genes, twin->space()), 2e-5);
    EXPECT_TRUE(children.objectives.isApprox(expected.objectives, 1e-4F));
  });
}

TEST_P(EngineSuite, DifferentialEvolutionAddsAScaledDifference) {
  const Columns parents{{1, 10, 30, 20}, {2, 20, 90, 10}, {3, 90, 50, 10}};
  Variation variation{.crossover = Crossover::kDifferential, .gene_rate = 1, .scale = 0.5F};
  const auto engine = engine_for(level_problem());
  const Matings mating = Eigen::Array4i(0, 1, 2, 3);
  const Eigen::Array3f mutant(15, 60, 100);  // 110 is clamped.
  EXPECT_TRUE((engine->breed(parents, mating, variation).genes == mutant).all());
  variation.gene_rate = 0;
  EXPECT_EQ((engine->breed(parents, mating, variation).genes == mutant).count(), 1);
}

TEST_P(EngineSuite, CrossoverAndMutationHaveTheirPublishedSpreads) {
  Problem problem = level_problem();
  problem.points = 50;
  Columns parents(150, 2);
  parents.col(0) = 50;
  parents.col(1) = 52;
  const auto engine = engine_for(problem);
  // SBX: P(spread < b) = b^(index + 1) / 2, so 1/16 of the genes land within 0.5 of the middle.
  const Variation crossing{.gene_rate = 1, .crossover_index = 2};
  const Columns crossed =
      engine->breed(parents, Eigen::Array2i(0, 1).replicate(1, 60), crossing).genes;
  EXPECT_NEAR(((crossed - 51).abs() < 0.5F).cast<float>().mean(), 1.0 / 16, 0.01);
  EXPECT_NEAR((crossed < 51).cast<float>().mean(), 0.5, 0.02);
  // Polynomial mutation: the mean step is 1 / (index + 2) of the range.
  const Variation mutating{
      .crossover = Crossover::kNone, .mutation_rate = 0.5F, .mutation_index = 18};
  const Columns mutated = engine->breed(parents, Matings::Zero(1, 60), mutating).genes;
  EXPECT_NEAR((mutated - 50).abs().mean(), 0.5 * 100 / 20, 0.15);
}

}  // namespace
}  // namespace pathfront::test
