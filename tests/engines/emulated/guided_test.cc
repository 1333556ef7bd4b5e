// What a generation of `guided` costs the bus, how it shares launches and spreads over devices, and
// what it does when a device is too small.

#include <gtest/gtest.h>

#include <thread>

#include "algorithms/driver.h"
#include "algorithms/registry.h"
#include "kernels/launch_group.h"
#include "tests/engines/suite/engine_suite.h"
#include "tests/simulator/simulator.h"

namespace pathfront::test {
namespace {

class GuidedOnDevice : public testing::Test {
 protected:
  void SetUp() override { simulator::reset(); }
  void TearDown() override {
    search_.reset();
    engine_.reset();
    simulator::reset();
  }

  static Problem risky_problem(int points = 4) {
    Problem problem = level_problem();
    problem.points = points;
    problem.objectives.push_back({"risk", {{Term::kTerrainRisk}}});
    problem.limits.clearance = 15;
    return problem;
  }
  static Population search(Engine& engine, Index population) {
    const SearchResult result =
        run_search(engine, algorithm_named("guided"), {population, {{"reads_map", 0}}},
                   {.evaluations = 5 * population + 2});  // Fewer children than devices, at last.
    EXPECT_EQ(result.failure, "");
    EXPECT_TRUE(engine.genes_on_device());
    return result.best;
  }
  static void expect_same(const Population& a, const Population& b) {
    ASSERT_EQ(a.size(), b.size());
    EXPECT_TRUE((a.genes == b.genes).all());
    EXPECT_TRUE((a.objectives == b.objectives).all());
  }

  void start(Index population) {
    engine_ = make_engine(risky_problem(), {.backend = Backend::kCuda});
    search_ = algorithm_named("guided").start(*engine_, {population, {{"reads_map", 0}}});
  }
  void step() {
    engine_->reclaim_slots([this](StateVisitor& visitor) { search_->visit(visitor); });
    search_->step(*engine_, {engine_->evaluations(), 100'000, 0.1});
  }

  std::unique_ptr<Engine> engine_;
  std::unique_ptr<Algorithm> search_;
};

TEST_F(GuidedOnDevice, AChildCostsTheBusAtMost64Bytes) {
  constexpr Index kPopulation = 100;
  constexpr Index kGenerations = 4;
  start(kPopulation);
  step();
  const simulator::Counters before = simulator::counters();
  const EngineUsage usage = engine_->usage();
  for (Index i = 0; i < kGenerations; ++i) step();

  const simulator::Counters after = simulator::counters();
  const std::int64_t up = after.bytes_to_device - before.bytes_to_device;
  const std::int64_t down = after.bytes_from_device - before.bytes_from_device;
  EXPECT_LE(up + down, 64 * kPopulation * kGenerations);
  EXPECT_EQ(engine_->usage().bytes_to_device - usage.bytes_to_device, up);
  EXPECT_EQ(engine_->usage().bytes_from_device - usage.bytes_from_device, down);
  EXPECT_EQ(engine_->usage().launches - usage.launches, after.launches - before.launches);
  EXPECT_TRUE(engine_->genes_on_device());
}

TEST_F(GuidedOnDevice, ScreeningsShareLaunchesAndEndAsTheyDoAlone) {
  constexpr int kRuns = 4;
  const auto run = [](int i, LaunchGroup* group) {
    const Index population = 40 + 3 * i;
    const EngineOptions options{.backend = Backend::kCuda, .batch = population, .group = group};
    return search(*make_engine(risky_problem(2 + i), options), population);
  };
  LaunchGroup group(kRuns);
  std::array<std::optional<LaunchGroup::Turn>, kRuns> turns;  // So that none begins alone.
  for (auto& turn : turns) turn.emplace(group);
  std::array<Population, kRuns> gathered;
  {
    std::array<std::jthread, kRuns> threads;
    for (int i = 0; i < kRuns; ++i) {
      threads[i] = std::jthread([&, i] {
        gathered[i] = run(i, &group);
        turns[i].reset();
      });
    }
  }
  const std::int64_t together = simulator::counters().kernels["claiming_kernel"].launches;
  for (int i = 0; i < kRuns; ++i) expect_same(gathered[i], run(i, nullptr));
  EXPECT_LT(together, simulator::counters().kernels["claiming_kernel"].launches - together);
}

TEST_F(GuidedOnDevice, EndsAlikeOnAnyNumberOfDevices) {
  constexpr Index kPopulation = 61;
  simulator::machine().devices = 4;
  const Population alone =
      search(*make_engine(risky_problem(), {.backend = Backend::kCuda}), kPopulation);
  for (const std::vector<int>& further : {std::vector{3}, {1, 2, 3}}) {
    simulator::counters() = {};
    const auto engine = make_engine(
        risky_problem(), {.backend = Backend::kCuda, .chunk = 16, .further_devices = further});
    expect_same(search(*engine, kPopulation), alone);
    EXPECT_EQ(simulator::counters().launches_by_device.size(), 1 + further.size());
    EXPECT_EQ(engine->usage().launches, simulator::counters().launches);
    EXPECT_TRUE(engine->hardware().ends_with("device 3 of 4"));
  }
}

TEST_F(GuidedOnDevice, GoesOnWithoutAFurtherDeviceThatItCannotUse) {
  simulator::machine().busy_device = 1;
  const auto engine =
      make_engine(risky_problem(), {.backend = Backend::kCuda, .further_devices = {1}});
  expect_same(search(*engine, 40),
              search(*make_engine(risky_problem(), {.backend = Backend::kCuda}), 40));
  EXPECT_TRUE(engine->hardware().ends_with("device 0 of 2"));
}

TEST_F(GuidedOnDevice, GoesOnFromTheHostIfAScreeningDoesNotFit) {
  for (std::int64_t memory = 36'000; !engine_ || engine_->genes_on_device(); memory -= 3'000) {
    TearDown();
    start(40);
    simulator::machine().memory = memory;
    step();
  }
  const Population best = engine_->fetch(search_->best());
  ASSERT_GT(best.size(), 0);
  EXPECT_TRUE((engine_->score(best.genes).objectives == best.objectives).all());
}

}  // namespace
}  // namespace pathfront::test
