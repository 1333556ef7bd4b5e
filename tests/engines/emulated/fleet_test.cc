// A fleet's flights in shared launches, and a plan on several devices.

#include <gmock/gmock.h>

#include <thread>

#include "host/planning/planner.h"
#include "kernels/error.h"
#include "tests/host/small_scenarios.h"
#include "tests/simulator/simulator.h"
#include "tests/support/files.h"

namespace pathfront::test {
namespace {

using simulator::counters;
using simulator::machine;
using testing::HasSubstr;

/// The second flight meets the first head-on, so its search is ended halfway. The third is apart.
const std::string kThreeFlights = kHeadOnScenario + R"([[flight]]
start = [10, 10, 50]
goal = [90, 10, 50]
speed = 4
)";

class FleetOnDevices : public testing::Test {
 protected:
  void SetUp() override {
    simulator::reset();
    machine().devices = 3;
  }
  void TearDown() override { simulator::reset(); }

  static PlanOptions on_cuda(const char* algorithm = "nsga2") {
    return {.algorithm = algorithm, .evaluations = 400, .threads = 1, .backend = Backend::kCuda};
  }
  /// A plan that is watched like this searches its flights one after another.
  static PlanOptions in_turn(PlanOptions options) {
    options.on_snapshot = [](int /*flight*/, std::int64_t /*spent*/, const Population& /*best*/) {};
    return options;
  }
  static void expect_same_flight(const FlightPlan& a, const FlightPlan& b) {
    EXPECT_EQ(a.evaluations, b.evaluations);
    EXPECT_TRUE(std::ranges::equal(a.routes, b.routes, {}, &Route::genes, &Route::genes));
    EXPECT_TRUE(std::ranges::equal(a.history, b.history, [](const auto& x, const auto& y) {
      return x.evaluations == y.evaluations && x.best == y.best;
    }));
  }
  static void expect_same_plan(const Plan& a, const Plan& b) {
    EXPECT_EQ(a.evaluations, b.evaluations);
    EXPECT_EQ(a.fleet, b.fleet);
    for (std::size_t i = 0; i < a.flights.size(); ++i)
      expect_same_flight(a.flights[i], b.flights[i]);
  }
  static std::int64_t scoring_launches() {
    return std::exchange(counters().kernels["shared_scoring_kernel"].launches, 0);
  }
};

TEST_F(FleetOnDevices, FlightsShareLaunchesAndEndAsTheyDoInTurn) {
  const Scenario scenario = small_scenario(kThreeFlights, {"algorithm.population=40"});
  for (const char* algorithm : {"nsga2", "guided"}) {
    PlanOptions options = on_cuda(algorithm);
    const Plan alone = plan_routes(scenario, in_turn(options));
    ASSERT_EQ(alone.fleet.size(), 3);
    const std::int64_t launches_alone = scoring_launches();
    expect_same_plan(plan_routes(scenario, options), alone);
    EXPECT_LT(scoring_launches(), launches_alone) << algorithm;

    options.further_devices = {2, 1};
    const Plan dealt_out = plan_routes(scenario, options);
    expect_same_plan(dealt_out, alone);
    EXPECT_THAT(dealt_out.hardware, testing::MatchesRegex(".*device 0.*device 2.*device 1 of 3"));
    EXPECT_EQ(dealt_out.gpu_passed_over, "");
    scoring_launches();
  }
}

TEST_F(FleetOnDevices, ACheckpointGoesOnOnAnotherDeviceAndInTurnOrSideBySide) {
  const Scenario scenario = small_scenario(kHeadOnScenario);
  const Plan unbroken = plan_routes(scenario, on_cuda());
  const TemporaryFolder folder;
  PlanOptions first = on_cuda();
  first.checkpoint_every = 1e6;
  first.checkpoint_folder = folder.path();
  first.on_front = [](const PlanProgress& now, const Individuals&) { return now.share > 0.1; };
  ASSERT_EQ(plan_routes(scenario, first).outcome, Outcome::kStopped);

  const PlanOptions resumed{.device = 1, .checkpoint_folder = folder.path(), .resume = true};
  expect_same_plan(plan_routes(scenario, resumed), unbroken);
  // The second flight's first search is now saved as it ran ahead, past the review that ends it.
  expect_same_plan(plan_routes(scenario, in_turn(resumed)), unbroken);
}

TEST_F(FleetOnDevices, ProgressComesOnTheCallersThreadAndCanEndThePlan) {
  const Scenario scenario = small_scenario(kThreeFlights);
  std::atomic<bool> interrupt = false;
  PlanOptions options = on_cuda();
  options.evaluations = 1'000'000'000;
  options.interrupt = &interrupt;
  PlanProgress last;
  options.on_progress = [&, caller = std::this_thread::get_id()](const PlanProgress& now) {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    EXPECT_EQ(now.evaluations, last.evaluations + 20);
    last = now;
    if (now.evaluations >= 300) interrupt = true;
  };
  const Plan plan = plan_routes(scenario, options);
  EXPECT_EQ(plan.outcome, Outcome::kInterrupted);
  EXPECT_EQ(plan.evaluations, last.evaluations);
  EXPECT_TRUE(plan.has_routes());

  interrupt = false;
  options.on_progress = [](const PlanProgress& /*now*/) { throw std::domain_error("enough"); };
  EXPECT_THROW(plan_routes(scenario, options), std::domain_error);
}

TEST_F(FleetOnDevices, ACrashKeepsTheBestSoFar) {
  machine().crashed_launch = 30;
  const Plan plan = plan_routes(small_scenario(kThreeFlights), on_cuda());
  EXPECT_EQ(plan.outcome, Outcome::kEngineFailed);
  EXPECT_THAT(plan.failure, HasSubstr("cudaErrorLaunchFailure"));
  EXPECT_TRUE(plan.has_routes());
}

TEST_F(FleetOnDevices, ASearchThatCannotBeSpreadSaysSo) {
  PlanOptions options = on_cuda();
  options.evaluations = 120;
  options.device = 1;
  options.further_devices = {2};
  const Scenario scenario = small_scenario(kHillScenario);
  EXPECT_THAT(plan_routes(scenario, options).gpu_passed_over, HasSubstr("only device 1 was used"));
  EXPECT_EQ(counters().launches_by_device.size(), 1);

  options.further_devices = {7};
  EXPECT_THAT([&] { plan_routes(scenario, options); },
              testing::ThrowsMessage<InputError>(HasSubstr("no device 7")));
}

TEST_F(FleetOnDevices, AutoCountsAFleetsSharedLaunches) {
  const Problem problem = small_scenario(kHillScenario).flights.front().problem;
  EXPECT_FALSE(prefers_gpu(problem, {.batch = 100, .evaluations = 100'000'000}));
  EXPECT_TRUE(prefers_gpu(problem, {.batch = 100, .evaluations = 100'000'000, .flights = 20}));
}

}  // namespace
}  // namespace pathfront::test
