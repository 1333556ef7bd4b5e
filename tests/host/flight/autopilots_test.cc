// How each autopilot flies each kind of item, against values worked out by hand.

#include <gmock/gmock.h>

#include "host/missions/mavlink.h"
#include "host/missions/mission_check.h"
#include "tests/host/missions/placed_scenario.h"
#include "tests/support/files.h"

namespace pathfront {
namespace {

using testing::Contains;
using testing::HasSubstr;

constexpr Vehicle kArduCopter{VehicleKind::kMulticopter, Autopilot::kArduPilot};
constexpr Vehicle kPx4Copter{VehicleKind::kMulticopter, Autopilot::kPx4};
constexpr Vehicle kArduPlane{VehicleKind::kPlane, Autopilot::kArduPilot};
constexpr Vehicle kPx4Plane{VehicleKind::kPlane, Autopilot::kPx4};

/// An item at a place on the map, with its altitude above home. x = 0 means no place.
struct PlacedItem {
  int command;
  Vec3 at;
  std::array<double, 4> parameters{};
  int frame = 3;
};

/// Flies from a home at (300, 1000) over a plain at 200 m, with a clearance of 50 m.
class AsFlown : public testing::Test {
 protected:
  Problem& problem() { return scenario.flights[0].problem; }
  void raise_hill(int x, int y, float height) {
    scenario = test::placed_scenario(
        [=](int east, int north) { return 200 + (east == x && north == y ? height : 0); });
  }
  void place_mast(double x, double y) { problem().zones = {{.center = {x, y}, .radius = 1}}; }

  MissionVerdict fly(const Vehicle& vehicle, const std::vector<PlacedItem>& steps) {
    MissionFile mission{.rally_points = rally_points};
    set_mavlink_home(mission, test::place_at(300, 1000), 200);
    std::vector<MavlinkItem> items;
    items.reserve(steps.size());
    for (const auto& [command, at, parameters, frame] : steps) {
      items.push_back({static_cast<int>(items.size()) + 1, command, frame,
                       at.x == 0 ? LatLon{} : test::place_at(at.x, at.y), at.z, parameters});
    }
    set_mavlink_items(mission, items);
    scenario.vehicle = vehicle;
    return check_mission(mission, scenario);
  }
  std::string first_breach(const MissionVerdict& verdict) {
    return verdict.breaches.empty() ? "none" : describe_breach(scenario, verdict.breaches[0]);
  }

  Scenario scenario = test::placed_scenario([](int, int) { return 200; });
  std::vector<RallyPoint> rally_points;
};

TEST_F(AsFlown, OnlyPx4GoesToTheTakeOffsPosition) {
  raise_hill(1000, 1000, 60);
  const std::vector<PlacedItem> steps = {{22, {300, 1400, 80}}, {16, {1700, 1000, 80}}};
  EXPECT_TRUE(fly(kPx4Copter, steps).passed());
  EXPECT_NEAR(fly(kArduCopter, steps).lowest.height, 20, 0.1);
  EXPECT_FALSE(fly({}, steps).passed()) << "an unknown autopilot may be either";
  EXPECT_THAT(fly({}, steps).notes, Contains(HasSubstr("a multicopter is assumed")));
}

TEST_F(AsFlown, Px4SlantsToAFarTakeOffPosition) {
  const std::vector<PlacedItem> steps = {{22, {1900, 1000, 80}}};
  EXPECT_TRUE(fly(kArduCopter, steps).passed());
  EXPECT_THAT(first_breach(fly(kPx4Copter, steps)), HasSubstr("clearance on the way to item 1"));
}

TEST_F(AsFlown, ArduCopterKeepsItsAltitudeAndPlaceAtZero) {
  const std::vector<PlacedItem> level = {
      {22, {0, 0, 80}}, {16, {900, 1000, 0}}, {16, {1500, 1000, 80}}};
  EXPECT_NEAR(fly(kArduCopter, level).lowest.height, 80, 1e-6);
  EXPECT_FALSE(fly(kPx4Copter, level).passed());
  const std::vector<PlacedItem> here = {{22, {0, 0, 80}}, {19, {0, 0, 0}}};
  EXPECT_TRUE(fly(kArduCopter, here).passed());
  EXPECT_EQ(fly({}, here).unjudged.at(0).first, 2);
}

TEST_F(AsFlown, AnAcceptanceRadiusCutsTheCorner) {
  // A right angle begun 100 m early passes 29.3 m from both legs.
  const auto steps = [](double hold) {
    return std::vector<PlacedItem>{
        {22, {0, 0, 80}}, {16, {1000, 1000, 80}, {hold, 100}}, {16, {1000, 1800, 80}}};
  };
  for (const double inside : {5.0, 15.0, 29.0}) {
    place_mast(1000 - inside, 1000 + inside);
    EXPECT_THAT(first_breach(fly(kPx4Copter, steps(0))), HasSubstr("in the turn at item 2"));
    EXPECT_TRUE(fly(kArduCopter, steps(0)).passed()) << "ArduCopter ignores it";
  }
  place_mast(1000 - 32, 1000 + 32);
  EXPECT_TRUE(fly(kPx4Copter, steps(0)).passed());
}

TEST_F(AsFlown, AMulticopterThatHoldsTurnsOnTheSpot) {
  problem().limits.min_turn_radius = 50;
  const auto out_and_back = [](double hold) {
    return std::vector<PlacedItem>{{22, {0, 0, 80}},
                                   {16, {500, 1000, 80}},
                                   {16, {1000, 1000, 80}, {hold}},
                                   {16, {600, 1000, 80}}};
  };
  EXPECT_THAT(first_breach(fly(kArduCopter, out_and_back(0))), HasSubstr("turn_radius"));
  EXPECT_EQ(first_breach(fly(kArduCopter, out_and_back(1))), "none");
}

TEST_F(AsFlown, APlaneTurnsEarlyOrFliesPast) {
  const auto steps = [](double pass_radius) {
    return std::vector<PlacedItem>{
        {16, {300, 1000, 80}}, {16, {1000, 1000, 80}, {0, 0, pass_radius}}, {16, {1000, 1800, 80}}};
  };
  place_mast(1000 - 20, 1000 + 20);  // 0.29 of 70 m.
  EXPECT_FALSE(fly(kPx4Plane, steps(0)).passed());
  EXPECT_FALSE(fly(kArduPlane, steps(0)).passed());
  EXPECT_TRUE(fly(kArduPlane, steps(100)).passed());
  place_mast(1000 + 100 + 60, 1000 + 60);  // 100 m past, and a quarter of a circle of 60 m.
  EXPECT_TRUE(fly(kArduPlane, steps(0)).passed());
  EXPECT_FALSE(fly(kArduPlane, steps(100)).passed());
}

TEST_F(AsFlown, APlaneReachesItsAltitudeEarly) {
  raise_hill(600, 1000, 20);
  const std::vector<PlacedItem> small = {{16, {300, 1000, 80}}, {16, {3300, 1000, 66}}};
  EXPECT_NEAR(fly(kArduPlane, small).lowest.height, 46, 0.01) << "14 m are lost at once";
  EXPECT_TRUE(fly(kPx4Plane, small).passed());
  // PX4 loses 100 m in 630 m, not 700 m, so after 300 m it is at 112.4 m and not at 117.1 m.
  raise_hill(600, 1000, 65);
  const std::vector<PlacedItem> steep = {{16, {300, 1000, 160}}, {16, {1000, 1000, 60}}};
  EXPECT_NEAR(fly(kPx4Plane, steep).lowest.height, 47.38, 0.01);
  EXPECT_TRUE(fly(kArduPlane, steep).passed());
}

TEST_F(AsFlown, APlaneGlidesToItsLandingsAltitude) {
  const auto to = [](double altitude) {
    return std::vector<PlacedItem>{
        {16, {300, 1000, 60}}, {16, {600, 1000, 60}}, {21, {3600, 1000, altitude}}};
  };
  EXPECT_TRUE(fly(kPx4Plane, to(0)).passed()) << "a steady 1 in 50";
  EXPECT_THAT(first_breach(fly(kPx4Plane, to(-20))), HasSubstr("clearance on the way to item 3"));
  EXPECT_THAT(fly(kPx4Plane, to(20)).unjudged.at(0).what, HasSubstr("20 m above the map's ground"));
  for (const Vehicle& plane : {kArduPlane, kPx4Plane}) {
    std::vector<PlacedItem> steps = to(0);
    steps.insert(steps.end() - 1, {{16, {1900, 1000, 34}}, {16, {2600, 1000, 20}}});
    EXPECT_EQ(first_breach(fly(plane, steps)), "none") << "waypoints on the glide change nothing";
  }
  raise_hill(3500, 1000, 1);
  EXPECT_TRUE(fly(kPx4Plane, to(0)).passed()) << "1 m above an uneven runway";
  raise_hill(3000, 1000, 8);  // Two thirds of the glide's height there.
  EXPECT_FALSE(fly(kPx4Plane, to(0)).passed());
}

TEST_F(AsFlown, AVtolTurnsOnlyOnceItIsUp) {
  const std::vector<PlacedItem> steps = {
      {84, {300, 1000, 60}}, {16, {355, 1000, 60}}, {16, {900, 1000, 60}}};
  EXPECT_EQ(first_breach(fly({VehicleKind::kVtol}, steps)), "none");
}

TEST_F(AsFlown, AnArduPilotVtolMayIgnoreTheFrameOfItsTakeOff) {
  const std::vector<PlacedItem> steps = {{84, {300, 1000, 260}, {}, 0}, {16, {900, 1000, 60}}};
  EXPECT_NEAR(fly({VehicleKind::kVtol, Autopilot::kArduPilot}, steps).highest.height, 260, 0.02);
  EXPECT_NEAR(fly({VehicleKind::kVtol, Autopilot::kPx4}, steps).highest.height, 60, 0.02);
}

TEST_F(AsFlown, Px4RejectsWhatItsPlanesCannotLandOn) {
  const auto warnings = [this](std::vector<PlacedItem> steps) {
    steps.push_back({21, {2000, 1000, 0}});
    return fly(kPx4Plane, steps).warnings;
  };
  const PlacedItem start{189, {}, {}, 2};
  const PlacedItem approach{16, {1300, 1000, 60}};
  EXPECT_THAT(warnings({start, approach}), testing::IsEmpty());
  EXPECT_THAT(warnings({start, start, approach}), Contains(HasSubstr("only one landing")));
  EXPECT_THAT(warnings({{19, {1200, 1000, 60}}}), Contains(HasSubstr("must follow a waypoint")));
  EXPECT_THAT(warnings({{16, {1300, 1000, -1}}}), Contains(HasSubstr("above the landing")));
  EXPECT_THAT(warnings({{22, {800, 1000, 60}}, {22, {900, 1000, 60}}, approach}),
              Contains(HasSubstr("item 2: a take-off must come")));
}

TEST_F(AsFlown, DjiFirstClimbsToItsSecurityHeight) {
  const MissionFile mission = parse_mission(R"(<kml xmlns:wpml="w"><Document><missionConfig>
      <takeOffSecurityHeight>150</takeOffSecurityHeight></missionConfig>
      <Folder><executeHeightMode>relativeToStartPoint</executeHeightMode><Placemark>
      <Point><coordinates>10.01,63.009</coordinates></Point><executeHeight>60</executeHeight>
      </Placemark></Folder></Document></kml>)",
                                            "m");
  const MissionVerdict verdict = check_mission(mission, scenario);
  EXPECT_TRUE(verdict.passed());
  EXPECT_NEAR(verdict.highest.height, 150, 1e-6);
}

TEST_F(AsFlown, ALegAfterALandingCounts) {
  const std::vector<PlacedItem> steps = {
      {22, {0, 0, 80}}, {21, {600, 1000, 0}}, {16, {1500, 1000, 80}}};
  EXPECT_TRUE(fly({}, steps).passed());
  raise_hill(1000, 1000, 60);
  EXPECT_THAT(first_breach(fly({}, steps)), HasSubstr("on the way to item 3"));
}

TEST_F(AsFlown, AReturnFliesLevelAtItsHeight) {
  raise_hill(1000, 1000, 100);
  const std::vector<PlacedItem> steps = {
      {22, {0, 0, 80}}, {16, {1000, 1600, 80}}, {16, {1700, 1000, 80}}, {20, {}, {}, 2}};
  const MissionVerdict low = fly({}, steps);
  EXPECT_THAT(first_breach(low), HasSubstr("clearance on the way to item 4"));
  EXPECT_NEAR(low.needed_return_height.value_or(0), 150, 0.01);
  EXPECT_THAT(low.notes, Contains(HasSubstr("15 m on ArduPilot, 30 m on PX4, 60 m on PX4")));
  EXPECT_TRUE(fly({.return_height = 151}, steps).passed());
  EXPECT_FALSE(fly({.return_height = 149}, steps).passed());
  problem().zones = {{.center = {700, 1000}, .radius = 10, .top = 420}};
  EXPECT_NEAR(fly({}, steps).needed_return_height.value_or(0), 220, 0.01);
}

TEST_F(AsFlown, AReturnMayGoToARallyPoint) {
  raise_hill(2000, 1000, 60);
  const std::vector<PlacedItem> steps = {{22, {0, 0, 80}}, {16, {1700, 1000, 80}}, {20, {}, {}, 2}};
  EXPECT_TRUE(fly({}, steps).passed());
  rally_points = {{test::place_at(2300, 1000), 0}};
  EXPECT_NEAR(fly({}, steps).lowest.height, 20, 0.1);
}

TEST_F(AsFlown, AnArduPilotPlaneGlidesDownOnItsWayHome) {
  raise_hill(1300, 1000, 170);  // Halfway, where it has come down from 300 m to 200 m.
  const std::vector<PlacedItem> steps = {
      {16, {3300, 1000, 300}}, {16, {2300, 1000, 300}}, {20, {}, {}, 2}};
  EXPECT_NEAR(fly(kArduPlane, steps).lowest.height, 30, 7);
  EXPECT_TRUE(fly(kPx4Plane, steps).passed());
}

TEST_F(AsFlown, AJumpAddsTheLegToItsTarget) {
  raise_hill(1000, 1000, 60);
  const auto steps = [](double target, double repeats) {
    return std::vector<PlacedItem>{{22, {0, 0, 80}},       {178, {}, {1, 5}, 2},
                                   {16, {400, 1000, 80}},  {16, {1000, 1600, 80}},
                                   {16, {1600, 1000, 80}}, {177, {}, {target, repeats}, 2},
                                   {16, {1900, 1000, 80}}};
  };
  EXPECT_THAT(first_breach(fly({}, steps(2, -1))),
              HasSubstr("to item 3 after the jump from item 5"));
  EXPECT_TRUE(fly({}, steps(4, 3)).passed());
  EXPECT_TRUE(fly({}, steps(2, 0)).passed());
  EXPECT_EQ(fly({}, steps(9, 1)).unjudged.at(0).first, 6);
  EXPECT_TRUE(fly({}, steps(6, -1)).passed()) << "a jump to itself ends";
}

TEST_F(AsFlown, ALoiterCoversItsDisc) {
  const auto steps = [](int command) {
    return std::vector<PlacedItem>{{16, {300, 1000, 80}},
                                   {command, {1500, 1000, 80}, {1, 0, -200}}};
  };
  place_mast(1600, 1150);
  EXPECT_THAT(first_breach(fly(kArduCopter, steps(18))), HasSubstr("on the circle of item 2"));
  EXPECT_TRUE(fly(kArduCopter, steps(19)).passed()) << "a multicopter hovers";
  EXPECT_FALSE(fly(kPx4Plane, steps(19)).passed());
  place_mast(1702, 1000);
  EXPECT_TRUE(fly(kPx4Plane, steps(19)).passed());
  EXPECT_FALSE(fly(kArduPlane, steps(17)).passed()) << "thin air widens it by 2.7%";
  raise_hill(1500, 1200, -30);
  EXPECT_NEAR(fly(kArduCopter, steps(18)).highest.height, 110, 0.1);
}

TEST_F(AsFlown, ASplineSwingsWideOfItsLegs) {
  // Leaving (1000, 1000) with the tangent (700, 0), it is 4/27 of that east at a third of its time.
  const auto steps = [](int command) {
    return std::vector<PlacedItem>{
        {22, {0, 0, 80}}, {16, {1000, 1000, 80}}, {command, {1000, 1810, 80}}};
  };
  place_mast(1103, 1210);
  EXPECT_THAT(first_breach(fly({}, steps(82))), HasSubstr("on the way to item 3 (beside"));
  EXPECT_TRUE(fly({}, steps(16)).passed());
  place_mast(1106, 1210);
  EXPECT_TRUE(fly({}, steps(82)).passed());
}

TEST_F(AsFlown, ABreachNamesTheLegThatItIsOn) {
  raise_hill(600, 1000, 60);
  const MissionVerdict verdict = fly(
      {}, {{22, {0, 0, 80}}, {16, {900, 1000, 80}}, {19, {900, 1000, 80}}, {21, {900, 1000, 0}}});
  ASSERT_EQ(verdict.breaches.size(), 1);
  EXPECT_EQ(verdict.breaches[0].leg, 2);
}

TEST_F(AsFlown, TheWayToTheFirstWaypointGetsAWarning) {
  const std::vector<PlacedItem> steps = {{16, {1500, 1000, 80}}, {16, {1900, 1000, 80}}};
  EXPECT_THAT(fly({}, steps).warnings, testing::IsEmpty());
  raise_hill(1000, 1000, 60);
  EXPECT_TRUE(fly({}, steps).passed());
  EXPECT_THAT(fly({}, steps).warnings, Contains(HasSubstr("20.00 m above ground")));
}

TEST_F(AsFlown, WhatANamedAutopilotRejectsGetsAWarning) {
  const std::vector<PlacedItem> steps = {{16, {300, 1000, 80}, {}, 10},
                                         {22, {400, 1000, 80}},
                                         {178, {}, {1, 5, NAN}},
                                         {16, {1500, 1000, 80}},
                                         {21, {2000, 1000, 0}}};
  EXPECT_THAT(fly(kPx4Plane, steps).warnings,
              testing::IsSupersetOf({HasSubstr("item 1: it has no altitudes above the terrain"),
                                     HasSubstr("item 2: a take-off must come"),
                                     HasSubstr("item 3: command 178 must be in frame 2"),
                                     HasSubstr("item 4: releases before March 2023"),
                                     HasSubstr("item 5: the glide of 9.0 degrees")}));
  EXPECT_THAT(
      fly(kArduCopter, steps).warnings,
      testing::IsSupersetOf({HasSubstr("item 3: a parameter"), HasSubstr("without a take-off")}));
}

TEST(RealMissions, AreJudgedWhole) {
  const auto folder = test::data_file("missions/litchi.csv");
  if (!folder) GTEST_SKIP() << "needs PATHFRONT_DATA";
  for (const char* name :
       {"litchi.csv", "MissionPlanner.waypoints", "dji/template.kml", "dji/waylines.wpml",
        "multicopter_mission_geofence_avoid.plan", "qgroundcontrol_sample.plan",
        "qgroundcontrol_sample_with_survey.plan"}) {
    const MissionFile mission = read_mission(folder->parent_path() / name);
    const LatLon home = mission.home.value_or(LatLon{});
    Scenario scenario =
        test::placed_scenario([&](int, int) { return mission.home_altitude.value_or(0); });
    scenario.georeference = std::make_shared<Georeference>(4000, 2000, [home](Vec3 at) {
      return LatLon{home.latitude + 9e-6 * (at.y - 1000),
                    home.longitude + 9e-6 * (at.x - 2000) / std::cos(radians(home.latitude))};
    });
    scenario.flights[0].problem.limits.clearance = 10;
    const MissionVerdict verdict = check_mission(mission, scenario);
    EXPECT_THAT(verdict.unjudged, testing::IsEmpty()) << name;
    // That one is a test of PX4's: its return crosses its own fence.
    EXPECT_EQ(verdict.passed(), mission.fence.empty()) << name;
  }
}

}  // namespace
}  // namespace pathfront
