// `[vehicle]` and `[wind]`, from the scenario to the stored result.

#include "host/scenario/conditions.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <functional>

#include "host/missions/export.h"
#include "host/planning/planner.h"
#include "host/results/result_folder.h"
#include "host/scenario/flight_cost.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pathfront::test {
namespace {

using testing::HasSubstr;

/// Level ground of 1000 m by 1000 m, and 800 m to fly eastwards at a height of 60 m.
constexpr std::string_view kLevelFlight = R"(model = "route"
[terrain]
size = 1000
cell_size = 50
[[flight]]
start = [100, 500, 60]
goal = [900, 500, 60]
[path]
points = 6
[algorithm]
population = 20
evaluations = 600
)";
/// It takes 0.1 Wh a second in cruise, and 0.2 in hover.
constexpr std::string_view kQuadFile =
    "mass = 3.6\ncruise_power = 360\nhover_power = 720\nbattery = 100\n";
constexpr double kLiftAMetre = 3.6 * 9.80665 / 0.5 / 3600;

class Conditions : public testing::Test {
 protected:
  Conditions() { folder_.write("quad.toml", kQuadFile); }

  Scenario load(std::vector<std::string> overrides) const {
    return load_scenario(
        {"level.toml", std::string(kLevelFlight), folder_.path(), std::move(overrides)});
  }
  std::string error_of_file(std::string_view text) const {
    folder_.write("bad.toml", text);
    return input_error_of([this] { load({"vehicle.file=bad.toml"}); });
  }
  std::string no_route(std::vector<std::string> overrides) const {
    try {
      plan_routes(load(std::move(overrides)), {});
    } catch (const NoRouteError& error) {
      return error.what();
    }
    return "(a route)";
  }
  static TravelCost straight_cost(const Scenario& scenario) {
    const Flight& flight = scenario.flights[0];
    return timetable(flight, std::array{flight.problem.start, flight.problem.goal})
        .back()
        .departure;
  }

  /// wind.vrt, on the map's grid. `east` gets a node's x and y; -1 is no data. The second band is
  /// 0.
  void write_wind(const std::function<double(int, int)>& east, std::string_view tags = "") const {
    std::string bands;
    for (const int band : {1, 2}) {
      std::string grid =
          "ncols 21\nnrows 21\nxllcorner -25\nyllcorner -25\ncellsize 50\nNODATA_value -1\n";
      for (int y = 1000; y >= 0; y -= 50) {
        for (int x = 0; x <= 1000; x += 50)
          grid += fmt::format("{:.3f} ", band == 1 ? east(x, y) : 0);
        grid += '\n';
      }
      folder_.write(fmt::format("band{}.asc", band), grid);
      bands += fmt::format(
          "<VRTRasterBand dataType='Float32' band='{0}'>{1}<NoDataValue>-1</NoDataValue>"
          "<SimpleSource><SourceFilename relativeToVRT='1'>band{0}.asc</SourceFilename>"
          "</SimpleSource></VRTRasterBand>",
          band, tags);
    }
    folder_.write("wind.vrt",
                  "<VRTDataset rasterXSize='21' rasterYSize='21'>"
                  "<GeoTransform>-25, 50, 0, 1025, 0, -50</GeoTransform>" +
                      bands + "</VRTDataset>");
  }

  TemporaryFolder folder_;
};

TEST_F(Conditions, ChooseTheCostOfTravel) {
  const auto first_objective = [this](std::vector<std::string> overrides) {
    return load(std::move(overrides)).flights[0].problem.objectives[0].name;
  };
  EXPECT_EQ(first_objective({}), "length");
  EXPECT_EQ(first_objective({"flight.speed=5", "vehicle.speed=[1, 9]"}), "length");
  EXPECT_EQ(first_objective({"vehicle.speed=10"}), "time");
  EXPECT_EQ(first_objective(wind_assignments("0,0")), "time");
  EXPECT_EQ(first_objective({"vehicle.file=quad.toml"}), "energy");
}

TEST_F(Conditions, TheWindComesFromItsBearing) {
  const double take_off = 60 / 2.5;
  EXPECT_NEAR(straight_cost(load(wind_assignments("270,6"))).time, take_off + 800 / 16.0, 1e-9);
  EXPECT_NEAR(straight_cost(load(wind_assignments("090/6"))).time, take_off + 800 / 4.0, 1e-9);
  EXPECT_NEAR(straight_cost(load(wind_assignments("360°, 21.6 km/h"))).time, take_off + 100, 1e-9);
  for (const char* bad : {"270", "270,fast", "west,5.5", "270,5,3"}) {
    EXPECT_THAT(input_error_of([&] { wind_assignments(bad); }), HasSubstr("FROM_DEGREES")) << bad;
  }
}

TEST_F(Conditions, TakeOffsHoldsAndLandingsCount) {
  Flight flight = load({"vehicle.file=quad.toml"}).flights[0];
  const std::vector<Vec3> route = {
      flight.problem.start, {300, 500, 60}, {500, 500, 60}, flight.problem.goal};
  flight.stops = {{route[1], 1, 10}, {route[2], 2, 100, true}};
  flight.lands = true;
  const std::vector<Passage> passages = timetable(flight, route);
  EXPECT_NEAR(passages[2].arrival.time, 24 + 20 + 10 + 20, 1e-9);
  const TravelCost whole = passages.back().departure;
  EXPECT_NEAR(whole.time, 80 + 2 * (24 + 40) + 10 + 100, 1e-9);
  EXPECT_NEAR(whole.energy, 0.1 * 80 + 0.2 * (2 * (24 + 40) + 10) + 120 * kLiftAMetre, 1e-9);
  EXPECT_NEAR(overhead_of(flight).time, whole.time - 80, 1e-9);
}

TEST_F(Conditions, AnotherSpeedChangesThePower) {
  const auto power = [this](const char* speed) {
    return load({"vehicle.file=quad.toml", speed_assignment(speed)})
        .flights[0]
        .problem.performance.cruise_power;
  };
  EXPECT_NEAR(power("72km/h"), 8 * 360, 1e-6);
  EXPECT_NEAR(power("5"), 540, 1e-6);
}

TEST_F(Conditions, AVehicleFileNamesItsFaults) {
  EXPECT_THAT(error_of_file("mass = 2\nairsped = 12"),
              testing::ContainsRegex("bad.toml:2.*airspeed"));
  EXPECT_THAT(error_of_file("battery = 70"), HasSubstr("without cruise_power"));
  EXPECT_THAT(error_of_file("cruise_power = 200"), HasSubstr("mass is missing"));
  EXPECT_THAT(error_of_file("mass = 1500\ncruise_power = 200"), HasSubstr("units are W and kg"));
  EXPECT_THAT(error_of_file("mass = 2\ncruise_power = 200\nbattery = 5000"), HasSubstr("mAh"));
  EXPECT_THAT(error_of_file("reserve = 20"), HasSubstr("must be a fraction"));
  EXPECT_THAT(error_of_file("kind = 'vtol'\nmass = 2\ncruise_power = 90"),
              HasSubstr("hover_power"));
  EXPECT_THAT(error_of_file(""), HasSubstr("no keys"));
  EXPECT_EQ(error_of_file("[vehicle]\nreserve = '30%'\nairspeed = '25kt'"), "(no error)");
}

TEST_F(Conditions, ARasterHasEastAndNorthComponents) {
  write_wind([](int x, int) { return x / 200.0; });
  EXPECT_NEAR(straight_cost(load({"wind.file=wind.vrt"})).time, 24 + 200 * std::log(14.5 / 10.5),
              1e-4);
  write_wind([](int, int) { return 21.6; }, "<UnitType>km/h</UnitType>");
  EXPECT_NEAR(straight_cost(load({"wind.file=wind.vrt"})).time, 24 + 50, 1e-4);
  write_wind([](int, int) { return 5; }, "<Description>wind speed</Description>");
  EXPECT_THAT(input_error_of([this] { load({"wind.file=wind.vrt"}); }), HasSubstr("is called"));
  EXPECT_THAT(input_error_of([this] { load({"wind.file=band1.asc"}); }), HasSubstr("has 1 band"));
}

TEST_F(Conditions, MissingWindIsNotCalm) {
  write_wind([](int x, int) { return x < 500 ? -1 : 6; });
  EXPECT_THAT(input_error_of([this] { load({"wind.file=wind.vrt"}); }),
              HasSubstr("wind.missing=EAST,NORTH"));
  EXPECT_NEAR(straight_cost(load({"wind.file=wind.vrt", "wind.missing=6,0"})).time, 24 + 50, 1e-4);
}

TEST_F(Conditions, TheQuickestRouteLeavesAHeadwind) {
  write_wind([](int, int y) { return std::abs(y - 500) <= 50 ? -8 : 0; });
  const Scenario scenario = load({"wind.file=wind.vrt"});
  const FlightPlan flight = plan_routes(scenario, {}).flights[0];
  const Route& quickest = flight.routes[flight.shortest()];
  EXPECT_NEAR(straight_cost(scenario).time, 24 + 400, 1e-3);
  // Straight out of the band at 6 m/s or more, along it at 10, and straight back.
  EXPECT_LT(quickest.objectives[0], 24 + 2 * 100 / 6.0 + 80);
  EXPECT_NEAR(quickest.time.value_or(0), quickest.objectives[0], 1e-6);
}

TEST_F(Conditions, NoRouteClimbsStraightUp) {
  const Plan plan = plan_routes(load({"vehicle.speed=10", "limits.altitude=[30, 2000]"}), {});
  const FlightPlan& flight = plan.flights[0];
  EXPECT_GT(flight.routes[flight.safest()].greatest_height, 300);
  for (const Route& route : flight.routes) {
    for (std::size_t i = 1; i < route.path.size(); ++i) {
      const Vec3 leg = route.path[i] - route.path[i - 1];
      EXPECT_LE(std::abs(leg.z), std::sqrt(3.0) * horizontal_norm(leg));
    }
  }
}

TEST_F(Conditions, WhatTheVehicleLacksIsNamed) {
  EXPECT_THAT(no_route(wind_assignments("90,12")), HasSubstr("needs an airspeed above 12.2 m/s"));
  write_wind([](int x, int) { return x == 500 ? 14 : 0; });
  EXPECT_THAT(no_route({"wind.file=wind.vrt"}), HasSubstr("needs an airspeed above 14.2 m/s"));
  // 8 + 4.8 Wh and the lift are 13.98 Wh. That is 80% of 17.5, and 1% is to spare.
  EXPECT_THAT(no_route({"vehicle.file=quad.toml", "vehicle.battery=15"}),
              HasSubstr("14.0 Wh, which with a reserve of 20% needs a battery of 17.7 Wh"));
  EXPECT_EQ(no_route({"vehicle.file=quad.toml", "vehicle.battery=17.7"}), "(a route)");
}

TEST_F(Conditions, AResultKeepsItsVehicle) {
  const Scenario scenario = load({"vehicle.file=quad.toml"});
  save_result(folder_ / "out", scenario, plan_routes(scenario, {}));
  std::filesystem::remove(folder_ / "quad.toml");
  const Plan plan = read_result(folder_ / "out");
  const double left = 100 - 12.8 - 60 * kLiftAMetre;
  EXPECT_NEAR(plan.flights[0].routes[0].energy_left.value_or(0), left, 0.01);

  const auto left_in = [&](const std::vector<std::string>& assignments) {
    return export_route(plan, with_conditions(load_scenario(plan.source), assignments),
                        MissionFormat::kCsv, {.route = "shortest"})
        .verdict.energy_left.value_or(0);
  };
  EXPECT_NEAR(left_in({}), left, 0.01);
  EXPECT_NEAR(left_in(wind_assignments("90,5")), left - 8, 0.02);
  EXPECT_THROW(left_in(wind_assignments("90,9")), UnsafeRouteError);
}

TEST(GroundAxes, FollowTheGridsConvergenceAndScale) {
  // At the equator a degree is 110,574 m to the north and 111,319 m to the east. This map's y axis
  // points 30 degrees east of north, and its metres are 2% too long.
  const auto locate = [](Vec3 at) {
    const double east = 1.02 * (at.x * std::cos(radians(30)) + at.y / 2);
    const double north = 1.02 * (at.y * std::cos(radians(30)) - at.x / 2);
    return LatLon{north / 110'574.3, 20 + east / 111'319.5};
  };
  const Scenario scenario{.georeference = std::make_shared<Georeference>(2000, 2000, locate)};
  const Vec3 step = ground_axes_at(scenario, {500, 700, 0}).on_ground({0, 100, 7});
  EXPECT_NEAR(step.x, 51, 1e-3);
  EXPECT_NEAR(step.y, 51 * std::sqrt(3.0), 1e-3);
  EXPECT_EQ(step.z, 7);
}

}  // namespace
}  // namespace pathfront::test
