// `[[layer]]`, `[[constraint]]` and callbacks, from the scenario to the exported mission.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <functional>

#include "algorithms/registry.h"
#include "host/missions/export.h"
#include "host/planning/evaluation.h"
#include "host/planning/planner.h"
#include "host/results/result_folder.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/errors.h"
#include "tests/support/program.h"

namespace pathfront::test {
namespace {

using testing::HasSubstr;

/// Level ground of 1000 m by 1000 m, with nodes 50 m apart, and 800 m to fly.
const std::string kPlainScenario = R"(model = "route"
[terrain]
size = 1000
cell_size = 50
[[flight]]
start = [100, 500, 60]
goal = [900, 500, 60]
[path]
points = 3
[algorithm]
population = 20
evaluations = 300
)";
const std::vector<double> kStraightGenes = {300, 500, 60, 500, 500, 60, 700, 500, 60};

/// An ESRI ASCII grid of `side` by `side` cells. `value` gets the middle of each.
std::string ascii_grid(double west, double south, double cell, int side,
                       const std::function<double(double, double)>& value) {
  std::string text = fmt::format(
      "ncols {0}\nnrows {0}\nxllcorner {1}\nyllcorner {2}\ncellsize {3}\n"
      "NODATA_value -1\n",
      side, west, south, cell);
  for (int row = side - 1; row >= 0; --row) {
    for (int column = 0; column < side; ++column) {
      text +=
          fmt::format("{:.4f} ", value(west + (column + 0.5) * cell, south + (row + 0.5) * cell));
    }
    text += '\n';
  }
  return text;
}

class OwnTerms : public testing::Test {
 protected:
  Scenario with_layer(const std::string& grid, const std::string& keys = "objective = true") const {
    folder_.write("People.asc", grid);
    return load_scenario(
        {"small.toml", kPlainScenario + "[[layer]]\nfile = 'People.asc'\n" + keys, folder_.path()});
  }
  static double last_objective(const Scenario& scenario) {
    return evaluate_genes(scenario, kStraightGenes, {.backend = Backend::kReference})
        .objectives.back();
  }

  TemporaryFolder folder_;
};

std::vector<double> southings(const Paths& paths) {
  std::vector<double> values(paths.size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = 500 - paths[i][paths.samples / 2].y;
  return values;
}

TEST_F(OwnTerms, ALayerIsBroughtOntoTheMapsGrid) {
  const auto ramp = [](double x, double y) { return x + 2 * y; };
  const std::string same_grid = ascii_grid(-25, -25, 50, 21, ramp);
  EXPECT_NEAR(last_objective(with_layer(same_grid)), 800 * 1500, 1e-3);
  EXPECT_NEAR(last_objective(with_layer(same_grid, "objective = true\nscale = -2\noffset = 3001")),
              800, 1e-3);
  EXPECT_NEAR(last_objective(with_layer(same_grid, "objective = true\nhalf_height = 30")),
              800 * 1500 / 5.0, 1e-3);

  // One cell of 10 m lies between the nodes. It is a 25th of what the nearest stands for.
  const auto spot = [](double x, double y) { return x == 520 && y == 490 ? 1000 : 0; };
  EXPECT_NEAR(last_objective(with_layer(ascii_grid(-5, -5, 10, 101, spot))), 50 * 40, 1e-3);
  const auto east = [](double x, double) { return x > 500 ? 3 : 0; };
  EXPECT_NEAR(last_objective(with_layer(ascii_grid(0, 0, 500, 2, east))), 400 * 3, 1e-3);
}

TEST_F(OwnTerms, ALayerInDegreesIsPlacedOnAMapInUtm) {
  // Zone 32 has its middle meridian, 9 degrees east, at x = 500 km.
  folder_.write("map.asc",
                ascii_grid(499'475, 5'100'000, 50, 21, [](double, double) { return 0; }));
  const auto east = [](double longitude, double) { return longitude > 9 ? 2 : 0; };
  folder_.write("east.asc", ascii_grid(8.5, 45.5, 0.25, 4, east));
  const auto scenario = [&](const std::string& keys) {
    return load_scenario({"utm.toml", R"(model = "route"
terrain = { file = "map.asc", crs = "EPSG:32632" }
flight = { start = [499600, 5100500, 60], goal = [500300, 5100500, 60] }
path.points = 1
[[layer]]
file = "east.asc"
objective = true
)" + keys,
                          folder_.path()});
  };
  const auto value = [](const Scenario& placed) {
    return evaluate_genes(placed, std::vector<double>{499'900, 5'100'500, 60}, {})
        .objectives.back();
  };
  EXPECT_NEAR(value(scenario("crs = 'EPSG:4326'")), 300 * 2, 0.1);
  EXPECT_NEAR(value(scenario("crs = 'EPSG:4326'\nextent = [-351.5, 45.5, -350.5, 46.5]")), 600,
              0.1);
  EXPECT_THAT(input_error_of([&] { scenario(""); }), HasSubstr("give one as layer[0].crs"));
}

TEST_F(OwnTerms, MissingCellsAreAnErrorUnlessGivenAValue) {
  const auto hole = [](double x, double y) { return x == 500 && y == 500 ? -1 : 1; };
  const std::string holed = ascii_grid(-25, -25, 50, 21, hole);
  EXPECT_THAT(input_error_of([&] { with_layer(holed); }),
              HasSubstr("no value at 1 of the map's nodes, as at x 500.0, y 500.0"));
  EXPECT_NEAR(last_objective(with_layer(holed, "objective = true\nmissing = 11")), 800 + 500, 1e-3);

  EXPECT_THAT(input_error_of([&] { with_layer("text"); }), HasSubstr("not a raster"));
  const auto one = [](double, double) { return 1; };
  EXPECT_THAT(input_error_of([&] { with_layer(ascii_grid(-25, -25, 50, 20, one)); }),
              HasSubstr("no value at 41 of"));
  EXPECT_THAT(input_error_of([&] { with_layer(ascii_grid(5000, 0, 50, 2, one), "missing = 0"); }),
              HasSubstr("wholly beside the map"));
  EXPECT_THAT(with_layer(ascii_grid(0, 0, 500, 2, one), "").warnings,
              testing::Contains(HasSubstr("no objective or constraint has the term 'people'")));
}

TEST_F(OwnTerms, BadTablesAreRefusedByName) {
  for (const auto& [table, message] : std::vector<std::pair<std::string, std::string>>{
           {"[[layer]]\nname = 'length'\nfile = 'x'", "is the name of another term"},
           {"[[layer]]\nname = 'a b'\nfile = 'x'", "short name of letters"},
           {"[[layer]]\nfile = 'absent.tif'", "no such file"},
           {"[[constraint]]\nterms = { length = 1 }", "needs a max, a min or both"},
           {"[[constraint]]\nterms = { length = 1 }\nmin = 2\nmax = 1", "above the min of 2"},
           {"[[constraint]]\nterms = { people = 1 }\nmax = 1", "people"},
           {"[[constraint]]\nterms = { turn_spread = 1 }\nmax = 1", "needs the greatest turn"},
           {"[[constraint]]\nname = 'Clearance'\nterms = { length = 1 }\nmax = 1", "is taken"}}) {
    const std::string text = kPlainScenario + table;
    EXPECT_THAT(input_error_of([&] { small_scenario(text); }), HasSubstr(message));
  }
}

/// The only way round a wall of people is a gap in the far north, which 300 random paths miss.
TEST_F(OwnTerms, TheMapSearchFollowsALayerInAnObjectiveOrAConstraint) {
  const std::string wall = ascii_grid(-25, -25, 50, 21, [](double x, double y) {
    return std::abs(x - 500) <= 100 && (y < 850 || y > 950) ? 1 : 0;
  });
  const Plan free = plan_routes(with_layer(wall), {});
  EXPECT_EQ(free.objectives, (std::vector<std::string>{"length", "terrain_risk", "people"}));
  EXPECT_NEAR(free.flights[0].routes.front().objectives[2], 250, 1);
  const auto people = [](const Route& route) { return route.objectives[2]; };
  EXPECT_LT(people(std::ranges::min(free.flights[0].routes, {}, people)), 1);

  const Scenario bounded = with_layer(wall, "[[constraint]]\nterms = { people = 1 }\nmax = 5");
  const Plan plan = plan_routes(bounded, {});
  for (const Route& route : plan.flights[0].routes)
    EXPECT_GT(route.length, 2 * std::hypot(400, 350));
  write_result(folder_ / "out", bounded, plan);
  EXPECT_EQ(run_pathfront({"export", "out", "--output", "m.csv"}, folder_.path()).status, 0);
}

TEST_F(OwnTerms, AConstraintHoldsInPlansAndMissions) {
  const std::string range = "[[constraint]]\nname = 'range'\nterms = { length = 1 }\nmax = ";
  const Plan plan = plan_routes(small_scenario(kPlainScenario + range + "810"), {});
  for (const Route& route : plan.flights[0].routes) EXPECT_LE(route.length, 810);
  EXPECT_THAT([&] { plan_routes(small_scenario(kPlainScenario + range + "790"), {}); },
              testing::ThrowsMessage<NoRouteError>(HasSubstr("failed most is 'range'")));

  folder_.write("m.csv", "x,y,z\n100,500,60\n500,800,60\n900,500,60\n");
  const auto verify = [&](const std::string& table) {
    folder_.write("s.toml", kPlainScenario + table);
    return run_pathfront({"verify", "m.csv", "--scenario", "s.toml"}, folder_.path());
  };
  EXPECT_EQ(verify(range + "1001").status, 0);
  const ProgramResult too_long = verify(range + "999");
  EXPECT_EQ(too_long.status, 3);
  EXPECT_THAT(too_long.out, HasSubstr("range over the whole mission: 1000, with a max of 999"));
  EXPECT_THAT(verify("[[constraint]]\nterms = { bending = 1 }\nmax = 1").out,
              HasSubstr("NOT VERIFIED"));
}

TEST_F(OwnTerms, EveryAlgorithmTakesCallbacks) {
  const auto not_south = [](const Paths& paths) {
    std::vector<double> values = southings(paths);
    for (double& value : values) value -= 1;
    return values;
  };
  const Scenario scenario = small_scenario(kHillScenario, {"limits.max_turn=none"})
                                .with_objective("south", southings)
                                .with_constraint("not south", not_south);
  for (const AlgorithmInfo& algorithm : algorithm_table()) {
    const Plan plan = plan_routes(
        scenario, {.algorithm = std::string(algorithm.name), .population = 20, .evaluations = 300});
    for (const Route& route : plan.flights[0].routes) {
      EXPECT_DOUBLE_EQ(route.objectives.at(2), 500 - route.path[10].y) << algorithm.name;
      EXPECT_GE(route.path[10].y, 499) << algorithm.name;
    }
  }
}

TEST_F(OwnTerms, AFaultyCallbackIsNamed) {
  const Scenario hill = small_scenario(kHillScenario);
  const auto fails_with = [](const char* text) {
    return testing::ThrowsMessage<CallbackError>(HasSubstr(text));
  };
  const auto nans = [](const Paths& paths) { return std::vector<double>(paths.size(), NAN); };
  const auto throws = [](const Paths&) -> std::vector<double> { throw std::range_error("why"); };
  const auto too_few = [](const Paths&) { return std::vector<double>(1); };
  EXPECT_THAT([&] { plan_routes(hill.with_constraint("g", nans), {}); },
              fails_with("the constraint 'g' must return a number; got NaN"));
  EXPECT_THAT([&] { plan_routes(hill.with_objective("f", throws), {}); },
              fails_with("the objective 'f' failed: why"));
  EXPECT_THAT([&] { plan_routes(hill.with_objective("f", too_few), {}); },
              fails_with("one value for each of 40 paths; got 1"));
  EXPECT_THAT(input_error_of([&] { hill.with_objective("Length", nans); }), HasSubstr("is taken"));
}

TEST_F(OwnTerms, AResultWithCallbacksOpensAndExports) {
  const Scenario scenario = small_scenario(kPlainScenario)
                                .with_objective("south", southings)
                                .with_constraint("north", southings);
  write_result(folder_ / "out", scenario, plan_routes(scenario, {}));
  const Plan plan = read_result(folder_ / "out");
  EXPECT_EQ(plan.objectives.back(), "south");
  const ExportedRoute exported =
      export_route(plan, load_scenario(plan.source), MissionFormat::kCsv, {});
  EXPECT_THAT(exported.warnings, testing::ElementsAre(HasSubstr("'north' was a callback")));
  EXPECT_THAT(export_route(plan, scenario, MissionFormat::kCsv, {}).warnings, testing::IsEmpty());
}

}  // namespace
}  // namespace pathfront::test
