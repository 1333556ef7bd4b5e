// The line of sight: the exact check, the search's viewshed, and both in plans and missions.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "host/missions/mavlink.h"
#include "host/missions/mission_check.h"
#include "host/planning/evaluation.h"
#include "host/planning/planner.h"
#include "host/terrain/viewshed.h"
#include "host/verification/radio_coverage.h"
#include "tests/host/missions/placed_scenario.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/errors.h"
#include "tests/support/property.h"

namespace pathfront {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr double kFall = 1 / (2 * kEarthRadius);

template <class Height>
std::shared_ptr<const Terrain> radio_map(int columns, int rows, double cell, const Height& height) {
  std::vector<float> heights;
  heights.reserve(static_cast<std::size_t>(columns) * rows);
  for (int i = 0; i < columns * rows; ++i) heights.push_back(height(i % columns, i / columns));
  return std::make_shared<Terrain>(columns, rows, cell, cell, heights);
}

/// The lowest altitude in sight over a point, from samples of the line. It can only be too low.
double sampled_shadow(const Terrain& map, Vec3 station, Vec3 point, int samples) {
  const double squared = std::pow(horizontal_norm(point - station), 2);
  double lowest = -HUGE_VAL;
  for (int i = 1; i <= samples; ++i) {
    const double s = 1.0 * i / samples;
    const Vec3 at = between(station, point, s);
    const double ground = map.ground(at.x, at.y).value_or(HUGE_VAL);
    lowest = std::max(lowest, station.z + (ground + s * (1 - s) * squared * kFall - station.z) / s);
  }
  return lowest;
}

TEST(RadioCoverage, EndsAtTheHorizon) {
  // From 10 m the horizon is sqrt(2 R 10) = 11,288 m away, and from 20 m it is 15,964 m.
  const RadioCoverage radio(radio_map(401, 2, 100, [](int, int) { return 0.0F; }), {{0, 50, 10}});
  const std::vector<Breach> parts = radio.hidden_parts({100, 50, 20}, {30'000, 50, 20});
  ASSERT_EQ(parts.size(), 1);
  EXPECT_NEAR(parts[0].position.x, 11'288 + 15'964, 2);
  EXPECT_NEAR(parts[0].until.x, 30'000, 1e-6);
  EXPECT_NEAR(parts[0].value, std::pow(30'000 - 11'288.05, 2) * kFall - 20, 0.01);
}

TEST(RadioCoverage, FindsTheThinShadowOfOneNodeBetweenTwoEndsInSight) {
  // A spike of 100 m stands 500 m from an antenna of 10 m. At 1,000 m its tip hides up to 190 m.
  // At 100 m the line passes it at 55 m, where it is 9 m wide, so the shadow is 18 m wide.
  const auto spike = [](int x, int y) { return x == 50 && y == 50 ? 100.0F : 0.0F; };
  const RadioCoverage radio(radio_map(101, 101, 10, spike), {{0, 500, 10}});
  const std::vector<Breach> parts = radio.hidden_parts({1000, 13, 100}, {1000, 990, 100});
  ASSERT_EQ(parts.size(), 1);
  EXPECT_NEAR(parts[0].position.y, 491, 0.12);
  EXPECT_NEAR(parts[0].until.y, 509, 0.12);
  EXPECT_NEAR(parts[0].value, 90 + 2 * 500 * 500 * kFall, 1e-3);
  EXPECT_TRUE(radio.hidden_parts({1000, 13, 190.1}, {1000, 990, 190.1}).empty());
}

TEST(RadioCoverage, HandsOverBetweenStationsAndTrustsNoUnknownGround) {
  const auto wall = radio_map(101, 11, 10, [](int x, int) { return x == 50 ? 100.0F : 0.0F; });
  const Vec3 from{20, 50, 110};
  const Vec3 to{980, 50, 110};
  EXPECT_EQ(RadioCoverage(wall, {{0, 50, 10}}).hidden_parts(from, to).size(), 1);
  const RadioCoverage both(wall, {{0, 50, 10}, {1000, 50, 10}});
  EXPECT_TRUE(both.hidden_parts(from, to).empty());
  EXPECT_TRUE(both.hidden_parts(to, {1100, 50, 110}).at(0).no_data);

  const auto gap = radio_map(101, 11, 10, [](int x, int y) { return x == 50 && y == 5 ? NAN : 0; });
  const auto parts = RadioCoverage(gap, {{0, 50, 10}}).hidden_parts({900, 0, 500}, {900, 100, 500});
  ASSERT_EQ(parts.size(), 1);
  EXPECT_TRUE(parts[0].no_data);
  EXPECT_NEAR(parts[0].position.y, 50 - 10 * 900 / 490.0, 0.11);
}

Vec3 random_point_above(const Terrain& map, Random& random, float highest) {
  const double x = random.uniform() * map.width();
  const double y = random.uniform() * map.depth();
  return {x, y, map.ground(x, y).value() + random.uniform(3, highest)};
}

TEST(RadioCoverage, AgreesWithDenseSampling) {
  int hidden = 0;
  int seen = 0;
  test::for_all(25, [&](Random& random, int) {
    const auto map = radio_map(19, 14, 40, [&](int, int) { return random.uniform(0, 25); });
    const Vec3 station = random_point_above(*map, random, 12);
    const Vec3 from = random_point_above(*map, random, 25);
    const Vec3 to = random_point_above(*map, random, 60);
    const RadioCoverage radio(map, {station});
    const std::vector<Breach> parts = radio.hidden_parts(from, to);
    for (int i = 0; i <= 60; ++i) {
      const Vec3 at = between(from, to, i / 60.0);
      const double rise = sampled_shadow(*map, station, at, 1500) - at.z;
      const auto part = std::ranges::find_if(
          parts, [&](const Breach& one) { return dot(at - one.position, at - one.until) <= 1e-6; });
      const bool reported = part != parts.end();
      ASSERT_LE(rise, reported ? part->value + 1e-6 : 0);
      const double exact = radio.rise_needed(at, at);
      ASSERT_NEAR(exact, std::max(rise, 0.0), 0.5 + 0.03 * exact);
      if (reported && exact == 0) {
        ASSERT_GT(radio.rise_needed(at - 10 / norm(to - from) * (to - from),
                                    at + 10 / norm(to - from) * (to - from)),
                  0);
      }
      ++(reported ? hidden : seen);
    }
  });
  EXPECT_GT(hidden, 200);
  EXPECT_GT(seen, 200);
}

TEST(Viewshed, IsNearlyNeverTooLowAndSeldomMuchTooHigh) {
  int too_high = 0;
  test::for_all(6, [&](Random& random, int) {
    const double phase = random.uniform(0, 6);
    const auto map = radio_map(50, 40, 30, [&](int x, int y) {
      return static_cast<float>(40 * std::sin(x / 5.0 + phase) * std::cos(y / 4.0)) +
             random.uniform(0, 3);
    });
    const std::vector stations = {random_point_above(*map, random, 20),
                                  random_point_above(*map, random, 20)};
    const Terrain floor = raised_into_sight(*map, *map, {stations, 10, kFall});
    const RadioCoverage radio(map, stations);
    for (int i = 0; i < 300; ++i) {
      Vec3 at = random_point_above(*map, random, 10);
      const double ground = map->ground(at.x, at.y).value();
      at.z = floor.ground(at.x, at.y).value() + 10;
      ASSERT_GE(at.z, ground + 10 - 1e-3);
      ASSERT_LT(radio.rise_needed(at, at), 2);
      at.z -= 15;
      too_high += at.z > ground + 10 && radio.rise_needed(at, at) == 0 ? 1 : 0;
    }
  });
  EXPECT_LT(too_high, 90);
}

TEST(Viewshed, RaisesNothingOnASlopeInFullSightOfAHighAntenna) {
  const auto slope = [](int x, int y) { return static_cast<float>(3 * x - 2 * y); };
  const auto map = radio_map(12, 10, 30, slope);
  for (const double altitude : {100.0, 1000.0}) {
    const std::vector<Vec3> stations = {{160, 130, altitude}};
    const Terrain floor = raised_into_sight(*map, *map, {stations, 5, kFall});
    for (int i = 0; i < 12 * 10; ++i) {
      ASSERT_NEAR(floor.node(i % 12, i / 12), slope(i % 12, i / 12), 1e-3);
    }
  }
}

/// Over the ridge of 260 m at x = 2000, an antenna at x = 100 and 210 m sees down to
/// 210 + 50 (x - 100) / 1900, and the Earth's curvature adds (x - 100) (x - 2000) / 2R.
MissionVerdict seen_over_the_ridge(const std::vector<std::array<double, 3>>& steps,
                                   Scenario& scenario, double clearance) {
  scenario = test::ridge_scenario();
  Problem& problem = scenario.flights[0].problem;
  problem.limits.clearance = clearance;
  problem.radio =
      std::make_shared<RadioCoverage>(problem.terrain, std::vector{Vec3{100, 1000, 210}});
  MissionFile mission;
  set_mavlink_home(mission, test::place_at(100, 1000), 200);
  std::vector<MavlinkItem> items;
  items.reserve(steps.size());
  for (const auto& [command, x, altitude] : steps) {
    items.push_back({static_cast<int>(items.size()) + 1, static_cast<int>(command), 0,
                     test::place_at(x, 1000), altitude});
  }
  set_mavlink_items(mission, items);
  return check_mission(mission, scenario);
}

TEST(RadioMission, NamesEachHiddenPartOnce) {
  Scenario scenario;
  const MissionVerdict verdict =
      seen_over_the_ridge({{22, 100, 290}, {16, 100, 290}, {16, 3900, 290}}, scenario, 20);
  const auto violations = nlohmann::json::parse(verdict_json(scenario, verdict))["violations"];
  ASSERT_EQ(violations.size(), 1);
  EXPECT_EQ(violations[0]["limit"], "radio");
  EXPECT_EQ(violations[0]["item"], 3);
  EXPECT_NEAR(violations[0]["value"], 20.567, 0.01);
  EXPECT_NEAR(violations[0]["longitude"], test::place_at(3129.8, 0).longitude, 1e-5);
  EXPECT_NEAR(violations[0]["until"]["longitude"], test::place_at(3900, 0).longitude, 1e-7);
  EXPECT_THAT(violations[0]["message"], HasSubstr("it must be 20.6 m higher"));
}

TEST(RadioMission, WarnsOfAShadowOnThePadUnderTheClearanceAndFailsOneAbove) {
  // The landing at x = 2380 is hidden up to 270.07 m.
  const std::vector<std::array<double, 3>> steps = {
      {22, 100, 400}, {16, 2380, 400}, {21, 2380, 200}};
  Scenario scenario;
  const MissionVerdict low = seen_over_the_ridge(steps, scenario, 75);
  EXPECT_TRUE(low.passed());
  EXPECT_THAT(low.warnings, testing::Contains(HasSubstr("loses the radio on the way to item 3")));
  const MissionVerdict high = seen_over_the_ridge(steps, scenario, 65);
  ASSERT_EQ(high.breaches.size(), 1);
  EXPECT_NEAR(high.breaches[0].position.z, 270.07, 0.11);
}

/// The straight way passes 300 m behind a block of 60 m, as seen from the station.
const std::string kShadowScenario = R"(model = "route"
[terrain]
kind = "flat"
size = [1000, 800]
cell_size = 20
blocks = [{ x = [400, 600], y = [300, 340], height = 60 }]
[[flight]]
start = [40, 600, 40]
goal = [960, 600, 40]
[path]
points = 12
[limits]
radio = [[500, 0, 10]]
[algorithm]
population = 20
evaluations = 200
)";

TEST(RadioPlan, StaysInSightAndReportsTheTrueRisk) {
  const Scenario scenario = test::small_scenario(kShadowScenario);
  const Scenario without = test::small_scenario(kShadowScenario, {"limits.radio=none"});
  const Terrain& map = *scenario.flights[0].problem.terrain;
  const Plan plan = plan_routes(scenario, {.routes = 3});
  for (const Route& route : plan.flights[0].routes) {
    EXPECT_TRUE(route.verified);
    EXPECT_THAT(evaluate_genes(without, route.genes, {.backend = Backend::kReference}).objectives,
                testing::Pointwise(testing::DoubleNear(1e-6), route.objectives));
    for (std::size_t leg = 1; leg < route.path.size(); ++leg) {
      for (int i = 0; i < 10; ++i) {
        const Vec3 at = between(route.path[leg - 1], route.path[leg], i / 10.0);
        ASSERT_GT(at.z, sampled_shadow(map, {500, 0, 10}, at, 300));
      }
    }
  }
  const Route straight = plan_routes(without, {.routes = 2}).flights[0].routes.front();
  EXPECT_GT(evaluate_genes(scenario, straight.genes, {}).violation[0], 0);
}

TEST(RadioPlan, SaysWhatIsWrongWithAStationOrAnEnd) {
  const auto error = [](const std::vector<std::string>& overrides) {
    return test::input_error_of([&] { test::small_scenario(kShadowScenario, overrides); });
  };
  EXPECT_THAT(error({"limits.radio=[[500, -50, 10]]"}), HasSubstr("is off the map"));
  EXPECT_THAT(error({"limits.radio=[[500, 320, 10]]"}), HasSubstr("must be above the ground"));
  EXPECT_THAT(error({"limits.continuous=false"}), HasSubstr("needs limits.continuous"));
  // There the shadow is 10 + 50 * 600 / 300 = 110 m high, and the search keeps 2 m above it.
  EXPECT_THAT(error({"flight.goal=[500, 600, 40]"}),
              testing::ContainsRegex("more than 11[2-4]\\.. m above the ground to be in sight"));
  EXPECT_THAT(test::small_scenario(kShadowScenario, {"flight.start=[500, 600, 130]"}).warnings,
              ElementsAre(HasSubstr("take-off at x 500.00, y 600.00 is out of sight below 110.0")));
}

}  // namespace
}  // namespace pathfront
