// The files beside this one stand for those that users have kept. Never regenerate them.

#include <gmock/gmock.h>

#include "host/results/csv.h"
#include "host/results/result_folder.h"
#include "host/scenario/scenario.h"
#include "host/version.h"
#include "tests/support/program.h"

namespace pathfront::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::StartsWith;

TEST(StoredFiles, TheScenarioLoads) {
  const Scenario scenario = load_scenario(find_scenario(source_file("tests/stored/scenario.toml")));
  ASSERT_EQ(scenario.flights.size(), 2);
  EXPECT_EQ(scenario.flights[0].speed, 12);
  EXPECT_EQ(scenario.flights[0].problem.objectives.at(0).name, "effort");
  EXPECT_EQ(scenario.separation.value_or(Separation{}).seconds, 2);
  EXPECT_EQ(scenario.search.evaluations, 400);
  EXPECT_THAT(scenario.warnings, testing::IsEmpty());
}

TEST(StoredFiles, TheResultLoadsWholeAndExports) {
  const std::filesystem::path result = source_file("tests/stored/result");
  const Plan plan = read_result(result);
  EXPECT_THAT(plan.objectives, ElementsAre("effort", "terrain_threat"));
  EXPECT_EQ(front_csv(plan), contents(result / "front.csv"));

  const TemporaryFolder folder;
  const ProgramResult run =
      run_pathfront({"export", result, "--flight", "2", "--output", "route.csv"}, folder.path());
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(contents(folder / "route.csv"),
              AllOf(StartsWith("x,y,z\n50,720,100\n"), EndsWith("\n950,700,100\n")));
}

TEST(StoredFiles, TheStudyResumesWithNothingLeftToRun) {
  const TemporaryFolder folder;
  const std::filesystem::path stored = source_file("tests/stored");
  std::filesystem::copy(stored / "study", folder / "study",
                        std::filesystem::copy_options::recursive);
  std::filesystem::remove(folder / "study/fronts.csv");
  const ProgramResult run = run_pathfront(
      {"study", stored / "study.toml", "--out", "study", "--backend", "reference"}, folder.path());
  ASSERT_EQ(run.status, 0) << run.err;
  EXPECT_THAT(run.out, HasSubstr("0 done now, 4 saved earlier"));
  EXPECT_EQ(contents(folder / "study/fronts.csv"), contents(stored / "study/fronts.csv"));
  EXPECT_THAT(contents(folder / "study/runs.csv"),
              StartsWith("scenario,algorithm,seed,hypervolume,igd,pure_diversity,spacing,"
                         "euclidean_spacing,solution_distribution,cost,feasible,feasible_share,"
                         "routes,evaluations,failed,seconds,"));
  EXPECT_THAT(contents(folder / "study/summary.csv"),
              StartsWith("indicator,scenario,algorithm,values,mean,deviation,rank,p,mark,"));
}

TEST(StoredFiles, TheStudySaysWhichVersionsMadeItsRuns) {
  const TemporaryFolder folder;
  const std::filesystem::path stored = source_file("tests/stored");
  std::filesystem::copy(stored / "study", folder / "study",
                        std::filesystem::copy_options::recursive);
  const auto resume = [&](const char* runs) {
    return run_pathfront({"study", stored / "study.toml", "--out", "study", "--backend",
                          "reference", "--runs", runs},
                         folder.path());
  };
  EXPECT_THAT(resume("2").err, HasSubstr("The runs come from pathfront 0.1.0,"));
  const std::string mixed = "may differ: 4 from 0.1.0, 2 from " + std::string(version());
  EXPECT_THAT(resume("3").err, HasSubstr(mixed));

  const ProgramResult again = resume("3");
  EXPECT_THAT(again.out, HasSubstr("0 done now, 6 saved earlier"));
  for (const char* name : {"summary.md", "tests.tex", "objectives.md", "report.html"}) {
    EXPECT_THAT(contents(folder / "study" / name), HasSubstr(mixed)) << name;
  }
  EXPECT_THAT(contents(folder / "study/runs.csv"),
              AllOf(HasSubstr(",0.1.0\n"), EndsWith(',' + std::string(version()) + '\n')));
}

}  // namespace
}  // namespace pathfront::test
