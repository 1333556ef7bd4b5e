#include <gmock/gmock.h>

#include <array>
#include <cmath>

#include "algorithms/moves/ants.h"
#include "algorithms/moves/inferior.h"
#include "algorithms/moves/q_learning.h"
#include "algorithms/moves/quantum.h"
#include "algorithms/moves/region_mutation.h"
#include "algorithms/moves/stretch.h"
#include "algorithms/moves/swarm.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

using testing::FloatNear;
using testing::Pointwise;

Eigen::ArrayXf array_of(std::initializer_list<float> values) { return columns_of({values}); }

void expect_values(const Eigen::ArrayXf& actual, const std::vector<float>& expected) {
  EXPECT_THAT(std::vector(actual.data(), actual.data() + actual.size()),
              Pointwise(FloatNear(1e-5F), expected));
}

/// Enough for a mean to lie within a hundredth of the range of its numbers.
constexpr Index kCrowd = 10000;

/// Two genes, each from 0 to 1.
TextbookEngine unit_square() { return TextbookEngine(zdt1(2)); }

TEST(Ants, PheromoneEvaporatesAndGrowsWhereTheExternalSetIsSparse) {
  // Scaled, the set is (0, 1), (0.3, 0.6) and (1, 0): its gaps are 0.5 and sqrt(0.85).
  const Population ants = population_of(columns_of({{100, 0}, {0, 10}, {50, 9}, {30, 6}}));
  Archive external_set(4);
  external_set.add(ants, least_crowded);
  Eigen::ArrayXf pheromone = array_of({1, 2, 3, 4});
  update_pheromone(pheromone, 0.7F, ants, external_set);
  expect_values(pheromone, {0.7F + 0.921954F, 1.4F + 0.5F, 2.1F, 2.8F + 0.5F});
}

TEST(Ants, WeightsFollowPheromoneOverDistance) {
  // 1 / 1, 4 / 8 and 16 / 64.
  const Guidance guidance{.pheromone_weight = 2, .nearness_weight = 3};
  expect_values(guidance.weights(array_of({1, 2, 4}), array_of({1, 2, 4}), 3), {1, 0.5F, 0.25F});
  expect_values(guidance.weights(array_of({9, 1, 1}), array_of({0, 0, 1}), 0), {0, 1, 0});
}

TEST(Ants, ChooseOthersByTheRoulette) {
  TextbookEngine engine = unit_square();
  const Columns ants = columns_of({{0, 0}, {0.3F, 0.4F}, {0, 1}});
  std::array<int, 4> counts{};
  for (int round = 0; round < 4000; ++round) {
    ++counts[1 + choose_guides(engine, ants, array_of({9, 1, 6}), {.rate = 0.5})[0]];
  }
  // Half follow nobody. For the others, 1 / 0.5 stands against 6 / 1.
  EXPECT_NEAR(counts[0], 2000, 100);
  EXPECT_EQ(counts[1], 0);
  EXPECT_NEAR(counts[2], 500, 70);
  EXPECT_NEAR(counts[3], 1500, 100);
}

TEST(Stretch, FallsOffSmoothlyAndStopsAtTheEnds) {
  Eigen::ArrayXf genes = Eigen::ArrayXf::Zero(12);
  shift_stretch(genes, 1, 4, array_of({32, -64}));
  expect_values(genes, {27, -54, 32, -64, 27, -54, 16, -32, 5, -10, 0, 0});
}

TEST(Swarm, SpeedIsLimitedAndReversedAtABound) {
  const SearchSpace space = box_space(array_of({0, 0, 0}), array_of({10, 10, 10}), 1, 0);
  Eigen::ArrayXf genes = array_of({1, 9, 2});
  Eigen::ArrayXf velocity = array_of({8, 3, -7});
  advance(genes, velocity, space, 0.5F);
  expect_values(genes, {6, 10, 0});
  expect_values(velocity, {5, -3, 5});
}

TEST(Swarm, VelocityIsInertiaPlusTwoRandomPulls) {
  TextbookEngine engine = unit_square();
  Swarm swarm(engine.score(Columns::Constant(2, kCrowd, 0.5F)));
  swarm.velocities = 0.1F;
  swarm.bests.genes.row(0) = 0.7F;
  swarm.fly(engine, {.inertia = 0.5F, .cognitive = 1, .social = 2}, columns_of({{0.5F, 0.4F}}),
            std::vector<Member>(kCrowd, 0));
  // 0.05 + 0.2 U and 0.05 - 0.2 U.
  EXPECT_NEAR(swarm.velocities.row(0).mean(), 0.15, 0.002);
  EXPECT_NEAR(swarm.velocities.row(1).mean(), -0.05, 0.002);
  EXPECT_TRUE(swarm.particles.genes.isApprox(0.5F + swarm.velocities));
}

TEST(Swarm, InertiaIsDampedOverTheRun) {
  const PullSchedule schedule({});
  EXPECT_FLOAT_EQ(schedule.at(0).inertia, 1);
  EXPECT_FLOAT_EQ(schedule.at(2.0 / 500).inertia, 0.9604F);
}

TEST(Swarm, ABestYieldsToDominanceOrToACoin) {
  const Population all =
      population_of(columns_of({{1, 1}, {2, 2}, {0, 3}, {0, 0}}), std::array{0.F, 0.F, 0.F, 1.F});
  Random random({.seed = 1});
  const auto wins = [&](Index rival, Index holder) {
    int count = 0;
    for (int i = 0; i < 1000; ++i) count += wins_or_tosses(all, rival, all, holder, random) ? 1 : 0;
    return count;
  };
  EXPECT_EQ(wins(0, 1), 1000);
  EXPECT_EQ(wins(1, 0), 0);
  EXPECT_EQ(wins(3, 1), 0);
  EXPECT_NEAR(wins(2, 0), 500, 50);
}

TEST(RegionMutation, GainFallsAsTheRepositorySpreads) {
  EXPECT_NEAR(mutation_gain(5, 5), 0.761594, 1e-6);
  EXPECT_NEAR(mutation_gain(5, 50), 0.099668, 1e-6);
}

TEST(RegionMutation, OnePointStepsInProportionToTheBest) {
  Random random({.seed = 1});
  Columns genes = Columns::Zero(4, kCrowd);
  const Eigen::ArrayXf best = array_of({10, -40, 1, 1});
  for (Index i = 0; i < kCrowd; ++i) mutate_one_point(genes.col(i), best, 2, 0.1F, random);
  EXPECT_TRUE(((genes != 0).colwise().count() == 2).all());
  // Deviations of 1 and 4, each in half of the mutants.
  EXPECT_NEAR(genes.row(0).square().mean(), 0.5, 0.04);
  EXPECT_NEAR(genes.row(1).square().mean(), 8, 0.6);
}

TEST(QuantumLeap, IsCentredBetweenTheTwoBests) {
  Dice dice({.seed = 1}, 0, kCrowd);
  const auto all = [](float value) -> Eigen::ArrayXf {
    return Eigen::ArrayXf::Constant(kCrowd, value);
  };
  Eigen::ArrayXf genes = all(1);
  quantum_leap(genes, all(2), all(8), all(5), 0.5F, dice);
  // The attractor has variance 6^2 / 12, and a leap of 0.5 * 4 * ln(1 / U) has 2 * 2^2.
  EXPECT_NEAR(genes.mean(), 5, 0.1);
  EXPECT_NEAR((genes - 5).square().mean(), 3 + 8, 0.6);
}

TEST(QAgent, UpdatesByTheBellmanRule) {
  QAgent agent(4, 3, 0.5F, 0);
  agent.learn(1, 2, 1, 0, 0.9F);
  EXPECT_FLOAT_EQ(agent.value(1, 2), 0.9F);
  agent.learn(0, 1, -1, 1, 0.5F);  // 0.5 * (-1 + 0.5 * 0.9)
  EXPECT_FLOAT_EQ(agent.value(0, 1), -0.275F);
  agent.learn(1, 2, 1, 1, 0.1F);  // 0.9 * 0.9 + 0.1 * (1 + 0.5 * 0.9)
  EXPECT_FLOAT_EQ(agent.value(1, 2), 0.955F);
}

TEST(QAgent, SharesTiesAndSometimesTriesTheRest) {
  QAgent agent(1, 3, 0.5F, 0.3F);
  agent.learn(0, 1, -1, 0, 1);
  Random random({.seed = 1});
  std::array<int, 3> counts{};
  for (int i = 0; i < 10000; ++i) ++counts[agent.choose(0, random)];
  EXPECT_NEAR(counts[0], 4500, 150);
  EXPECT_NEAR(counts[1], 1000, 100);
}

TEST(QAgent, RateFallsAlongACosine) {
  EXPECT_FLOAT_EQ(learning_rate(0.9, 0.1, 0), 0.9F);
  EXPECT_FLOAT_EQ(learning_rate(0.9, 0.1, 1.0 / 3), 0.7F);
  EXPECT_FLOAT_EQ(learning_rate(0.9, 0.1, 1), 0.1F);
}

TEST(Inferior, HasFourStates) {
  const Eigen::ArrayXf dominant = array_of({0, 4});
  EXPECT_EQ(inferior_state(dominant, array_of({5, 5.5F, 7})), 0);  // 5 / 3 and 2 / 1
  EXPECT_EQ(inferior_state(dominant, array_of({5, 6, 15})), 1);    // 5 / 11 and 2 / 1
  EXPECT_EQ(inferior_state(dominant, array_of({5, 6.5F, 7})), 2);  // 5 / 3 and 1 / 2
  EXPECT_EQ(inferior_state(dominant, array_of({5, 9})), 3);        // 5 / 5 and 1 / 1
}

TEST(Inferior, RandomExplorationWrapsAround) {
  TextbookEngine engine = unit_square();
  Columns genes = Columns::Constant(2, kCrowd, 0.9F);
  explore_at_random(engine, genes);
  EXPECT_NEAR(genes.mean(), 0.5, 0.01);
}

TEST(Inferior, SwingsByAShareOfTheRoomAbove) {
  TextbookEngine engine = unit_square();
  Columns genes = Columns::Constant(2, kCrowd, 0.6F);
  swing_at_random(engine, genes, 0.25F);
  EXPECT_NEAR(genes.minCoeff(), 0.5, 1e-3);
  EXPECT_NEAR(genes.maxCoeff(), 0.7, 1e-3);
}

TEST(Inferior, FollowsTheLineToTheDominantMean) {
  TextbookEngine engine = unit_square();
  Columns genes = Columns::Zero(2, kCrowd);
  follow_the_mean(engine, genes, columns_of({{0.2F, 1}, {0.6F, 0.6F}}));
  EXPECT_TRUE(genes.row(1).isApprox(2 * genes.row(0)));
  EXPECT_NEAR(genes.row(0).mean(), 0.2, 0.005);
}

TEST(Inferior, LeapsOnlyAsFarAsItIsSpread) {
  TextbookEngine engine = unit_square();
  Columns genes = Columns::Constant(2, kCrowd, 0.25F);
  explore_near(engine, genes, columns_of({{0.5F, 0.5F}}), 1);
  EXPECT_NEAR(genes.minCoeff(), 0.25, 1e-3);
  EXPECT_NEAR(genes.maxCoeff(), 0.5, 1e-3);
}

}  // namespace
}  // namespace pathfront::test
