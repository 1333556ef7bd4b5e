#include "host/fleet/timing.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "host/planning/fleet_planner.h"
#include "host/planning/planner.h"
#include "host/results/result_json.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/property.h"

namespace pathfront {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

/// Three flights from one pad on a plain, the last two to the same side.
const std::string kOneBaseScenario = R"(model = "route"
[terrain]
kind = "flat"
size = [1000, 1000]
cell_size = 50
[[flight]]
start = [500, 500, 50]
goal = [100, 500, 50]
[[flight]]
start = [500, 500, 50]
goal = [900, 500, 50]
[[flight]]
start = [500, 500, 50]
goal = [900, 600, 50]
[path]
points = 3
[limits]
separation = 20
separation_time = 2
[algorithm]
population = 20
evaluations = 100
)";

TEST(FleetTiming, CountsClimbRatesWindHoldsAndLandings) {
  Scenario scenario = test::small_scenario(kOneBaseScenario);
  Flight& flight = scenario.flights[1];
  const std::vector<Vec3> path = {{500, 500, 50}, {600, 500, 50}, {700, 500, 150}, {900, 500, 150}};
  flight.problem.wind.east = -5;
  flight.problem.goal = path.back();
  flight.stops = {{.at = path[1], .sample = 2, .hold = 7, .lands = true}};
  flight.lands = true;
  // Up at 2.5 m/s, along at 5 and down at 1.5. The climb of 100 m takes longer than its ground.
  const Track track = flight_track(scenario, 1, path);
  const double down = 50 / 1.5;
  EXPECT_THAT(track.times(),
              Pointwise(DoubleNear(1e-9), {0.0, 20.0, 40.0, 40 + down, 47 + down, 67 + down,
                                           107 + down, 147 + down, 247 + down}));
  EXPECT_EQ(track.position(45 + down), (Vec3{600, 500, 0}));
  EXPECT_EQ(track.points().back(), (Vec3{900, 500, 0}));
}

TEST(FleetTiming, KeepsAConstantSpeedOnThePapersModels) {
  const std::vector<Vec3> path = {{10, 50, 50}, {40, 50, 90}};
  EXPECT_THAT(flight_track(test::small_scenario(test::kHeadOnScenario), 0, path).times(),
              testing::ElementsAre(0, 12.5));
}

TEST(FleetTiming, WaitsNoLongerThanItMust) {
  // Climbing at 2.5 m/s, 20 m and twice 2.25 m of leeway take 9.8 s. Then come 2 s and twice 2.25.
  const Track climb({{0, 0, 0}, {0, 0, 100}}, {0, 40}, true);
  const std::array others = {&climb};
  EXPECT_EQ(least_launch_delay(climb, others, {20, 2}, true), 17);
  const Track hovers({{0, 0, 0}, {0, 0, 50}}, {0, 20}, false);
  EXPECT_EQ(least_launch_delay(climb, std::array{&hovers}, {20, 2}, true), std::nullopt);
}

TEST(FleetTiming, FindsWhereAMissionStraysInSpaceOrTime) {
  const Track planned({{0, 0, 0}, {50, 3, 0}, {100, 0, 0}}, {0, 5, 10}, false);
  const Track thinned({{0, 0, 0}, {100, 0, 0}}, {0, 10}, false);
  EXPECT_FALSE(first_stray(thinned, planned, {3, 0.1}));
  // The first leg rises at 3 in 50, so it is 2 m away at x = 2 sqrt(50² + 3²) / 3.
  EXPECT_NEAR(first_stray(thinned, planned, {2, 1}).value().position.x, 33.393, 1e-3);
  EXPECT_FALSE(first_stray(planned.delayed(0.99), planned, {1, 1}));
  EXPECT_TRUE(first_stray(planned.delayed(1.11), planned, {1, 1}));
}

TEST(FleetTiming, MissionsWithinTheirOwnLeewayKeepTheSeparation) {
  int checked = 0;
  test::for_all(400, [&](Random& random, int) {
    const auto offset = [&](double most) {
      return most * Vec3{random.uniform(-1, 1), random.uniform(-1, 1), random.uniform(-1, 1)};
    };
    const Separation separation{10, 1};
    std::vector<Track> planned;
    planned.reserve(3);
    for (int i = 0; i < 3; ++i)
      planned.emplace_back(std::vector{offset(40), offset(40), offset(40)}, 8);
    std::vector<Track> written;
    for (int i = 0; i < 3; ++i) {
      const std::optional<Separation> leeway = leeway_of(planned, i, separation);
      if (!leeway) return;
      std::vector<Vec3> points = planned[i].points();
      for (Vec3& point : points) point = point + offset(leeway->metres);
      const Track moved =
          Track(points, planned[i].times(), false).delayed(offset(leeway->seconds).x);
      if (!first_stray(moved, planned[i], *leeway)) written.push_back(moved);
    }
    for (std::size_t i = 1; i < written.size(); ++i, ++checked) {
      EXPECT_FALSE(first_conflict(written[i], written[i - 1], separation));
    }
  });
  EXPECT_GT(checked, 20);
}

TEST(FleetTiming, FlightsFromOneBaseLeaveInTurn) {
  const Scenario scenario = test::small_scenario(kOneBaseScenario);
  const Plan plan = parse_result(result_json(plan_routes(scenario, {.routes = 3}), {}), "stored");
  EXPECT_EQ(plan.flights[0].launch_delay, 0);
  EXPECT_EQ(plan.flights[1].launch_delay, 17);
  EXPECT_EQ(plan.flights[2].launch_delay, 34);
  const std::vector<Track> tracks = chosen_tracks(scenario, plan);
  for (int step = 0; step < 500; ++step) {
    const double time = 34 + step / 5.0;
    for (int i = 0; i < 3; ++i) {
      ASSERT_GT(norm(tracks[i].position(time) - tracks[(i + 1) % 3].position(time)), 20);
    }
  }
}

}  // namespace
}  // namespace pathfront
