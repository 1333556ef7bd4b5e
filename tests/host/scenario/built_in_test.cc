#include <fmt/core.h>
#include <gmock/gmock.h>

#include "host/scenario/scenario.h"
#include "kernels/reference/scorer.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pathfront::test {
namespace {

using testing::HasSubstr;

TEST(BuiltInScenarios, AreTheFilesOfTheScenariosFolder) {
  const std::vector<BuiltIn> scenarios = built_in_scenarios().list();
  EXPECT_GE(scenarios.size(), 40);
  for (const auto& [name, summary] : scenarios) {
    EXPECT_FALSE(summary.empty());
    EXPECT_EQ(find_scenario(std::string(name)).text,
              contents(source_file(fmt::format("scenarios/{}.toml", name))));
  }
}

TEST(BuiltInScenarios, AreFoundInAnyCaseOrTheNearestIsNamed) {
  EXPECT_EQ(find_scenario("C7").name, "aawa-c7");
  EXPECT_EQ(load_scenario(find_scenario("TSKAC-2")).flights.size(), 3);
  EXPECT_THAT(input_error_of([] { find_scenario("aawa-urbn"); }), HasSubstr("'aawa-urban'"));
  EXPECT_EQ(input_error_of([] { find_scenario("no/where.toml"); }), "no/where.toml: no such file");
}

TEST(BuiltInScenarios, SayWhichFileTheyNeed) {
  ScenarioSource island = find_scenario("aawa-island");
  island.overrides = {"terrain.file=NotHere.tif"};
  EXPECT_THAT(input_error_of([&] { load_scenario(island); }), HasSubstr("Geoscience Australia"));
  EXPECT_THAT(input_error_of([] { load_scenario(find_scenario("c21")); }), HasSubstr("--dem"));
}

TEST(BuiltInScenarios, RealCasesFitAnyMap) {
  const TemporaryFolder folder;
  const auto map = folder.write("map.asc",
                                "ncols 2\nnrows 2\nxllcorner 5e5\nyllcorner 4e6\n"
                                "cellsize 1000\n700 700\n700 700\n");
  for (const char* name : {"c21", "c22", "c23", "c24", "appms-real"}) {
    ScenarioSource source = find_scenario(name);
    source.dem = map;
    const Problem problem = load_scenario(source).flights.at(0).problem;
    EXPECT_GE(problem.straight_distance(), 800);
    EXPECT_GT(problem.altitude.high, problem.goal.z - 1e-9);
  }
}

/// Table 2 of Xiao et al.
TEST(BuiltInScenarios, GeneratedCasesHaveThePublishedSizes) {
  constexpr std::array kPoints = {2, 2, 2, 3, 3, 3, 4, 4, 4, 5};
  for (int i = 0; i < 20; ++i) {
    ScenarioSource source = find_scenario(fmt::format("c{}", i + 1));
    if (i < 10) source.overrides = {"terrain.cell_size=5000"};  // For speed.
    const Scenario scenario = load_scenario(source);
    EXPECT_EQ(scenario.flights[0].problem.points, kPoints[i % 10]);
    EXPECT_EQ(scenario.search.evaluations, 6000 + 2000 * kPoints[i % 10]);
    EXPECT_THAT(source.text, HasSubstr(fmt::format("count = {},", 2 * (i % 10 + 1))));
  }
}

TEST(BuiltInScenarios, CitiesCanBeFlownRoundButNotOver) {
  for (int number = 11; number <= 20; ++number) {
    ScenarioSource source = find_scenario(fmt::format("c{}", number));
    source.overrides = {"path.points=3"};
    reference::Scorer scorer(load_scenario(source).flights[0].problem);
    const std::vector<double> over = {300, 300, 120, 1000, 1000, 120, 1700, 1700, 120};
    const std::vector<double> round = {1700, 0, 120, 2000, 0, 120, 2000, 300, 120};
    EXPECT_FALSE(scorer.score(over).feasible()) << number;
    EXPECT_TRUE(scorer.score(round).feasible()) << number;
  }
}

TEST(BuiltInScenarios, LeaveTheirNeedsOutOfAHeading) {
  ScenarioSource source = find_scenario("c11");
  source.overrides = {"title=City (needs --dem)"};
  EXPECT_EQ(load_scenario(source).title, "City");
  source.text += "# Now the user's own.\n";
  EXPECT_EQ(load_scenario(source).title, "City (needs --dem)");
}

}  // namespace
}  // namespace pathfront::test
