#include "tests/support/program.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <csignal>
#include <system_error>

#include "host/io/table.h"
#include "host/results/result_folder.h"
#include "kernels/backends.h"
#include "tests/host/small_scenarios.h"

namespace pathfront {
namespace {

using test::ProgramResult;
using testing::HasSubstr;
using testing::StartsWith;
using Arguments = std::vector<std::string>;

#ifdef PATHFRONT_SANITIZE
constexpr bool kProgramIsSanitized = true;
#else
constexpr bool kProgramIsSanitized = false;
#endif

class Pathfront : public testing::Test {
 protected:
  Pathfront() { folder.write("hill.toml", test::kHillScenario); }

  ProgramResult run(const Arguments& arguments) const {
    return test::run_pathfront(arguments, folder.path());
  }
  /// Plans the hill under a limit of the shell's `ulimit`.
  ProgramResult plan_limited(const std::string& limit, const std::string& flags) const {
    const std::string script = "ulimit " + limit + " && exec \"$0\" plan hill.toml " + flags;
    return test::Program({"sh", "-c", script, test::pathfront_program()}, folder.path()).wait();
  }

  /// One line on standard error, no other output, and no new file.
  void expect_failure(int status, const Arguments& arguments, const std::string& message) const {
    const std::vector<std::string> before = test::listing(folder.path());
    const ProgramResult result = run(arguments);
    EXPECT_EQ(result.status, status) << result.err;
    EXPECT_THAT(result.err, HasSubstr(message));
    EXPECT_EQ(std::ranges::count(result.err, '\n'), 1) << result.err;
    EXPECT_EQ(result.out, "");
    EXPECT_EQ(test::listing(folder.path()), before);
  }

  test::TemporaryFolder folder;
};

TEST_F(Pathfront, PlansAndWritesAResultThatCanBeRepeated) {
  const ProgramResult result = run({"plan", "hill.toml", "--seed", "7", "--evaluations", "1e3",
                                    "--set", "limits.clearance=35", "--backend", "reference"});
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(result.err, "");
  for (const char* word : {"on reference", "1,000 evaluations", "shortest", "knee", "safest"}) {
    EXPECT_THAT(result.out, HasSubstr(word));
  }
  EXPECT_THAT(test::listing(folder / "out"), testing::IsSupersetOf({"front.csv", "result.json"}));
  const Plan plan = read_result(folder / "out");
  EXPECT_EQ(plan.settings.seed, 7);
  EXPECT_EQ(load_scenario(plan.source).flights[0].problem.limits.clearance, 35);
  EXPECT_EQ(parse_number_table(test::contents(folder / "out/front.csv"), "front").rows.size(),
            plan.flights[0].routes.size());
}

TEST_F(Pathfront, GivesTheSameRoutesOnOneAndTwoThreads) {
  for (const char* threads : {"1", "2"}) {
    const Arguments arguments = {"plan", "hill.toml", "--population", "1000",  "--evaluations",
                                 "4000", "--threads", threads,        "--out", threads};
    ASSERT_EQ(run(arguments).status, 0);
  }
  EXPECT_EQ(test::contents(folder / "1/front.csv"), test::contents(folder / "2/front.csv"));
}

TEST_F(Pathfront, SaysHowManyRoutesHoldOnlyAtTheSamples) {
  EXPECT_THAT(run({"plan", "--set", "path.samples=4", "hill.toml"}).out,
              HasSubstr("the limits only at the samples"));
}

TEST_F(Pathfront, EvaluatesCandidates) {
  // Straight through the hill: 800 m, and no turn or climb. Then 250 m higher in the middle.
  folder.write("genes.csv", "x1,y1,z1,x2,y2,z2\n300,500,50,700,500,50\n400,500,300,600,500,300\n");
  for (const char* backend : {"reference", "auto"}) {
    const ProgramResult result = run({"evaluate", "hill.toml", "genes.csv", "--backend", backend});
    ASSERT_THAT(result.out, StartsWith("length,terrain_threat,feasible,violation,clearance,turn,"
                                       "climb,bounds,out_of_bounds\n"));
    const NumberTable table = parse_number_table(result.out, "output");
    ASSERT_EQ(table.rows.size(), 2);
    EXPECT_NEAR(table.rows[0].values[0], 800, 1e-3);
    EXPECT_EQ(table.rows[0].values[2], 0);
    EXPECT_NEAR(table.rows[0].values[3], table.rows[0].values[4] / 21, 1e-6);
    EXPECT_EQ(table.rows[1].values[2], 1);
  }
}

TEST_F(Pathfront, CountsGenesOutOfBounds) {
  folder.write("genes.csv", "400,500,400,600,500,400\n400,500,401,600,500,401\n");
  const NumberTable table =
      parse_number_table(run({"evaluate", "hill.toml", "genes.csv"}).out, "output");
  EXPECT_EQ(table.rows.at(0).values.back(), 0);
  EXPECT_EQ(table.rows.at(1).values.back(), 2);
}

TEST_F(Pathfront, FindsGenesByTheNamesOfTheirColumns) {
  const auto scores = [this](const std::string& table) {
    folder.write("genes.csv", table);
    return run({"evaluate", "hill.toml", "genes.csv"}).out;
  };
  const std::string plain = scores("300,500,50,700,500,60\n");
  ASSERT_NE(plain, "");
  EXPECT_EQ(scores("note,X1,X2,Y1,Y2,Z1,Z2\nmine,300,700,500,500,50,60\n"), plain);
  EXPECT_EQ(scores("x0,y0,z0,x1,y1,z1\n300,500,50,700,500,60\n"), plain);
  EXPECT_EQ(scores("x1,y1,z1,x2,y2,z2,x3,y3,z3\n1,2,3,4,5,6,7,8,9\n"), "");

  ASSERT_EQ(run({"plan", "hill.toml"}).status, 0);
  const NumberTable again = parse_number_table(
      run({"evaluate", "hill.toml", "out/front.csv", "--backend", "reference"}).out, "output");
  EXPECT_EQ(again.rows.at(0).values[0],
            read_result(folder / "out").flights[0].routes[0].objectives[0]);
}

TEST_F(Pathfront, SaysWhereAFileOfAnotherKindBelongs) {
  folder.write("study.toml", "scenarios = ['hill.toml']");
  folder.write("map.ASC", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.04\n0 0 0 0");
  folder.write("far.csv", "lat,lon,alt\n10,20,100\n");
  expect_failure(2, {"plan", "study.toml"}, "run it with `pathfront study`");
  expect_failure(2, {"study", "hill.toml"}, "run it with `pathfront plan`");
  expect_failure(2, {"plan", "map.ASC"}, "give it with --dem");
  expect_failure(2, {"verify", "far.csv", "--dem", "map.ASC"},
                 "pathfront: the mission's waypoint \"10,20\": is off the map");
}

TEST_F(Pathfront, ListsAndExplainsItself) {
  EXPECT_THAT(run({"--version"}).out, StartsWith("pathfront 0."));
  EXPECT_THAT(run({"plan", "--help"}).out, HasSubstr("--time-limit"));
  EXPECT_THAT("\n" + run({"list", "algorithms"}).out, HasSubstr("\nnsga2 "));
  EXPECT_THAT(run({"list", "limits"}).out,
              testing::ContainsRegex("\nclimb +limits.max_climb +--max-climb +The steepest"));
  EXPECT_THAT(run({"list"}).out, testing::AllOf(HasSubstr("\ntskac-1 "), HasSubstr("\ndetour "),
                                                HasSubstr("\nreference ")));
}

TEST_F(Pathfront, BenchChecksBeforeItMeasures) {
  const ProgramResult result = run({"bench", "hill.toml", "--backend", "reference", "--json",
                                    "--populations", "10", "--seconds", "1e-6"});
  EXPECT_EQ(result.status, 0);
  EXPECT_THAT(result.out, HasSubstr("\"agrees\": true"));
  EXPECT_THAT(result.out, HasSubstr("\"paths_per_second\""));
}

TEST_F(Pathfront, BenchSavesResultsAndComparesThem) {
  const auto bench = [this](const char* out, const char* setting) {
    return run({"bench", "hill.toml", "--backend", "cpu", "--populations", "8,16", "--algorithms",
                "none", "--seconds", "1e-6", "--set", setting, "--out", out});
  };
  std::filesystem::create_directory(folder / "a");
  folder.write("a/bench.json", "my notes");
  EXPECT_THAT(bench("a", "limits.clearance=30").err, HasSubstr("bench.json"));
  EXPECT_EQ(bench("a", "limits.clearance=30").status, 0);
  EXPECT_EQ(test::listing(folder / "a").size(), 3);  // The notes are kept, and our own replaced.
  EXPECT_EQ(bench("b", "limits.clearance=40").status, 0);

  const ProgramResult compared = run({"bench", "--compare", "a", "b/bench.json", "--out", "both"});
  EXPECT_EQ(compared.status, 0);
  EXPECT_THAT(compared.err, HasSubstr("b: not comparable with a"));
  EXPECT_THAT(test::listing(folder / "both"), testing::ElementsAre("comparison.html"));
  EXPECT_THAT(run({"bench", "--compare", "a", "a"}).out, HasSubstr("~1.00x"));
}

TEST_F(Pathfront, BenchRefusesBadChoices) {
  expect_failure(2, {"bench", "hill.toml", "--populations", "10,x"}, "got 'x'");
  expect_failure(2, {"bench", "hill.toml", "--algorithms", "nsga"}, "nsga2");
  expect_failure(2, {"bench", "hill.toml", "--threads", "1", "--thread-counts", "2"}, "at most 1");
  expect_failure(2, {"bench", "--compare", "hill.toml"}, "hill.toml is not JSON");
  expect_failure(2, {"bench", "--compare", "a", "b", "--repeats", "3"},
                 "--repeats does not go with");
}

TEST_F(Pathfront, RefusesBadCommands) {
  expect_failure(2, {}, "a command is needed");
  expect_failure(2, {"plam"}, "unknown command 'plam'; the nearest is 'plan'");
  expect_failure(2, {"plan"}, "SCENARIO");
  expect_failure(2, {"plan", "hill.toml", "more"}, "unexpected 'more'");
  expect_failure(2, {"plan", "hill.toml", "--sead", "1"}, "the nearest is '--seed'");
  expect_failure(2, {"list", "things"}, "'things'");
}

TEST_F(Pathfront, RefusesBadValues) {
  expect_failure(2, {"plan", "hill.toml", "--seed", "-1"}, "--seed must be a whole number");
  expect_failure(2, {"plan", "hill.toml", "--population", "2.5"}, "got '2.5'");
  expect_failure(2, {"plan", "hill.toml", "--population", "1"}, "population");
  expect_failure(2, {"plan", "hill.toml", "--time-limit", "nan"}, "got 'nan'");
  expect_failure(2, {"plan", "hill.toml", "--time-limit", "1,5"}, "comma could be decimal");
  expect_failure(2, {"export", "out", "--output", "a.plan", "--frame", "ground"},
                 "sea, home or terrain");
  expect_failure(2, {"plan", "hill.toml", "--backend", "gpu"}, "'gpu'");
  expect_failure(2, {"plan", "hill.toml", "--algorithm", "nsga"}, "nsga2");
}

TEST_F(Pathfront, RefusesBadScenariosAndFolders) {
  expect_failure(2, {"plan", "absent.toml"}, "absent.toml");
  expect_failure(2, {"plan", "hill.toml", "--set", "limits.clearence=1"}, "clearance");
  expect_failure(2, {"plan", "hill.toml", "--set", "limits.clearance=nan"}, "nan");
  expect_failure(2, {"plan", "aawa-c21", "--dem", "absent.tif"}, "absent.tif");
  expect_failure(2, {"plan", "hill.toml", "--time-limit", "999", "--out", "hill.toml/out"},
                 "cannot write into hill.toml/out");
}

TEST_F(Pathfront, RefusesBadCandidates) {
  const Arguments evaluate = {"evaluate", "hill.toml", "genes.csv"};
  expect_failure(2, evaluate, "genes.csv");
  folder.write("genes.csv", "1,2,3,4,5,6\n\n1,2,3,4,5\n");
  expect_failure(2, evaluate, "genes.csv:3: 5 columns, but the scenario needs 6");
  folder.write("genes.csv", "1,2,3,4,5,1e40\n");
  expect_failure(2, evaluate, "genes.csv:1: a gene must be within");
}

TEST_F(Pathfront, NeverFallsBackFromCuda) {
  const BackendStatus cuda = backend_statuses().front();
  if (cuda.usable) GTEST_SKIP() << "this machine has a device";
  expect_failure(2, {"plan", "hill.toml", "--backend", "cuda"}, cuda.detail);
  expect_failure(2, {"bench", "hill.toml", "--backend", "cuda"}, cuda.detail);
}

TEST_F(Pathfront, RefusesAPopulationThatCannotFit) {
  expect_failure(2,
                 {"plan", "hill.toml", "--set", "path.points=2000", "--set", "path.samples=4000",
                  "--population", "1e8"},
                 "GB of memory");
}

TEST_F(Pathfront, NamesWhatStandsInTheWay) {
  folder.write("walled.toml", test::kHillScenario +
                                  "[[zone]]\nshape = \"box\"\nx = [200, 800]\ny = [-99, 1099]\n");
  expect_failure(3, {"plan", "walled.toml"}, "the limit that failed most is 'zones'");
  folder.write("fleet.toml", test::kHeadOnScenario);
  expect_failure(3, {"plan", "fleet.toml", "--set", "limits.separation=79", "--evaluations", "200"},
                 "flight 1 and flight 2");
}

TEST_F(Pathfront, WritesTheBestSoFarWhenInterrupted) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    std::signal(signal, SIG_DFL);  // These tests may themselves run under nohup.
    test::Program program({test::pathfront_program(), "plan", "hill.toml", "--population", "500",
                           "--time-limit", "200", "--out", std::to_string(signal)},
                          folder.path());
    program.signal_once_handled(signal);
    EXPECT_EQ(program.wait().status, 130);
    const Plan plan = read_result(folder / std::to_string(signal));
    EXPECT_EQ(plan.outcome, Outcome::kInterrupted);
    EXPECT_TRUE(plan.has_routes());
  }
}

TEST_F(Pathfront, SaysSoWhenMemoryRunsOut) {
  if (kProgramIsSanitized) GTEST_SKIP() << "a sanitized program maps terabytes";
  folder.write("N47E008.hgt", std::string(std::size_t{2} * 1201 * 1201, '\1'));
  folder.write("m.csv", "lat,lon,alt\n47.2,8.2,400\n47.21,8.21,400\n");
  int refusals = 0;
  for (int megabytes = 10; megabytes <= 70; megabytes += 5) {
    const std::string script = "ulimit -d " + std::to_string(megabytes * 1000) +
                               " && exec \"$0\" verify m.csv --dem N47E008.hgt";
    const ProgramResult result =
        test::Program({"sh", "-c", script, test::pathfront_program()}, folder.path()).wait();
    if (result.status == 0 || result.status == 127) continue;  // 127: it could not be loaded.
    EXPECT_EQ(result.status, 1) << megabytes;
    EXPECT_THAT(result.err, HasSubstr("out of memory")) << megabytes;
    ++refusals;
  }
  EXPECT_GT(refusals, 0);
}

TEST_F(Pathfront, KeepsAnEarlierResultWhenAWriteFails) {
  ASSERT_EQ(run({"plan", "hill.toml"}).status, 0);
  const std::vector<std::string> files = test::listing(folder / "out");
  const std::string earlier = test::contents(folder / "out/result.json");
  const ProgramResult result = plan_limited("-f 10", "--seed 2");  // 5 kB a file.
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("cannot write out/result.json"));
  EXPECT_EQ(test::contents(folder / "out/result.json"), earlier);
  EXPECT_EQ(test::listing(folder / "out"), files);
}

// Valgrind's processor has no AVX-512, so this also shows that none leaks into common code.
TEST_F(Pathfront, PlansUnderValgrind) {
  if (kProgramIsSanitized) GTEST_SKIP() << "valgrind cannot run a sanitized program";
  ProgramResult result;
  try {
    result = test::Program({"valgrind", "--quiet", "--error-exitcode=99", "--read-inline-info=no",
                            test::pathfront_program(), "plan", "hill.toml", "--evaluations", "200"},
                           folder.path())
                 .wait();
  } catch (const std::system_error&) {
    GTEST_SKIP() << "valgrind is not installed";
  }
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.out, HasSubstr("200 evaluations"));
}

}  // namespace
}  // namespace pathfront
