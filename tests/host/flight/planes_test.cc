#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "host/flight/steps.h"
#include "host/missions/export.h"
#include "host/missions/mavlink.h"
#include "host/missions/route_items.h"
#include "host/results/result_json.h"
#include "kernels/error.h"
#include "tests/host/missions/placed_scenario.h"
#include "tests/host/small_scenarios.h"

namespace pathfront {
namespace {

using testing::HasSubstr;

/// Due east over a plain at 0 m. With the clearance of 30 m, the cruise band begins at 60 m.
const std::string kAirfields = R"(model = "route"
[terrain]
kind = "flat"
size = [7000, 4000]
cell_size = 100
[vehicle]
kind = "plane"
[[flight]]
start = [1500, 2000, 35]
goal = [5500, 2000, 35]
land = true
[path]
points = 12
[algorithm]
population = 20
evaluations = 200
)";

Scenario airfields(std::vector<std::string> overrides = {}) {
  Scenario scenario = test::small_scenario(kAirfields, std::move(overrides));
  scenario.georeference = std::make_shared<Georeference>(
      7000, 4000, [](Vec3 point) { return test::place_at(point.x, point.y); });
  return scenario;
}

std::string airfields_error(std::vector<std::string> overrides) {
  try {
    airfields(std::move(overrides));
  } catch (const InputError& error) {
    return error.what();
  }
  return "none";
}

Plan few_routes(const Scenario& scenario) {
  PlanOptions options;
  options.routes = 2;
  return plan_routes(scenario, options);
}

MissionFile knee_as_read(const Plan& plan, const Scenario& scenario) {
  return parse_mission(export_route(plan, scenario, MissionFormat::kPlan).text, "knee");
}

/// Without waypoints and changes of speed.
std::vector<int> notable_commands(const MissionFile& mission) {
  std::vector<int> commands;
  for (const MavlinkItem& item : mission.mavlink_items) {
    if (item.command != 16 && item.command != 178) commands.push_back(item.command);
  }
  return commands;
}

/// The planner's tracks must be those that `verify` makes of the written items.
void expect_same_tracks(const Scenario& scenario, const Plan& plan) {
  const std::vector<Vec3>& path = plan.flights[0].routes[0].path;
  const std::vector<FlightStep> steps = mission_steps(scenario.flights[0], path);
  const MissionFile mission = parse_mission(
      mission_text(mission_along(path, scenario, 0, {}), MissionFormat::kPlan), "whole");
  const Limits& limits = scenario.flights[0].problem.limits;
  for (const FlightModel& model : flight_models(scenario.vehicle, limits)) {
    const std::vector<MissionTrack> planned = tracks_of(steps, model, limits);
    const std::vector<MissionTrack> read = lay_out_mission(mission, scenario, 0, model).tracks;
    ASSERT_EQ(planned.size(), read.size());
    for (std::size_t i = 0; i < read.size(); ++i) {
      ASSERT_EQ(planned[i].points.size(), read[i].points.size());
      for (std::size_t k = 0; k < read[i].points.size(); ++k) {
        EXPECT_LT(norm(planned[i].points[k].at - read[i].points[k].at), 0.1);
        EXPECT_NEAR(planned[i].points[k].loiter_radius, read[i].points[k].loiter_radius, 0.01);
      }
    }
  }
}

TEST(Planes, ARoutesLengthIsFromPadToPad) {
  const Route shortest = few_routes(airfields()).flights[0].routes.front();
  // The pads are 4 km apart. The climb to 60 m and the glide add 5.1 and 2.6 m.
  EXPECT_GT(shortest.length, 4007);
  EXPECT_LT(shortest.length, 4050);
}

TEST(Planes, ClimbAtTenDegreesAndGlideAtFive) {
  const Flight flight = airfields().flights[0];
  EXPECT_EQ(flight.climb_out->heading, 90);
  EXPECT_EQ(flight.approach->heading, 90);
  // 60 m take 340.3 m at 10 degrees and 685.8 m at 5, and places are tried every 10 m.
  EXPECT_LT(norm(flight.climb_out->steps[1].at - Vec3{1850, 2000, 61.714}), 1e-3);
  EXPECT_LT(norm(flight.approach->steps[1].at - Vec3{4810, 2000, 60.367}), 1e-3);
  EXPECT_NEAR(flight.problem.start.x, 1850 + 240, 1e-6);
  EXPECT_NEAR(flight.problem.goal.x, 4810 - 240, 1e-6);
  EXPECT_EQ(flight.problem.before_start, flight.climb_out->steps[1].at);
  EXPECT_EQ(flight.problem.after_goal, flight.approach->steps[1].at);
  EXPECT_FALSE(airfields({"flight.land=false"}).flights[0].climb_out);
}

TEST(Planes, FaceTheWindUnlessToldOtherwise) {
  const Scenario windy = airfields({"wind={from=273, speed=6}", "flight.landing_heading=90"});
  EXPECT_EQ(windy.flights[0].climb_out->heading, 273);
  EXPECT_EQ(windy.flights[0].approach->heading, 90);
  EXPECT_THAT(windy.warnings, testing::ElementsAre(HasSubstr("90 has a tailwind of 6.0 m/s")));
  const Problem& problem = windy.flights[0].problem;
  EXPECT_GT(problem.start.x, problem.before_start->x) << "it has turned towards the goal";
}

TEST(Planes, AreToldWhatIsInTheWayAndWhichHeadingsWouldDo) {
  // 400 m from the pad, a radius of 100 m and the margin of 5 m span 15.2 degrees to either side.
  const std::string zone = "zone.0={shape='cylinder', center=[5100, 2000], radius=100}";
  EXPECT_THAT(airfields_error({zone, "flight.landing_heading=90"}),
              testing::AllOf(HasSubstr("zone[0] lies at"), HasSubstr("have: 110 to 70")));
  EXPECT_GE(std::abs(airfields({zone}).flights[0].approach->heading - 90), 20);
  const std::string hill = "terrain.peaks=[{center=[5100, 2000], spread=[80, 80], height=40}]";
  EXPECT_THAT(airfields_error({hill, "flight.landing_heading=90"}),
              HasSubstr("too little room under a glide of 5 degrees"));
  EXPECT_THAT(airfields_error({"limits.ceiling=45"}), HasSubstr("no heading has room"));
  EXPECT_THAT(airfields_error({"flight.take_off_heading=361"}), HasSubstr("360"));
  EXPECT_THAT(airfields_error({"flight.land=false", "flight.landing_heading=0"}),
              HasSubstr("needs a landing"));
  EXPECT_THAT(airfields_error({"vehicle.kind=multicopter", "flight.take_off_heading=0"}),
              HasSubstr("is for a plane or a VTOL"));
}

TEST(Planes, CircleUpToAGoalThatIsTooHighToReachDirectly) {
  const Scenario scenario =
      airfields({"flight.land=false", "flight.take_off_heading=90", "flight.goal=[3500,2000,900]"});
  const std::vector<FlightStep>& steps = scenario.flights[0].climb_out->steps;
  EXPECT_EQ(steps.back().kind, FlightStep::Kind::kCircle);
  EXPECT_LT((900 - steps.back().at.z) / (3500 - steps.back().at.x), std::tan(radians(15)));
  const Plan plan = few_routes(scenario);
  const MissionFile mission = knee_as_read(plan, scenario);
  EXPECT_THAT(notable_commands(mission), testing::ElementsAre(22, 31));
  expect_same_tracks(scenario, plan);
}

TEST(Planes, WriteWholeMissionsThatNoAutopilotRejects) {
  struct Case {
    std::string kind, autopilot, option;
    std::vector<int> commands;
  };
  for (const auto& [kind, autopilot, option, commands] :
       {Case{"plane", "px4", "hold=30", {22, 19, 189, 21}},
        Case{"plane", "ardupilot", "hold=0", {22, 21}},
        Case{"vtol", "ardupilot", "hold=30, land=true", {84, 85, 93, 84, 85}},
        Case{"vtol", "px4", "land=true", {84, 85, 3000, 189, 85}}}) {
    SCOPED_TRACE(testing::Message() << kind << " on " << autopilot);
    const Scenario scenario =
        airfields({"vehicle.kind=" + kind, "vehicle.autopilot=" + autopilot,
                   "flight.via=[{at=[3400, 2600], above_ground=70, " + option + "}]"});
    const Plan plan = few_routes(scenario);
    const MissionFile mission = knee_as_read(plan, scenario);
    EXPECT_EQ(mission.kind(), scenario.vehicle.kind);
    EXPECT_EQ(notable_commands(mission), commands);
    EXPECT_THAT(autopilot_rejections(mission, scenario.vehicle), testing::IsEmpty());
    EXPECT_LT(distance_between(*mission.home, test::place_at(1500, 2000)), 0.01);
    EXPECT_LT(distance_between(*mission.items.back().place, test::place_at(5500, 2000)), 0.01);
    expect_same_tracks(scenario, plan);
  }
}

TEST(Planes, AreVerifiedOnlyIfTheWholeMissionHolds) {
  Flight flight = airfields().flights[0];
  const std::array path = {flight.problem.start, flight.problem.goal};
  EXPECT_TRUE(verify_as_flown(airfields(), flight, path).passed());
  flight.problem.zones = {{.center = {5200, 2000}, .radius = 1}};
  EXPECT_TRUE(verify_path(flight.problem, path).passed());
  EXPECT_FALSE(verify_as_flown(airfields(), flight, path).passed());
}

TEST(Planes, AreToldTheAirspeedThatAStrongWindNeeds) {
  for (const auto& [kind, stop] : {std::pair{"plane", "hold=30"}, {"vtol", "land=true"}}) {
    const Scenario scenario =
        airfields({std::string("vehicle.kind=") + kind, "wind.from=270", "wind.speed=29.6",
                   std::string("flight.via=[{at=[3400, 2600], above_ground=70, ") + stop + "}]"});
    EXPECT_THAT([&] { few_routes(scenario); },
                testing::ThrowsMessage<NoRouteError>(HasSubstr("an airspeed above 29.9 m/s")));
  }
}

TEST(Planes, KeepTheirHeadingsInAStoredResult) {
  const Scenario scenario = airfields({"flight.take_off_heading=45"});
  const Plan stored = parse_result(result_json(few_routes(scenario)), "result.json");
  EXPECT_EQ(stored.flights[0].take_off_heading, 45);
  EXPECT_EQ(stored.flights[0].landing_heading, scenario.flights[0].approach->heading);
  // By itself this scenario would choose another heading.
  const Scenario changed = test::small_scenario(kAirfields);
  EXPECT_EQ(export_route(stored, changed, MissionFormat::kCsv).text,
            export_route(stored, test::small_scenario(kAirfields, {"flight.take_off_heading=45"}),
                         MissionFormat::kCsv)
                .text);
}

}  // namespace
}  // namespace pathfront
