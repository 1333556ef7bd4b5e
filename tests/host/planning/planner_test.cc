#include "host/planning/planner.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "algorithms/registry.h"
#include "host/fleet/track.h"
#include "host/planning/routes.h"
#include "host/planning/settings.h"
#include "kernels/error.h"
#include "kernels/reference/scorer.h"
#include "tests/host/small_scenarios.h"
#include "tests/host/spoiling_engine.h"
#include "tests/support/files.h"

namespace pathfront {
namespace {

using test::kHeadOnScenario;
using test::kHillScenario;
using test::small_scenario;
using test::SpoilingEngine;
using testing::HasSubstr;
using testing::ThrowsMessage;

void expect_sound_front(const Scenario& scenario, const Plan& plan, int flight) {
  const std::vector<Route>& routes = plan.flights[flight].routes;
  ASSERT_FALSE(routes.empty());
  EXPECT_TRUE(std::ranges::is_sorted(routes, {}, &Route::objectives));
  reference::Scorer scorer(scenario.flights[flight].problem);
  for (const Route& route : routes) {
    const reference::Score& score = scorer.score(scenario.to_problem_genes(route.genes));
    EXPECT_TRUE(score.feasible());
    EXPECT_EQ(score.objectives, route.objectives);
    const auto no_worse = [&](const Route& other) {
      return std::ranges::equal(other.objectives, route.objectives, std::less_equal());
    };
    EXPECT_EQ(std::ranges::count_if(routes, no_worse), 1);
  }
}

TEST(Planner, GivesAThinnedFrontAndItsHistory) {
  const Scenario scenario = small_scenario(kHillScenario);
  const Plan whole = plan_routes(scenario, {.population = 10, .evaluations = 2005});
  expect_sound_front(scenario, whole, 0);
  EXPECT_EQ(whole.evaluations, 2005);
  const std::vector<Snapshot>& history = whole.flights[0].history;
  EXPECT_THAT(history.size(), testing::AllOf(testing::Ge(95), testing::Le(101)));
  EXPECT_EQ(history.back().evaluations, 2005);
  EXPECT_NEAR(history.back().best.at(0), whole.flights[0].routes[0].objectives[0], 0.01);

  ASSERT_GT(whole.flights[0].routes.size(), 3);
  const Plan thin = plan_routes(scenario, {.population = 10, .evaluations = 2005, .routes = 3});
  ASSERT_EQ(thin.flights[0].routes.size(), 3);
  EXPECT_EQ(thin.flights[0].routes.front().genes, whole.flights[0].routes.front().genes);
  EXPECT_EQ(thin.flights[0].routes.back().genes, whole.flights[0].routes.back().genes);
}

TEST(Planner, DropsWhatFailsInDoubleAndTakesWhatThatHid) {
  const Scenario scenario = small_scenario(kHillScenario);
  Population claimed{Columns(6, 2), Columns(2, 2), Columns::Zero(4, 2), Eigen::ArrayXf::Zero(2)};
  claimed.genes.col(0) << 300, 500, 50, 700, 500, 50;  // Through the hill.
  claimed.genes.col(1) << 400, 500, 300, 600, 500, 300;
  claimed.objectives << 1, 2, 1, 2;
  const std::vector<Route> routes = front_routes(scenario, 0, claimed, 10);
  ASSERT_EQ(routes.size(), 1);
  EXPECT_THAT(routes[0].genes, testing::ElementsAre(400, 500, 300, 600, 500, 300));
}

TEST(Planner, DoesNotVerifyARouteThatHoldsOnlyAtItsSamples) {
  const Plan plan = plan_routes(small_scenario(kHillScenario, {"path.samples=4"}), {});
  const Route& shortest = plan.flights[0].routes.front();
  EXPECT_FALSE(shortest.verified);
  EXPECT_LT(shortest.least_clearance, 30);
}

TEST(Planner, KeepsAScenariosParametersForItsOwnAlgorithmOnly) {
  const std::string name(algorithm_named("nsga2").parameters.at(0).name);
  const Scenario scenario = small_scenario(kHillScenario + name + " = 1\n");
  EXPECT_EQ(resolve_settings(scenario, {.algorithm = "NSGA2"}).parameters.at(name), 1);
  const RunSettings other = resolve_settings(scenario, {.algorithm = "nmopso"});
  EXPECT_TRUE(other.parameters.empty());
  EXPECT_EQ(other.population, 40);
  EXPECT_EQ(other.evaluations, 800);
  EXPECT_FALSE(resolve_settings(scenario, {.time_limit = 1}).evaluations);
}

TEST(Planner, KeepsTheBestSoFarWhenTheEngineFails) {
  const Scenario scenario = small_scenario(kHillScenario);
  PlanOptions options;
  options.engine_maker = [](const Problem& problem, const EngineOptions&) {
    return std::make_unique<SpoilingEngine>(problem, [](Engine& engine, Population&) {
      if (engine.evaluations() >= 200) throw EngineError("the device is lost");
    });
  };
  const Plan plan = plan_routes(scenario, options);
  EXPECT_EQ(plan.outcome, Outcome::kEngineFailed);
  EXPECT_EQ(plan.failure, "the device is lost");
  EXPECT_EQ(plan.evaluations, 200);
  expect_sound_front(scenario, plan, 0);
}

TEST(Planner, SearchesOnUntilHeadOnFlightsAreApart) {
  const Scenario scenario = small_scenario(kHeadOnScenario);
  const Plan plan = plan_routes(scenario, {});
  ASSERT_EQ(plan.fleet.size(), 2);
  std::vector<Track> tracks;
  for (int flight = 0; flight < 2; ++flight) {
    expect_sound_front(scenario, plan, flight);
    EXPECT_LE(plan.flights[flight].evaluations, 1600);
    tracks.emplace_back(plan.flights[flight].routes.at(plan.fleet[flight]).path, 4);
  }
  EXPECT_FALSE(first_conflict(tracks[0], tracks[1], *scenario.separation));
  // A parabola that swerves 12.5 m over 80 m is 85 m long.
  EXPECT_LT(4 * (tracks[0].duration() + tracks[1].duration()), 80 + 87);
}

TEST(Planner, NamesThePairThatCannotBeKeptApart) {
  const Scenario scenario = small_scenario(kHeadOnScenario, {"limits.separation=79"});
  EXPECT_THAT([&] { plan_routes(scenario, {.evaluations = 400}); },
              ThrowsMessage<NoRouteError>(HasSubstr("flight 1 and flight 2")));
}

TEST(Planner, ClaimsNoFleetWhenInterruptedBeforeTheLastFlight) {
  std::atomic<bool> interrupt = false;
  PlanOptions options{.interrupt = &interrupt};
  options.on_progress = [&](const PlanProgress& progress) { interrupt = progress.share >= 0.1; };
  const Plan plan = plan_routes(small_scenario(kHeadOnScenario), options);
  EXPECT_EQ(plan.outcome, Outcome::kInterrupted);
  EXPECT_EQ(plan.evaluations, 320);
  EXPECT_TRUE(plan.has_routes());
  EXPECT_TRUE(plan.fleet.empty());
}

TEST(Memory, TakesTheLeastLimitOfAGroupAndItsAncestors) {
  const test::TemporaryFolder root;
  EXPECT_EQ(control_group_memory(root.path()), HUGE_VAL);
  for (const char* folder : {"proc/self", "sys/fs/cgroup/jobs/7", "sys/fs/cgroup/memory/old"}) {
    std::filesystem::create_directories(root / folder);
  }
  root.write("proc/self/cgroup", "0::/jobs/7\n");
  root.write("sys/fs/cgroup/jobs/7/memory.max", "max\n");
  root.write("sys/fs/cgroup/jobs/memory.max", "5000\n");
  EXPECT_EQ(control_group_memory(root.path()), 5000);
  root.write("proc/self/cgroup", "3:cpu:/jobs\n4:memory:/old\n");
  root.write("sys/fs/cgroup/memory/old/memory.limit_in_bytes", "7000\n");
  EXPECT_EQ(control_group_memory(root.path()), 7000);
}

}  // namespace
}  // namespace pathfront
