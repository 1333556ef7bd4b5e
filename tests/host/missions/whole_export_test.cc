// Exports with stops, speeds and fences, and in the terrain frame and DJI's and Litchi's formats.

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "host/io/gdal_session.h"
#include "host/io/text_file.h"
#include "host/io/zip_archive.h"
#include "host/missions/export.h"
#include "host/missions/mavlink.h"
#include "host/verification/zone_approach.h"
#include "host/zones/covering_ring.h"
#include "tests/host/missions/placed_scenario.h"
#include "tests/support/errors.h"
#include "tests/support/property.h"

namespace pathfront {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Straight along the ridge scenario at 400 m, with a point every 500 m.
class WholeExport : public testing::Test {
 protected:
  WholeExport() {
    flight().speed = 10;
    for (int x = 500; x <= 3500; x += 500) path_.push_back({1.0 * x, 1000, 400});
  }

  Flight& flight() { return scenario_.flights[0]; }
  void stop_at(int sample, double hold, bool lands = false) {
    flight().stops.push_back({path_[sample], sample, hold, lands});
  }
  ExportedRoute exported(MissionFormat format, const ExportOptions& options = {}) {
    const Plan plan = test::plan_along(path_, scenario_);
    return export_route(plan, scenario_, format, options);
  }
  MissionFile read_back(MissionFormat format, const ExportOptions& options = {}) {
    return parse_mission(exported(format, options).text, "m");
  }
  std::string error(MissionFormat format, const ExportOptions& options = {}) {
    return test::input_error_of([&] { exported(format, options); });
  }
  void forbid(std::vector<Polygon> polygons) {
    flight().problem.limits.margin = 5;
    flight().problem.polygons = std::make_shared<std::vector<Polygon>>(std::move(polygons));
  }

  static std::vector<int> commands_of(const MissionFile& mission) {
    std::vector<int> commands(mission.mavlink_items.size());
    std::ranges::transform(mission.mavlink_items, commands.begin(), &MavlinkItem::command);
    return commands;
  }
  static Ring square_at(double x, double y, double side) {
    return {{x, y}, {x + side, y}, {x + side, y + side}, {x, y + side}};
  }
  static Ring star_at(Vec3 centre, int corners, const std::function<double()>& radius) {
    Ring ring(corners);
    for (int i = 0; i < corners; ++i) {
      const double angle = radians(360.0 * i / corners);
      ring[i] = centre + radius() * Vec3{std::cos(angle), std::sin(angle), 0};
    }
    return ring;
  }
  static bool covers(const Ring& ring, Vec3 point) {
    return polygon_approach(Polygon("", {ring}), 2e-3, point, point).has_value();
  }
  Ring ring_of(const Area& area) const {
    Ring ring;
    for (const LatLon& at : area.rings[0]) ring.push_back(scenario_.georeference->to_problem(at));
    return ring;
  }
  static std::string part_of(const std::string& kmz, const std::string& name) {
    const MemoryFile file(".kmz", kmz);
    std::string text;
    with_gdal([&] { text = ZipArchive(file.path(), 1 << 20).read_text(name); });
    return text;
  }

  Scenario scenario_ = test::ridge_scenario();
  std::vector<Vec3> path_;
};

TEST_F(WholeExport, SetsASpeedOnlyWhereOneWasAskedFor) {
  EXPECT_THAT(commands_of(read_back(MissionFormat::kPlan)), ElementsAre(22, 16, 16, 16));
  scenario_.vehicle.states_speed = true;
  flight().speed = 12.5;
  const MissionFile read = read_back(MissionFormat::kPlan);
  EXPECT_THAT(commands_of(read), ElementsAre(22, 16, 178, 16, 16));
  EXPECT_EQ(read.mavlink_items[2].frame, 2);
  EXPECT_THAT(read.mavlink_items[2].parameters, ElementsAre(1, 12.5, -1, 0));
  EXPECT_EQ(read.items.back().speed, 12.5);
}

TEST_F(WholeExport, GivesAMulticopterTheGroundSpeedsOfItsWind) {
  scenario_.vehicle.states_speed = true;
  flight().problem.wind.east = 5.99;
  path_ = {{500, 500, 400}, {1500, 500, 400}, {1500, 1500, 400}, {500, 1500, 400}};
  const std::vector<MissionItem> items = read_back(MissionFormat::kWaypoints).items;
  ASSERT_EQ(items.size(), 5);
  EXPECT_EQ(items[2].speed, 16);   // 10 + 5.99, rounded up.
  EXPECT_EQ(items[3].speed, 8.1);  // The root of 10^2 - 5.99^2 is 8.007.
  EXPECT_EQ(items[4].speed, 4.1);
}

TEST_F(WholeExport, HoldsLandsAndTakesOffAgainAtStopsThatLieInLine) {
  stop_at(1, 0);
  stop_at(2, 7.5);
  stop_at(4, 30, true);
  flight().lands = true;
  flight().problem.constraints = {{.name = "range", .terms = {{Term::kLength}}, .max = 3001}};
  for (const MissionFormat format : {MissionFormat::kPlan, MissionFormat::kWaypoints}) {
    const ExportedRoute route = exported(format, {.frame = AltitudeFrame::kHome});
    EXPECT_THAT(route.warnings, ElementsAre(HasSubstr("MIS_OPTIONS"), HasSubstr("home moves")));
    const MissionFile read = parse_mission(route.text, "m");
    EXPECT_THAT(commands_of(read),
                ElementsAre(22, 16, 178, 16, 16, 16, 21, 93, 22, 16, 178, 16, 21));
    EXPECT_NEAR(read.items[2].place->longitude, 10.02, 1e-8);
    EXPECT_EQ(read.items[3].hold, 8);
    EXPECT_EQ(read.items[5].altitude, 0);
    EXPECT_EQ(read.items[6].delay, 30);
    EXPECT_EQ(read.items[6].altitude, 200);
    EXPECT_THAT(autopilot_rejections(read, {.autopilot = Autopilot::kArduPilot}), IsEmpty());
  }
  EXPECT_THAT(exported(MissionFormat::kPlan, {.vehicle = {.autopilot = Autopilot::kPx4}}).warnings,
              IsEmpty());
}

TEST_F(WholeExport, RefusesALandingIntoAZone) {
  flight().lands = true;
  flight().problem.zones = {{.center = {3500, 1000}, .radius = 5, .top = 220}};
  for (const auto format : {MissionFormat::kPlan, MissionFormat::kDji, MissionFormat::kLitchi}) {
    EXPECT_THROW(exported(format), UnsafeRouteError);
  }
}

TEST_F(WholeExport, NamesWhatAFormatCannotHold) {
  stop_at(2, 5, true);
  EXPECT_THAT(error(MissionFormat::kDji), HasSubstr("cannot land at stop 1"));
  EXPECT_THAT(error(MissionFormat::kLitchi), HasSubstr("cannot land at stop 1"));
  EXPECT_THAT(exported(MissionFormat::kKml).warnings, ElementsAre(HasSubstr("holds, landings")));
  flight().stops.clear();
  EXPECT_THAT(error(MissionFormat::kDji, {.vehicle = {VehicleKind::kPlane}}),
              HasSubstr("is for multicopters"));
  EXPECT_THAT(error(MissionFormat::kDji, {.vehicle = {.drone = "<b>"}}), HasSubstr("got '<b>'"));
  EXPECT_THAT(error(MissionFormat::kDji, {.frame = AltitudeFrame::kTerrain}),
              HasSubstr("above the terrain"));
  EXPECT_THAT(error(MissionFormat::kPlan,
                    {.frame = AltitudeFrame::kTerrain, .vehicle = {.autopilot = Autopilot::kPx4}}),
              HasSubstr("PX4 has no altitudes above the terrain"));
  flight().speed = 16;
  EXPECT_THAT(error(MissionFormat::kDji), HasSubstr("16 m/s"));
  EXPECT_THAT(error(MissionFormat::kLitchi), HasSubstr("16 m/s"));
  flight().speed = 10;
  path_[3].z = 701;
  EXPECT_THAT(error(MissionFormat::kLitchi),
              HasSubstr("501 m, but Litchi allows only -200 to 500"));
}

TEST_F(WholeExport, WritesAnyItemAndRenumbersJumps) {
  using Action = MissionItem::Action;
  const LatLon at = test::place_at(500, 1000);
  const MissionFile mission{
      .home = at,
      .items = {{.action = Action::kTakeOff, .place = at, .altitude = 300, .delay = 20},
                {.action = Action::kCommand, .command = 3000, .parameters = {4}},
                {.place = at, .altitude = 300, .speed = 18, .is_airspeed = true},
                {.action = Action::kJump, .jump_target = 2, .repeats = 3},
                {.action = Action::kCommand, .command = 189},
                {.action = Action::kLoiter,
                 .place = at,
                 .altitude = 250,
                 .loiter_radius = 80,
                 .anticlockwise = true},
                {.action = Action::kLand, .place = at, .altitude = 200}},
      .vehicle = {VehicleKind::kVtol}};
  for (const MissionFormat format : {MissionFormat::kPlan, MissionFormat::kWaypoints}) {
    const MissionFile read = parse_mission(mission_text(mission, format), "m");
    EXPECT_THAT(commands_of(read), ElementsAre(93, 84, 3000, 178, 16, 177, 189, 31, 85));
    EXPECT_THAT(read.mavlink_items[3].parameters, ElementsAre(0, 18, -1, 0));
    EXPECT_THAT(read.mavlink_items[5].parameters, ElementsAre(4, 3, 0, 0));
    EXPECT_EQ(read.mavlink_items[7].parameters[1], -80);
    EXPECT_EQ(read.kind(), VehicleKind::kVtol);
    for (const int command : {0, 2, 3, 5, 6}) EXPECT_EQ(read.mavlink_items[command].frame, 2);
  }
}

TEST_F(WholeExport, FollowsTheTerrainOnlyWhereThatHoldsToo) {
  // Draped, a level leg over the ridge would rise through the ceiling.
  flight().problem.limits.ceiling = 400.5;
  path_ = {{500, 1000, 400}, {1200, 1000, 400}, {2400, 1000, 400}};
  const ExportedRoute route = exported(MissionFormat::kPlan, {.frame = AltitudeFrame::kTerrain});
  EXPECT_THAT(route.text, HasSubstr("\"firmwareType\": 3"));
  EXPECT_THAT(route.text, HasSubstr("\"AltitudeMode\": 4"));
  const MissionFile read = parse_mission(route.text, "m");
  std::vector<double> heights;
  for (const MavlinkItem& item : read.mavlink_items) {
    EXPECT_EQ(item.frame, 10);
    heights.push_back(*item.altitude);
  }
  EXPECT_THAT(heights, ElementsAre(200, 200, 200, 140, 200, 200));  // Its feet and its crest.
}

TEST_F(WholeExport, HoldsInTheTerrainFrameOverRoughGround) {
  test::for_all(3, [&](Random& random, int) {
    scenario_ = test::placed_scenario([&](int, int) { return random.uniform(0, 60); });
    path_ = {{100, 300, 130}, {500, 750, 140}, {1100, 620, 125}};
    const Verdict free = verify_path(flight().problem, path_);
    flight().problem.limits = {
        .clearance = free.lowest.height - 0.02, .ceiling = 140.02, .max_climb = 20};
    MissionFile read = read_back(MissionFormat::kWaypoints, {.frame = AltitudeFrame::kTerrain});
    EXPECT_TRUE(check_mission(read, scenario_).passed());
    for (MissionItem& item : read.items) item.follows_ground = false;
    EXPECT_TRUE(check_mission(read, scenario_).passed());
  });
}

TEST_F(WholeExport, SaysWhatToDoWhenOnlyTheTerrainFrameCannotHoldARoute) {
  // Across a cell the ground's slope changes by 1.7, and the climb of 9.98 degrees has room for
  // 0.0004. That takes over a thousand waypoints.
  scenario_ = test::placed_scenario([](int x, int y) { return (x + y) % 200 == 0 ? 60 : 0; });
  path_ = {{100, 100, 200}, {150, 150, 212.443}, {200, 200, 224.886}};
  flight().problem.limits.max_climb = 10;
  const auto refusal = [&]() -> std::string {
    try {
      return exported(MissionFormat::kWaypoints, {.frame = AltitudeFrame::kTerrain}).text;
    } catch (const UnsafeRouteError& refused) {
      return refused.what();
    }
  };
  EXPECT_THAT(refusal(), testing::ContainsRegex("cannot follow the ground.*--frame sea or home"));
  EXPECT_TRUE(exported(MissionFormat::kWaypoints).verdict.passed());

  // No frame helps a landing into a zone.
  flight().lands = true;
  flight().problem.zones = {{.center = {200, 200}, .radius = 5, .top = 100}};
  EXPECT_THAT(refusal(), HasSubstr("fails as written"));
}

TEST_F(WholeExport, FencesNearZonesButNoneThatIsOverflown) {
  forbid({{"yard", {square_at(1000, 1005.02, 100)}}, {"barn", {square_at(3000, 990, 20)}, 230}});
  flight().problem.zones = {{.center = {2000, 500}, .radius = 100}};
  const ExportedRoute route = exported(MissionFormat::kPlan);
  EXPECT_EQ(route.fenced_zones, 2);
  EXPECT_THAT(route.warnings, ElementsAre(testing::EndsWith("passes over or under: barn")));
  const std::vector<Area> fence = parse_mission(route.text, "m").fence;
  ASSERT_EQ(fence.size(), 2);
  EXPECT_EQ(fence[0].rings[0].size(), 4);
  EXPECT_NEAR(signed_area(ring_of(fence[0])), -100 * 100, 1);  // Clockwise.
  EXPECT_NEAR(fence[1].circle->radius, 102, 2);
  EXPECT_THAT(read_back(MissionFormat::kPlan, {.fence = false}).fence, IsEmpty());
  EXPECT_THAT(exported(MissionFormat::kWaypoints).warnings,
              ElementsAre(HasSubstr("only a .plan holds a fence")));
}

TEST_F(WholeExport, FencesTheNearestZonesThatFit) {
  std::vector<Polygon> houses;
  houses.reserve(20);
  for (int i = 20; i > 0; --i) {
    houses.emplace_back(std::to_string(i),
                        std::vector<Ring>{square_at(500 + 100 * i, 1000 + 10 * i, 20)});
  }
  forbid(std::move(houses));
  const ExportedRoute route = exported(MissionFormat::kPlan);
  EXPECT_EQ(route.fenced_zones, 16);
  EXPECT_THAT(route.warnings, ElementsAre(testing::EndsWith("64 points: 17, 18, 19, 20")));
}

TEST_F(WholeExport, KeepsInsideAZoneThatSurroundsTheRoute) {
  const Ring allowed = star_at({2000, 1000}, 200, [] { return 900; });
  path_ = {{1500, 1000, 400}, {2000, 1100, 400}, {2890, 1000, 400}};
  forbid({{"outside", {square_at(-100, -100, 4200), allowed}}});
  const std::vector<Area> fence = read_back(MissionFormat::kPlan).fence;
  ASSERT_EQ(fence.size(), 1);
  EXPECT_TRUE(fence[0].keep_in);
  EXPECT_LE(fence[0].rings[0].size(), 64);
  for (const Vec3& corner : ring_of(fence[0])) EXPECT_TRUE(covers(allowed, corner));
}

TEST_F(WholeExport, CoversRaggedZonesThatTheRouteOnlyJustClears) {
  test::for_all(4, [&](Random& random, int) {
    const Ring zone = star_at({2000, 1200}, 300, [&] { return random.uniform(120, 180); });
    const double y = std::ranges::min(zone, {}, &Vec3::y).y - 5.02;
    path_ = {{1500, y, 400}, {2300, y, 400}, {2300, 1500, 400}};
    forbid({{"marsh", {zone}}});
    flight().problem.zones = {{.center = {1700, y - 105.02}, .radius = 100}};
    const std::vector<Area> fence = read_back(MissionFormat::kPlan).fence;
    ASSERT_EQ(fence.size(), 2);
    EXPECT_LE(fence[0].rings[0].size() + fence[1].rings[0].size(), 64);
    const auto is_fenced = [&](Vec3 point) {
      return covers(ring_of(fence[0]), point) || covers(ring_of(fence[1]), point);
    };
    EXPECT_TRUE(std::ranges::all_of(zone, is_fenced));
    EXPECT_TRUE(
        std::ranges::all_of(star_at({1700, y - 105.02}, 99, [] { return 100; }), is_fenced));
  });
}

TEST_F(WholeExport, WritesDjiHeightsAboveTheEllipsoid) {
  stop_at(2, 12);
  flight().lands = true;
  const ExportedRoute route = exported(MissionFormat::kDji, {.vehicle = {.drone = "M30T"}});
  EXPECT_THAT(route.warnings, IsEmpty());
  const std::string flown = part_of(route.text, "wpmz/waylines.wpml");
  for (const char* element :
       {"executeHeightMode>WGS84<", "finishAction>autoLand<", "droneEnumValue>67<",
        "droneSubEnumValue>1<", "takeOffSecurityHeight>200.0000<", "globalRTHHeight>200<",
        "hoverTime>12<", "waypointSpeed>10<"}) {
    EXPECT_THAT(flown, HasSubstr(element));
  }
  // In central Norway the geoid is a little over 40 m above the ellipsoid.
  EXPECT_THAT(flown, testing::ContainsRegex("executeHeight>44[0-4]\\."));
  for (const std::string& text : {route.text, part_of(route.text, "wpmz/template.kml")}) {
    const std::vector<MissionItem> items = parse_mission(text, "m").items;
    ASSERT_EQ(items.size(), 5);
    EXPECT_NEAR(items[2].altitude, 400, 1e-4);
    EXPECT_EQ(items[2].hold, 12);
    EXPECT_EQ(items[2].speed, 10);
    EXPECT_EQ(items[4].action, MissionItem::Action::kLand);
  }
  const ExportedRoute relative = exported(MissionFormat::kDji, {.frame = AltitudeFrame::kHome});
  EXPECT_THAT(part_of(relative.text, "wpmz/waylines.wpml"), HasSubstr("executeHeight>200.0000<"));
  EXPECT_THAT(relative.warnings, ElementsAre(HasSubstr("--drone")));
}

TEST_F(WholeExport, LetsADjiDroneTurnEarlyOnlyWhereThereIsRoom) {
  path_ = {{100, 1000, 300}, {600, 1000, 300}, {600, 1500, 300}, {900, 1500, 300}};
  flight().problem.zones = {
      {.shape = Shape::kBox, .center = {549.9, 1050.1}, .half_x = 50, .half_y = 50}};
  const std::vector<MissionItem> items = read_back(MissionFormat::kDji).items;
  EXPECT_EQ(items.at(2).acceptance_radius, 0);
  EXPECT_EQ(items.at(3).acceptance_radius, 10);
}

TEST_F(WholeExport, WritesLitchiRowsAboveTheTakeOff) {
  stop_at(1, 40);
  flight().lands = true;
  const ExportedRoute route = exported(MissionFormat::kLitchi);
  EXPECT_EQ(route.frame, AltitudeFrame::kHome);
  EXPECT_THAT(route.warnings, ElementsAre(HasSubstr("Finish Action to Land")));
  const std::vector<std::string_view> rows = words_of(route.text, "\n");
  for (const std::string_view row : rows) EXPECT_EQ(words_of(row, ",").size(), 46);
  EXPECT_THAT(rows.at(2), testing::StartsWith(
                              "63.009000000,10.020000000,200.0000,90,0,0,0,0,0,32000,0,8000,-1,0"));
  const std::vector<MissionItem> items = parse_mission(route.text, "m").items;
  EXPECT_EQ(items[1].hold, 40);
  EXPECT_EQ(items[1].speed, 10);
}

TEST(LitchiFile, HasItsColumnsInAnyOrder) {
  const MissionFile read = parse_mission(
      "poi_altitude(m),poi_longitude,poi_latitude,actionparam1,actiontype1,curvesize(m),"
      "altitude(m),longitude,latitude\n0,0,0,2500,0,0,40,8,47\n0,0,0,90,5,0,50,8.1,47\n",
      "m");
  EXPECT_EQ(read.items.at(0).place->latitude, 47);
  EXPECT_EQ(read.items.at(0).altitude, 40);
  EXPECT_EQ(read.items.at(0).hold, 2.5);
  EXPECT_EQ(read.items.at(1).hold, 0);
}

TEST_F(WholeExport, ThinsOrRefusesARouteWithTooManyWaypointsForLitchi) {
  path_.resize(150);
  for (int i = 0; i < 150; ++i) path_[i] = {100.0 + 20 * i, 1000.0 + 5 * (i % 2), 400};
  EXPECT_LE(exported(MissionFormat::kLitchi).waypoints, 99);
  for (int i = 1; i < 120; ++i) stop_at(i, 0);
  EXPECT_THROW(exported(MissionFormat::kLitchi), UnsafeRouteError);
}

TEST_F(WholeExport, DelaysTheLaunchOfAFleetsChosenRoute) {
  Plan plan = test::plan_along(path_, scenario_);
  scenario_.flights.push_back(flight());
  plan.flights.push_back(plan.flights[0]);
  plan.fleet = {0, 0};
  plan.flights[1].launch_delay = 45;
  const auto second = [&](MissionFormat format) {
    return export_route(plan, scenario_, format, {.flight = 2});
  };
  const MissionFile read = parse_mission(second(MissionFormat::kPlan).text, "m");
  EXPECT_EQ(read.mavlink_items[0].command, 93);
  EXPECT_EQ(read.items[0].delay, 45);
  EXPECT_THAT(second(MissionFormat::kDji).warnings, Contains(HasSubstr("45 s after")));
}

TEST_F(WholeExport, ThinsAFleetWhereTimingAllowsAndChecksItAsWritten) {
  path_.resize(41);
  for (int i = 0; i <= 40; ++i) path_[i] = {500.0 + 40 * i, 1000 + 0.5 * (i % 2), 320};
  Plan plan = test::plan_along(path_, scenario_);
  scenario_.model = "route";
  scenario_.separation = {20, 2};
  flight().lands = true;
  scenario_.flights.push_back(flight());
  plan.flights.push_back(plan.flights[0]);
  plan.fleet = {0, 0};
  const auto second = [&](double delay) {
    plan.flights[1].launch_delay = delay;
    return export_route(plan, scenario_, MissionFormat::kPlan, {.flight = 2});
  };
  // Both descend at 1.5 m/s, where 20 m take 13.3 s. With the 2 s, a delay of 15.4 s only just
  // does.
  const ExportedRoute roomy = second(30);
  EXPECT_EQ(roomy.waypoints, 2);
  EXPECT_THAT(roomy.warnings, Contains(HasSubstr("COM_DISARM_PRFLT")));
  EXPECT_EQ(second(15.6).waypoints, 41);
  EXPECT_THROW(second(15), UnsafeRouteError);
  // The file rounds a hold up to whole seconds, which only the roomy delay allows.
  for (Flight& each : scenario_.flights) each.stops = {{path_[20], 20, 0.1}};
  EXPECT_EQ(second(30).waypoints, 3);
  EXPECT_THAT([&] { second(15.6); },
              testing::ThrowsMessage<UnsafeRouteError>(HasSubstr("separation as written")));
}

}  // namespace
}  // namespace pathfront
