#include "host/scenario/scenario.h"

#include <gmock/gmock.h>

#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pathfront::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr std::string_view kYard = R"(model = "aawa"
[terrain]
size = [100, 80]
cell_size = 2
blocks = [{ x = [40, 60], y = [30, 50], height = 50 }]
[[flight]]
start = [10, 10, 20]
goal = [90, 70, 30]
[limits]
clearance = 5
)";

Scenario load_yard(const std::vector<std::string>& overrides = {}, const std::string& more = "") {
  return load_scenario({"yard.toml", std::string(kYard) + more, "/", overrides});
}

std::string yard_error(const std::vector<std::string>& overrides, const std::string& more = "") {
  return input_error_of([&] { load_yard(overrides, more); });
}

TEST(Scenario, KeysThatAreLeftOutHaveDefaults) {
  const Scenario scenario = load_yard();
  const Problem& problem = scenario.flights.at(0).problem;
  EXPECT_EQ(problem.points, 4);
  EXPECT_EQ(problem.spline_samples, 0);
  EXPECT_EQ(problem.altitude.low, 5);
  EXPECT_EQ(problem.altitude.high, 75);
  EXPECT_THAT(problem.active_limits(), ElementsAre(Limit::kClearance, Limit::kBounds));
  EXPECT_EQ(scenario.search.algorithm, "moead-aawa");
  EXPECT_EQ(scenario.search.evaluations, 10'000);
  EXPECT_TRUE(scenario.warnings.empty());
}

TEST(Scenario, OverridesReachEveryKeyInAnyLetterCase) {
  const Scenario scenario =
      load_yard({"Limits.Clearance = 7.5", "flight[0].start=[1, 2, 30]", "flight.0.goal.2=40",
                 "flight.speed=3", "flight.1={start=[5,5,9], goal=[5,70,9]}", "model=TSCEA",
                 "limits.altitude=10,60", "limits.ceiling=none", "algorithm.name=NSGA2",
                 "algorithm.population=50", "limits.separation=4", "limits.min_turn_radius=12"},
                "CEILING = 99\n");
  ASSERT_EQ(scenario.flights.size(), 2);
  const Problem& problem = scenario.flights[0].problem;
  EXPECT_EQ(problem.limits.clearance, 7.5);
  EXPECT_EQ(problem.limits.ceiling, std::nullopt);
  EXPECT_EQ(problem.limits.min_turn_radius, 12);
  EXPECT_EQ(problem.start, (Vec3{1, 2, 30}));
  EXPECT_EQ(problem.goal, (Vec3{90, 70, 40}));
  EXPECT_EQ(problem.altitude.high, 60);
  EXPECT_EQ(scenario.flights[0].speed, 3);
  EXPECT_EQ(scenario.separation->metres, 4);
  EXPECT_EQ(scenario.model, "tscea");
  EXPECT_EQ(scenario.search.algorithm, "nsga2");
  EXPECT_EQ(scenario.search.evaluations, 50 * 500);
}

TEST(Scenario, ListsItsOwnObjectives) {
  const Scenario scenario = load_yard({"model=none"}, R"([[objective]]
name = "Effort"
terms = { length = 1, Bending = 200 }
[[objective]]
terms.ground_threat = 2
)");
  const std::vector<Objective>& objectives = scenario.flights[0].problem.objectives;
  EXPECT_EQ(scenario.model, "custom");
  EXPECT_EQ(objectives.at(0).name, "Effort");
  EXPECT_EQ(objectives.at(0).terms.at(1).term, Term::kBending);
  EXPECT_EQ(objectives.at(0).terms.at(1).weight, 200);
  EXPECT_EQ(objectives.at(1).name, "ground_threat");
}

TEST(Scenario, NmopsoOnCartesianPointsSpansTheTerrainPlusTheBand) {
  const Scenario scenario =
      load_yard({"model=nmopso", "limits.max_height=40", "path.encoding=cartesian"});
  EXPECT_EQ(scenario.flights[0].problem.encoding, Encoding::kCartesian);
  EXPECT_EQ(scenario.flights[0].problem.altitude.high, 90);
}

TEST(Scenario, WarnsOfWhatIsLegalButUnwise) {
  EXPECT_THAT(load_yard({"limits.clearance=1"}).warnings,
              ElementsAre(HasSubstr("under one cell (2 m)")));
  EXPECT_THAT(load_yard({"flight.1={start=[5,5,9], goal=[5,70,9]}"}).warnings,
              ElementsAre(HasSubstr("nothing keeps the flights apart")));
}

TEST(Scenario, AnErrorNamesTheFileLineKeyAndValue) {
  EXPECT_EQ(
      yard_error({}, "max_trun = 4"),
      "yard.toml:11: unknown key 'limits.max_trun'; the nearest known key is 'limits.max_turn'");
  EXPECT_EQ(yard_error({}, "margin = nan"), "yard.toml:11: limits.margin = nan: must be finite");
  EXPECT_EQ(yard_error({"limits.margin=-1"}),
            "yard.toml (--set): limits.margin = -1: must be at least 0");
  EXPECT_EQ(yard_error({"flight.goal=none"}),
            "yard.toml:6: flight[0].goal is missing: must be [x, y, z]");
  EXPECT_THAT(yard_error({}, "margin = 1,5"),
              HasSubstr("yard.toml:11: 'margin = 1,5' is not valid"));
  EXPECT_THAT(yard_error({}, "margin =\u00A01"), HasSubstr("no-break space"));
  EXPECT_THAT(yard_error({}, "Clearance = 1"),
              HasSubstr("yard.toml:11: the key 'Clearance' is given twice"));
}

TEST(Scenario, RefusesWhatMakesNoSense) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases = {
      {{"format=2", "novelty=1"}, "needs a newer pathfront"},
      {{"model=awa"}, "the nearest is 'aawa'"},
      {{"limits=3"}, "limits = 3: must be a table"},
      {{"limits.clearance=high"}, "\"high\": must be a number"},
      {{"limits.clearance=0"}, "terrain_threat needs a clearance above 0"},
      {{"limits.max_height=5"}, "must be above the clearance"},
      {{"limits.max_turn=181"}, "over the limit of 180"},
      {{"limits.altitude=[9, 1]"}, "the lower first"},
      {{"limits.altitude=[0, 4]"}, "under the lowest ground"},
      {{"limits.separation_time=2"}, "limits.separation is missing"},
      {{"model=nmopso"}, "limits.max_height is missing"},
      {{"model=tskac"}, "limits.max_turn is missing"},
      {{"path.points=2.5"}, "whole number"},
      {{"flight.start=[1, 2]"}, "must be 3 numbers"},
      {{"flight.start=[101, 2, 30]"}, "off the map, which spans x = 0 to 100 and y = 0 to 80"},
      {{"flight.start=[50, 40, 30]"}, "under the ground, which is at 50 m"},
      {{"flight.start=[50, 40, 55]"}, "above the clearance of 5 m"},
      {{"flight.start=[90, 70, 30]"}, "the same as the start"},
      {{"flight.start={share=[0, 0]}"}, "either z or above_ground"},
      {{"limits.ceiling=25"}, "goal = [90, 70, 30]: is at 30 m, above the ceiling"},
      {{"limits.max_height=25"}, "over the max_height"},
      {{"flight=none"}, "add a [[flight]]"},
      {{"flight.speed=30", "vehicle.speed=[5, 20]"}, "speed = 30: is outside vehicle.speed"},
      {{"zone.0={shape='cylinder', center=[1, 1], radius=-2}"}, "zone[0].radius = -2"},
      {{"zone.0={shape='sphere', center=[10, 10, 25], radius=6}"}, "is inside zone[0]"},
      {{"zone.0={shape='box', x=[0, 8], y=[0, 20]}", "limits.margin=3"}, "the margin of zone[0]"},
      {{"zone.0={shape='box', x=[0, 8], y=[0, 20], radius=1}"}, "does not apply to a box"},
      {{"objective.0.terms.lenght=1"}, "'objective[0].terms.length'"},
      {{"objective.0.terms.length=1"}, "at least two objectives"},
      {{"objective.0.terms.length=1", "objective.1.terms.length=2"}, "'length' is taken"},
      {{"algorithm.populaton=5"}, "'algorithm.population'"},
      {{"terrain.nodata=0"}, "is for an elevation file"},
      {{"terrain.blocks.0.x=[0.5, 1.5]"}, "covers no node"},
      {{"terrain.cell_size=90"}, "a map needs 2 x 2"},
      {{"clearance"}, "--set clearance: expected KEY=VALUE"},
      {{"flight.3.speed=1"}, "'flight' is a list of 1"},
      {{"model.name=x"}, "has no parts"},
      {{"limits.celing=none"}, "no such key"},
  };
  for (const auto& [overrides, message] : cases)
    EXPECT_THAT(yard_error(overrides), HasSubstr(message));
}

TEST(Scenario, StopsAtEachSizeLimit) {
  const auto repeated = [](std::string_view text, int times) {
    std::string all;
    for (int i = 0; i < times; ++i) all += text;
    return all;
  };
  EXPECT_THAT(yard_error({"path.points=2001"}), HasSubstr("limit of 2000"));
  EXPECT_THAT(yard_error({"path.samples=20001"}), HasSubstr("limit of 20000"));
  EXPECT_THAT(yard_error({"terrain.cell_size=0.001"}), HasSubstr("limit of 200000000"));
  EXPECT_THAT(yard_error({"flight.start=[1, 1, 1e30]"}), HasSubstr("limit of 100000000"));
  EXPECT_THAT(yard_error({"path.samples=20000", "terrain.cell_size=0.5", "limits.clearance=19"}),
              HasSubstr("threat sum"));
  EXPECT_THAT(yard_error({}, repeated("[[flight]]\n", 200)), HasSubstr("limit of 200"));
  EXPECT_THAT(yard_error({}, repeated("'=,'.", 100'000) + "a = 1"),
              HasSubstr(":11: nested deeper"));
  EXPECT_THAT(yard_error({}, "a = " + repeated("[", 100'000)), HasSubstr(":11: nested deeper"));
  EXPECT_NO_THROW(load_yard({"title='" + repeated("[.", 50) + "'"}, "# " + repeated("[.", 50)));
}

TEST(Scenario, AnElevationFileIsFoundBesideItAndSetsTheFrame) {
  const TemporaryFolder folder;
  folder.write("my maps/\u00E9.asc",
               "ncols 4\nnrows 2\nxllcorner 995\nyllcorner 4995\ncellsize 10\n"
               "NODATA_value -1\n-1 20 20 40\n-1 20 20 40\n");
  ScenarioSource source = find_scenario(folder.write("my maps/trip.toml", R"(model = "tscea"
terrain.file = "\u00E9.asc"
limits.clearance = 1
zone = [{ shape = "cylinder", center = [1020, 5000], radius = 1 }]
[flight]
start = { share = [0, 0.5], above_ground = 5 }
goal = { at = [1025, 5010], above_ground = 5 }
)"));
  const Scenario scenario = load_scenario(source);
  const Problem& problem = scenario.flights[0].problem;
  EXPECT_EQ(problem.start, (Vec3{11.25, 5, 25}));
  EXPECT_EQ(problem.goal, (Vec3{25, 10, 35}));
  EXPECT_EQ(problem.zones[0].center, (Vec3{20, 0, 0}));
  EXPECT_THAT(scenario.warnings, ElementsAre(HasSubstr("moves 11 m")));
  EXPECT_THAT(scenario.to_scenario_genes(std::vector{1.0, 2.0, 3.0}), ElementsAre(1001, 5002, 3));

  source.overrides = {"flight.start=[1001, 5001, 90]"};
  EXPECT_THAT(input_error_of([&] { load_scenario(source); }), HasSubstr("over missing data"));
  source.dem = folder / "other.tif";
  EXPECT_THAT(input_error_of([&] { load_scenario(source); }), HasSubstr("other.tif: no such file"));
}

}  // namespace
}  // namespace pathfront::test
