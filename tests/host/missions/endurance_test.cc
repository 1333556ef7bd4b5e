// The time and the energy of given missions, against hand calculation.

#include <gmock/gmock.h>

#include "host/missions/mavlink.h"
#include "host/missions/mission_check.h"
#include "host/scenario/conditions.h"
#include "tests/host/missions/placed_scenario.h"

namespace pathfront {
namespace {

using testing::HasSubstr;

/// Over level ground, on the line x = 2000 from y = 0 northwards, with home at y = 100.
class Endurance : public testing::Test {
 protected:
  /// In the test map's units, at 63 degrees north.
  static constexpr double kMetresAUnit = 9e-6 * 111'461;
  static constexpr double kOut = 1000 * kMetresAUnit;
  static constexpr double kLift = 3.6 * 9.80665 * 60 / 0.5 / 3600;

  static MavlinkItem at(int command, double y, double first = 0) {
    return {0, command, 3, test::place_at(2000, y), command == mav::kLand ? 0 : 60, {first}};
  }
  static MavlinkItem command(int command, double first, double second = 0) {
    return {0, command, 2, {}, 0, {first, second}};
  }
  /// Up for 24 s, out, and down for 40 s. `between` comes after the take-off.
  static std::vector<MavlinkItem> hop(std::vector<MavlinkItem> between = {}) {
    between.insert(between.begin(), at(mav::kTakeOff, 100));
    between.insert(between.end(), {at(mav::kWaypoint, 1100), at(mav::kLand, 1100)});
    return between;
  }

  MissionVerdict check(std::vector<MavlinkItem> items, std::vector<std::string> keys = {}) {
    MissionFile mission;
    set_mavlink_home(mission, test::place_at(2000, 100), 200);
    for (int i = 0; i < std::ssize(items); ++i) items[i].number = i + 1;
    set_mavlink_items(mission, items);
    keys.insert(keys.begin(), {"vehicle.mass=3.6", "vehicle.cruise_power=360",
                               "vehicle.hover_power=720", "vehicle.battery=100"});
    scenario_ = with_conditions(test::placed_scenario([](int, int) { return 200; }), keys);
    return check_mission(mission, scenario_);
  }
  double time_of(std::vector<MavlinkItem> items, std::vector<std::string> keys = {}) {
    return check(std::move(items), std::move(keys)).time.value_or(-1);
  }

  Scenario scenario_;
};

TEST_F(Endurance, CountsTheTakeOffHoldsAndLanding) {
  const MissionVerdict verdict = check(hop({at(mav::kLoiterTime, 600, 30), command(93, 6)}));
  EXPECT_TRUE(verdict.passed());
  EXPECT_NEAR(verdict.time.value_or(0), 24 + kOut / 10 + 36 + 40, 0.05);
  EXPECT_NEAR(verdict.energy_left.value_or(0), 100 - 0.2 * 100 - kOut / 100 - kLift, 0.01);
}

TEST_F(Endurance, AWaitOnTheGroundTakesNoEnergy) {
  std::vector<MavlinkItem> items = hop();
  items.insert(items.begin(), command(93, 500));
  const MissionVerdict verdict = check(items);
  EXPECT_NEAR(verdict.time.value_or(0), 500 + 64 + kOut / 10, 0.05);
  EXPECT_NEAR(verdict.energy.value_or(0), 0.2 * 64 + kOut / 100 + kLift, 0.01);
}

TEST_F(Endurance, HonoursTheMissionsSpeeds) {
  EXPECT_NEAR(time_of(hop({command(mav::kChangeSpeed, 1, 4)})), 64 + kOut / 4, 0.05);
  EXPECT_NEAR(time_of(hop({command(mav::kChangeSpeed, 3, 0.5)})), 24 + kOut / 10 + 120, 0.05);
  const MissionVerdict fast = check(hop({command(mav::kChangeSpeed, 1, 20)}));
  EXPECT_NEAR(fast.time.value_or(0), 64 + kOut / 20, 0.05);
  EXPECT_NEAR(fast.energy.value_or(0), 0.2 * 64 + 0.8 * kOut / 20 + kLift, 0.01);
}

TEST_F(Endurance, AMulticopterGainsFromATailwindOnlyIfItsSpeedIsRaised) {
  EXPECT_NEAR(time_of(hop(), wind_assignments("0,6")), 64 + kOut / 4, 0.05);
  EXPECT_NEAR(time_of(hop(), wind_assignments("180,6")), 64 + kOut / 10, 0.05);
  const MissionVerdict raised =
      check(hop({command(mav::kChangeSpeed, 1, 16)}), wind_assignments("180,6"));
  EXPECT_NEAR(raised.energy.value_or(0), 0.2 * 64 + 0.1 * kOut / 16 + kLift, 0.01);
}

TEST_F(Endurance, AReturnIsTimedToHome) {
  EXPECT_NEAR(time_of({at(mav::kTakeOff, 100), command(mav::kChangeSpeed, 1, 5),
                       at(mav::kWaypoint, 1100), command(mav::kReturnToLaunch, 0)}),
              64 + kOut / 5 + kOut / 10, 0.05);
}

TEST_F(Endurance, AVtolOnItsRotorsTakesItsHoverPower) {
  EXPECT_NEAR(check(hop(), {"vehicle.kind=vtol"}).energy.value_or(0),
              0.2 * (24 + kOut / 10 + 40) + kLift, 0.01);
  std::vector<MavlinkItem> items = hop();
  items.front().command = mav::kVtolTakeOff;
  EXPECT_NEAR(check(items, {"vehicle.kind=vtol"}).energy.value_or(0),
              0.2 * (64 + 2 * 10) + 0.1 * kOut / 15 + kLift, 0.01);
}

TEST_F(Endurance, WarnsOfAClimbThatWingsCannotFollow) {
  const auto warnings = [this](const char* wind) {
    std::vector<MavlinkItem> items = {at(mav::kWaypoint, 100), at(mav::kWaypoint, 1100)};
    items[1].altitude = 60 + 180;  // 60 s of climb, which are 900 m in still air.
    std::vector<std::string> keys = wind_assignments(wind);
    keys.emplace_back("vehicle.kind=plane");
    return check(items, keys).warnings;
  };
  EXPECT_THAT(warnings("180,0"), testing::Not(testing::Contains(HasSubstr("too steep"))));
  EXPECT_THAT(warnings("180,5"), testing::Contains(HasSubstr("item 2 is too steep")));
}

TEST_F(Endurance, NamesWhatTheVehicleLacks) {
  const MissionVerdict flat = check(hop(), {"vehicle.battery=25"});
  EXPECT_THAT(describe_violations(scenario_, flat),
              testing::ElementsAre(HasSubstr("24.0 Wh, which with a reserve of 20% needs a "
                                             "battery of 30.4 Wh; the vehicle has 25 Wh")));
  const MissionVerdict blown = check(hop(), wind_assignments("180,11"));
  EXPECT_THAT(describe_violations(scenario_, blown),
              testing::ElementsAre(HasSubstr("needs an airspeed above 11.2 m/s")));
  EXPECT_FALSE(blown.time);
}

TEST_F(Endurance, WhatCannotBeTimedIsNotPassedOnABattery) {
  for (const MavlinkItem& item :
       {at(mav::kLoiterForever, 700), command(mav::kJump, 2, 3), command(93, -1, 14)}) {
    const std::vector<MavlinkItem> items = hop({at(mav::kWaypoint, 600), item});
    const MissionVerdict verdict = check(items);
    ASSERT_EQ(verdict.unjudged.size(), 1) << item.command;
    EXPECT_THAT(describe_unjudged(verdict.unjudged[0]), testing::ContainsRegex("item 3:.*battery"));
    EXPECT_FALSE(verdict.time);
    EXPECT_TRUE(check(items, {"vehicle.battery=none"}).passed()) << item.command;
  }
}

}  // namespace
}  // namespace pathfront
