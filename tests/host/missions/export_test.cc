#include "host/missions/export.h"

#include <gmock/gmock.h>

#include <cmath>

#include "host/missions/simplification.h"
#include "host/results/result_folder.h"
#include "tests/host/missions/placed_scenario.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/errors.h"
#include "tests/support/program.h"
#include "tests/support/property.h"

namespace pathfront {
namespace {

using test::hugging_path;
using test::plan_along;
using testing::HasSubstr;

TEST(Export, WritesFewWaypointsThatHoldInEveryFormat) {
  Scenario scenario = test::ridge_scenario();
  const Plan plan = plan_along(hugging_path(scenario), scenario);
  for (const char* name : {"a.plan", "a.waypoints", "a.kml", "a.geojson", "a.csv"}) {
    SCOPED_TRACE(name);
    const ExportedRoute exported = export_route(plan, scenario, mission_format_of(name));
    EXPECT_LE(exported.waypoints, 7);
    EXPECT_LE(exported.length, 3600 + 2 * std::hypot(100, 60) + 1e-9);
    EXPECT_NEAR(exported.verdict.lowest.height, 50.02, 1e-3);
    const MissionFile read = parse_mission(exported.text, name);
    const MissionItem& start = read.items.at(read.items.size() - exported.waypoints);
    EXPECT_EQ(start.action, MissionItem::Action::kWaypoint);
    EXPECT_EQ(start.altitude, 250.02);
    EXPECT_NEAR(read.places().front().longitude, 10.002, 1e-8);
    EXPECT_NEAR(read.items.back().place.value_or(LatLon{}).longitude, 10.078, 1e-8);
  }
  const ExportedRoute relative =
      export_route(plan, scenario, MissionFormat::kPlan, {.frame = AltitudeFrame::kHome});
  EXPECT_EQ(parse_mission(relative.text, "m").items.back().altitude, 50.02);
}

TEST(Export, RefusesWhatDoesNotHoldUnlessForced) {
  Scenario scenario = test::ridge_scenario();
  Plan plan = plan_along(hugging_path(scenario), scenario);
  const test::TemporaryFolder folder;
  const std::filesystem::path file = folder.write("a.csv", "earlier");
  plan.flights[0].routes[0].verified = false;
  EXPECT_THROW(export_route(plan, scenario, file), UnsafeRouteError);
  plan.flights[0].routes[0].verified = true;
  scenario.flights[0].problem.terrain =
      test::placed_scenario([](int, int) { return 201; }).flights[0].problem.terrain;
  EXPECT_THROW(export_route(plan, scenario, file), UnsafeRouteError);
  EXPECT_EQ(test::contents(file), "earlier");

  const ExportedRoute forced = export_route(plan, scenario, file, {.force = true});
  EXPECT_THAT(forced.warnings.at(0), HasSubstr("no longer holds"));
  EXPECT_FALSE(forced.verdict.passed());
  const ExportedRoute flown = export_route(plan, scenario, MissionFormat::kPlan, {.force = true});
  EXPECT_EQ(parse_mission(flown.text, "m").items.front().action, MissionItem::Action::kTakeOff);
  EXPECT_EQ(test::contents(file), forced.text);
}

TEST(Export, NamesABadChoice) {
  Scenario scenario = test::ridge_scenario();
  const Plan plan = plan_along(hugging_path(scenario), scenario);
  const auto error = [&](const ExportOptions& options) {
    return test::input_error_of(
        [&] { export_route(plan, scenario, MissionFormat::kKml, options); });
  };
  EXPECT_THAT(error({.route = "1"}), HasSubstr("from 0 to 0; got '1'"));
  EXPECT_THAT(error({.flight = 2}), HasSubstr("from 1 to 1; got 2"));
  EXPECT_THAT(error({.frame = AltitudeFrame::kHome}), HasSubstr("cannot be written above home"));
  scenario.georeference = nullptr;
  EXPECT_THAT(error({}), HasSubstr("only .csv"));
  EXPECT_THAT(export_route(plan, scenario, MissionFormat::kCsv).text,
              testing::StartsWith("x,y,z\n100,1000,250.02\n"));
}

TEST(Export, LeavesOutATakeOffThroughABuilding) {
  Scenario scenario = test::ridge_scenario();
  scenario.flights[0].problem.zones = {{.center = {100, 1000}, .radius = 5, .top = 220}};
  const Plan plan = plan_along(hugging_path(scenario), scenario);
  const ExportedRoute exported = export_route(plan, scenario, MissionFormat::kWaypoints);
  EXPECT_EQ(parse_mission(exported.text, "m").items.size(), exported.waypoints);
  EXPECT_THAT(exported.warnings.at(0), HasSubstr("no take-off"));
}

TEST(Export, StraysFurtherToFitAnAutopilot) {
  Scenario scenario = test::ridge_scenario();
  std::vector<Vec3> path(700);
  for (int i = 0; i < 700; ++i) path[i] = {100.0 + 5 * i, 1000.0 + 5 * (i % 2), 400};
  EXPECT_LT(export_route(plan_along(path, scenario), scenario, MissionFormat::kCsv).waypoints, 499);
}

TEST(Export, WritesNoAltitudeOfZero) {
  Scenario scenario = test::placed_scenario([](int x, int) { return x < 1000 ? 300 : 200; });
  scenario.flights[0].problem.limits.max_height = 170;
  const Plan plan = plan_along({{100, 1000, 360}, {1100, 1000, 360}, {2000, 1000, 300}}, scenario);
  const ExportedRoute exported =
      export_route(plan, scenario, MissionFormat::kWaypoints, {.frame = AltitudeFrame::kHome});
  EXPECT_DOUBLE_EQ(parse_mission(exported.text, "m").items.back().altitude, 0.011);
}

TEST(Export, SuitsTheNamedAutopilot) {
  Scenario scenario = test::ridge_scenario();
  const Plan plan = plan_along({{100, 1000, 400}, {200, 1000, 400}, {3900, 1000, 400}}, scenario);
  const ExportedRoute exported = export_route(plan, scenario, MissionFormat::kPlan,
                                              {.vehicle = {.autopilot = Autopilot::kPx4}});
  EXPECT_THAT(exported.text, HasSubstr("\"firmwareType\": 12"));
  EXPECT_THAT(exported.warnings, testing::IsEmpty());
  const std::vector<LatLon> places = parse_mission(exported.text, "m").places();
  for (std::size_t i = 1; i + 1 < places.size(); ++i) {
    EXPECT_LE(distance_between(places[i - 1], places[i]), 900);
  }
}

TEST(Export, StopsAtACornerThatWouldBeRoundedIntoAZone) {
  Scenario scenario = test::ridge_scenario();
  scenario.flights[0].problem.zones = {
      {.shape = Shape::kBox, .center = {549.9, 1050.1}, .half_x = 50, .half_y = 50}};
  const Plan plan = plan_along({{100, 1000, 300}, {600, 1000, 300}, {600, 1500, 300}}, scenario);
  const MissionFile read =
      parse_mission(export_route(plan, scenario, MissionFormat::kPlan).text, "m");
  EXPECT_THAT(read.items, testing::Contains(testing::Field(&MissionItem::hold, 1)).Times(1));
}

TEST(Thinning, DividesALegThatHoldsOnlyOnTheGrid) {
  Scenario scenario = test::placed_scenario([](int, int y) { return y; });
  const Plan plan =
      plan_along({{50, 1000, 1050.02}, {100, 1000, 1050.02}, {3900, 1000, 1050.02}}, scenario);
  EXPECT_GT(export_route(plan, scenario, MissionFormat::kPlan).waypoints, 5);
}

TEST(Thinning, BreaksNoLimitThatThePathOnlyJustHolds) {
  test::for_all(15, [](Random& random, int) {
    Scenario scenario = test::placed_scenario([&](int, int) { return random.uniform(0, 60); });
    std::vector<Vec3> path(80);
    const double wave = random.uniform(5, 20);
    for (int i = 0; i < 80; ++i) {
      path[i] = {100.0 + 10 * i, 1000 + 50 * std::sin(i / wave), 130 + 9 * std::cos(i / wave)};
    }
    Problem& problem = scenario.flights[0].problem;
    const Verdict free = verify_path(problem, path);
    problem.limits = {.clearance = free.lowest.height - 0.02,
                      .max_height = free.highest.height + 0.02,
                      .min_turn_radius = 1.9 * wave * wave};  // The sine's least is 2 wave^2.
    ASSERT_TRUE(verify_path(problem, path).passed());
    const std::vector<Vec3> thin = simplify_path(scenario, 0, path, 5);
    EXPECT_TRUE(verify_path(problem, thin).passed());
    EXPECT_LT(thin.size(), path.size());
    EXPECT_EQ(thin.front(), path.front());
    EXPECT_EQ(thin.back(), path.back());
  });
}

TEST(ResultFolder, HoldsAMissionOnlyWhileTheKneeIsVerified) {
  Scenario scenario = test::small_scenario(test::kHillScenario, {"limits.continuous=true"});
  scenario.georeference = test::ridge_scenario().georeference;
  Plan plan = plan_routes(scenario, {.evaluations = 4000});
  const test::TemporaryFolder folder;
  EXPECT_THAT(write_result(folder.path(), scenario, plan), testing::Contains("mission.plan"));
  EXPECT_TRUE(check_mission(read_mission(folder / "mission.plan"), scenario).passed());
  plan.flights[0].routes[plan.flights[0].knee].verified = false;
  write_result(folder.path(), scenario, plan);
  EXPECT_THAT(test::listing(folder.path()), testing::Not(testing::Contains("mission.plan")));
}

TEST(ExportAndVerify, AnswerWithTheirExitStatus) {
  const test::TemporaryFolder folder;
  folder.write("hill.toml", test::kHillScenario);
  const auto run = [&](std::vector<std::string> arguments) {
    return test::run_pathfront(std::move(arguments), folder.path());
  };
  ASSERT_EQ(run({"plan", "hill.toml", "--set", "limits.continuous=true"}).status, 0);
  EXPECT_EQ(run({"export", "out", "--route", "shortest", "--output", "a.plan"}).status, 2);
  EXPECT_EQ(run({"export", "out", "--route", "shortest", "--output", "a.CSV"}).status, 0);
  EXPECT_EQ(run({"verify", "a.CSV", "--scenario", "hill.toml"}).status, 0);
  folder.write("low.csv", "x,y,z\n100,500,160\n900,500,160\n");
  const test::ProgramResult low = run({"verify", "low.csv", "--scenario", "hill.toml"});
  EXPECT_EQ(low.status, 3);
  EXPECT_THAT(low.out, HasSubstr("Least clearance: 10.00 m, on the way to item 2, at x 500.00"));
  EXPECT_EQ(run({"verify", "a.CSV"}).status, 2);
}

}  // namespace
}  // namespace pathfront
