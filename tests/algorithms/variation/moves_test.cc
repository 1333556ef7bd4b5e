#include <gmock/gmock.h>

#include <array>

#include "algorithms/variation/q_learning.h"
#include "algorithms/variation/swarm.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

TEST(Swarm, InertiaIsDampedOverTheBudget) {
  const PsoSchedule schedule({});
  EXPECT_FLOAT_EQ(schedule.at(0).inertia, 1);
  EXPECT_FLOAT_EQ(schedule.at(2.0 / 500).inertia, 0.9604F);
}

TEST(Swarm, ABestYieldsToDominanceOrToACoin) {
  const Population all =
      population_of(columns_of({{1, 1}, {2, 2}, {0, 3}, {0, 0}}), std::array{0.F, 0.F, 0.F, 1.F});
  Random random({.seed = 1});
  const auto wins = [&](Index rival, Index holder) {
    int count = 0;
    for (int i = 0; i < 1000; ++i)
      count += replaces_incumbent(all, rival, all, holder, random) ? 1 : 0;
    return count;
  };
  EXPECT_EQ(wins(0, 1), 1000);
  EXPECT_EQ(wins(1, 0), 0);
  EXPECT_EQ(wins(3, 1), 0);
  EXPECT_NEAR(wins(2, 0), 500, 50);
}

TEST(Swarm, AnUnscoredCandidateWinsNoCoinToss) {
  const Population all =
      population_of(columns_of({{1, 1}, {0, 0}}), std::array{1.F, Engine::kUnscored});
  const Dominance never = [](const Population&, Index, const Population&, Index) { return false; };
  Random random({.seed = 1});
  for (int i = 0; i < 50; ++i) EXPECT_FALSE(replaces_incumbent(all, 1, all, 0, random, never));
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

}  // namespace

}  // namespace pathfront::test
