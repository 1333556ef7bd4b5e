// Holds the scoring kernels to budgets of instructions and memory lines, and prints their counts:
//
//   cuda_emulated_test --gtest_filter='*KernelCounts*' | grep 'a path'
//
// The paths are the children of a short NSGA-II search. A budget is about a tenth above the count,
// which leaves room for other versions of nvcc.

#include <fmt/core.h>

#include <cmath>

#include "algorithms/driver.h"
#include "algorithms/registry.h"
#include "host/scenario/mission.h"
#include "host/scenario/scenario.h"
#include "tests/engines/suite/engine_suite.h"
#include "tests/simulator/simulator.h"
#include "tests/support/files.h"
#include "tests/support/hard_maps.h"

namespace pathfront::test {
namespace {

class KernelCounts : public testing::Test {
 protected:
  struct Counts {
    std::int64_t instructions;
    std::int64_t lines;
  };

  static constexpr Index kPaths = 100;

  void SetUp() override { simulator::reset(); }
  void TearDown() override { simulator::reset(); }

  static Problem problem_of(const ScenarioSource& source) {
    return with_search_slack(load_scenario(source).flights.front().problem);
  }

  static Columns children_of_a_search(const Problem& problem) {
    const auto engine = make_engine(problem, {.backend = Backend::kCpu});
    const Population parents = run_search(*engine, algorithm_named("nsga2"), {.population = kPaths},
                                          {.evaluations = 20 * kPaths})
                                   .best;
    Random random = engine->random();
    Matings matings(2, kPaths);
    for (Member& parent : matings.reshaped())
      parent = static_cast<Member>(random.below(parents.size()));
    const Variation variation{.mutation_rate = 1 / static_cast<float>(problem.genes())};
    return engine->breed(parents.genes, matings, variation).genes;
  }

  /// `shared` is the budget of the kernel for shared launches, which reads its problem from memory.
  static void expect_within(const Problem& problem, Counts alone, Counts shared) {
    const Columns genes = children_of_a_search(problem);
    make_engine(problem, {.backend = Backend::kCuda})->score(genes);
    expect_within("scoring_kernel", alone);
    make_engine(problem, {.backend = Backend::kCuda, .batch = kPaths})->score(genes);
    expect_within("shared_scoring_kernel", shared);
  }

  static void expect_within(const std::string& kernel, Counts budget) {
    const simulator::KernelCounters& all = simulator::counters().kernels.at(kernel);
    const Counts each{all.instructions / kPaths, all.lines / kPaths};
    fmt::print("{:<16} {:<22} {:>6} PTX instructions and {:>5} memory lines a path\n",
               testing::UnitTest::GetInstance()->current_test_info()->name(), kernel,
               each.instructions, each.lines);
    EXPECT_LE(each.instructions, budget.instructions) << kernel;
    EXPECT_LE(each.lines, budget.lines) << kernel;
  }
};

TEST_F(KernelCounts, AawaIsland) {
  if (!data_file("dems/ChrismasTerrain.tif")) GTEST_SKIP() << "needs dems/ChrismasTerrain.tif";
  expect_within(problem_of(find_scenario("aawa-island")), {6050, 910}, {6300, 1200});
}

TEST_F(KernelCounts, AawaMountains) {
  expect_within(problem_of(find_scenario("aawa-mountains")), {3700, 280}, {3850, 540});
}

/// As on the island, a disc is eight nodes across.
TEST_F(KernelCounts, WideDiscs) {
  Problem problem = problem_of(find_scenario("aawa-mountains"));
  problem.limits.clearance = 4 * problem.terrain->cell_x();
  expect_within(problem, {6150, 1220}, {6450, 1540});
}

TEST_F(KernelCounts, Nmopso3) {
  if (!data_file("dems/ChrismasTerrain2.tif")) GTEST_SKIP() << "needs dems/ChrismasTerrain2.tif";
  expect_within(problem_of(find_scenario("nmopso-3")), {2900, 160}, {2950, 305});
}

float rolling_hills(int column, int row) {
  return static_cast<float>(100 * std::sin(column / 7.0) * std::cos(row / 5.0));
}

TEST_F(KernelCounts, RouteOverHills) {
  expect_within(route_over(rolling_hills), {3100, 175}, {3000, 260});
}

/// The bound never binds, so the paths are those above.
TEST_F(KernelCounts, TimeInWind) {
  Problem problem = route_over(rolling_hills);
  problem.constraints = {{.name = "time", .terms = {{Term::kTime}}, .max = 1e9}};
  problem.wind = {.east = 3, .north = -4};
  expect_within(problem, {3650, 210}, {3300, 315});
}

TEST_F(KernelCounts, StHelens) {
  const auto dem = data_file("dems/SainteHelens.dem");
  if (!dem) GTEST_SKIP() << "needs dems/SainteHelens.dem";
  const MissionRequest mission{.dem = *dem,
                               .from = {{46.1404808, -122.1904438}, 80},
                               .to = {{46.2403577, -122.1870304}, 80},
                               .clearance = 50,
                               .ceiling = 1700,
                               .max_climb = 20,
                               .margin = 0};
  expect_within(problem_of(mission_source(mission)), {36000, 2200}, {35500, 2300});
}

TEST_F(KernelCounts, BigTujunga) {
  const auto dem = data_file("dems/bigtujunga.tif");
  if (!dem) GTEST_SKIP() << "needs dems/bigtujunga.tif";
  const MissionRequest mission{.dem = *dem,
                               .from = {{34.2999449, -118.2689124}, 80},
                               .to = {{34.3228358, -118.1420892}, 80},
                               .clearance = 50,
                               .max_height = 120,
                               .max_climb = 30,
                               .margin = 0};
  expect_within(problem_of(mission_source(mission)), {19500, 1050}, {19000, 1220});
}

/// Such a map gets no table of cells, so legs are followed over its nodes, as on the CPU.
TEST_F(KernelCounts, AMapOfOver16MillionCellsIsUploadedOnlyAsItsNodes) {
  constexpr std::size_t kNodes = 4098;
  std::vector<float> heights(kNodes * kNodes);
  heights[50 * kNodes + 50] = 60;
  Problem problem = route_over_a_plain();
  problem.terrain = std::make_shared<Terrain>(kNodes, kNodes, 30, 30, heights);
  problem.points = 1;
  const Columns genes = Eigen::Array3f(2000, 1500, 80);  // The first leg is 20 m over that node.

  const Population scored = make_engine(problem, {.backend = Backend::kCuda})->score(genes);
  const Population expected = make_engine(problem, {.backend = Backend::kReference})->score(genes);
  EXPECT_GT(scored.violation[0], 0);
  EXPECT_TRUE(scored.violation.isApprox(expected.violation, 1e-3F));
  EXPECT_TRUE(scored.objectives.isApprox(expected.objectives, 1e-3F));
  EXPECT_LT(simulator::counters().bytes_to_device, 2 * sizeof(float) * heights.size());
}

}  // namespace
}  // namespace pathfront::test
