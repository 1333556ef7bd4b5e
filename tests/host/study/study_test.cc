#include "host/study/study.h"

#include <gmock/gmock.h>

#include <cmath>

#include "algorithms/registry.h"
#include "host/planning/devices.h"
#include "host/study/measurement.h"
#include "host/study/runner.h"
#include "host/study/study_files.h"
#include "host/study/summary.h"
#include "host/study/table_text.h"
#include "kernels/engine.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pathfront {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class StudyTest : public testing::Test {
 protected:
  StudyTest() { folder.write("hill.toml", test::kHillScenario); }

  Study read(const std::string& text) const {
    return read_study(folder.write("study.toml", text).string());
  }
  std::string error_of(const std::string& text) const {
    return test::input_error_of([&] { return ScenarioCache(read(text)).facts(0); });
  }
  static RunRecord record_with(const Points& front) {
    return {.flights = {{std::vector(kCheckpoints.size(), front), 1}}, .cost = 7};
  }

  test::TemporaryFolder folder;
  const std::string hill = "runs = 2\nscenarios = 'hill.toml'\n";
};

TEST_F(StudyTest, EachAlgorithmGetsTheSameBudgetAndItsOwnSettings) {
  const Study study = read(R"(runs = 3
first_seed = 5
evaluations = 300
scenarios = [
  "hill.toml",
  { name = "hill.toml", label = "high", set = "limits.clearance=40", evaluations = 200 },
]
algorithms = ["tscea", { name = "NSGA2", population = 12, set = ["path.encoding=navigation"] }]
)");
  ScenarioCache cache(study, 0);  // Nothing is kept, so each is loaded again.
  ASSERT_EQ(study.size(), 12);
  EXPECT_EQ(study.run(11).seed, 7);
  const auto first = cache.scenario_of(study.run(0));
  const auto last = cache.scenario_of(study.run(11));
  EXPECT_EQ(first->search.algorithm, "tscea");
  EXPECT_EQ(first->search.population, 40);
  EXPECT_EQ(first->search.evaluations, 300);
  EXPECT_EQ(last->search.population, 12);
  EXPECT_EQ(last->search.evaluations, 200);
  EXPECT_EQ(last->flights[0].problem.limits.clearance, 40);
  EXPECT_EQ(last->flights[0].problem.encoding, Encoding::kNavigation);
}

TEST_F(StudyTest, AllStandsForTheAlgorithmsThatAreNotNamed) {
  const Study study = read(hill + "algorithms = ['all', 'nsga2']");
  EXPECT_EQ(study.algorithms.size(), algorithm_table().size());
  EXPECT_EQ(study.algorithms.back().name, "nsga2");
}

TEST_F(StudyTest, FaultsAreNamedBeforeAnyRun) {
  const std::string one = hill + "algorithms = 'nsga2'\n";
  EXPECT_THAT(error_of(one + "evalutions = 9"), HasSubstr("study.toml:4: unknown key"));
  EXPECT_THAT(error_of(one + "format = 2"), HasSubstr("needs a newer pathfront"));
  EXPECT_THAT(error_of(one + "population = 1"), HasSubstr("'hill.toml': nsga2: population is 1"));
  EXPECT_THAT(error_of(one + "indicators = 'hv'"), HasSubstr("must be one of hypervolume"));
  EXPECT_THAT(error_of(hill + "algorithms = []"), HasSubstr("at least one"));
  EXPECT_THAT(error_of(hill + "algorithms = ['nsag2']"), HasSubstr(":3: algorithms[0]"));
  EXPECT_THAT(error_of(hill + "algorithms = ['nsga2', 'NSGA2']"), HasSubstr("listed twice"));
  EXPECT_THAT(error_of(hill + "algorithms = { name = 'nsga2', parameters = { x = 1 } }"),
              HasSubstr("no parameter 'x'"));
  EXPECT_THAT(error_of(hill + "algorithms = { name = 'nsga2', set = 'limits.clearance=1' }"),
              HasSubstr("only keys of path"));
  EXPECT_THAT(error_of("runs = 1e6\nscenarios = 'c1'\nalgorithms = 'all'"), HasSubstr("the limit"));
  EXPECT_THAT(
      error_of("runs = 1\nscenarios = { name = 'c21', dem = 'no.tif' }\nalgorithms = 'all'"),
      HasSubstr("no such file"));
}

TEST_F(StudyTest, IndicatorsShareOneScaleAndARunWithoutARouteIsWorst) {
  const Study study = read(hill + "algorithms = ['nsga2', 'tscea']");
  const RunRecords records = {record_with(Points{{100, 300}, {20, 10}}),
                              record_with(Eigen::Array2d(200, 30)), record_with(Points()),
                              RunRecord{.failure = "broken"}};
  const Measurement found = measure_study(ScenarioCache(study), records);
  EXPECT_TRUE((found.normalisations[0][0].low == Eigen::Array2d(100, 10)).all());
  EXPECT_TRUE((found.normalisations[0][0].high == Eigen::Array2d(300, 30)).all());
  // The fronts become (0, 0.5), (1, 0) and (0.5, 1).
  EXPECT_NEAR(found.runs[0].measures.hypervolume, (1.1 * 0.6 + 0.1 * 0.5) / 1.21, 1e-12);
  EXPECT_NEAR(found.runs[1].measures.hypervolume, 0.6 * 0.1 / 1.21, 1e-12);
  EXPECT_EQ(found.runs[0].measures.igd, 0);
  EXPECT_NEAR(found.runs[1].measures.igd, (std::sqrt(0.5) + std::sqrt(1.25)) / 2, 1e-12);
  for (const int run : {2, 3}) {
    const Measures& none = found.runs[run].measures;
    EXPECT_THAT((std::array{none.hypervolume, none.feasible, none.igd, none.cost}),
                ElementsAre(0, 0, HUGE_VAL, HUGE_VAL));
  }
}

TEST_F(StudyTest, AFrontOfOnePointHasAScaleToo) {
  const Study study = read(hill + "algorithms = 'nsga2'\nnormalisation = 'best-front'");
  const RunRecords records = {record_with(Eigen::Array2d(100, 0)),
                              record_with(Eigen::Array2d(150, 0))};
  const Measurement found = measure_study(ScenarioCache(study), records);
  EXPECT_NEAR(found.runs[0].measures.hypervolume, 1, 1e-12);
  EXPECT_NEAR(found.runs[1].measures.hypervolume, 0.6 / 1.1, 1e-12);
}

TEST_F(StudyTest, ARunIsThePlanOfItsSeedAndSurvivesSaving) {
  const Scenario fleet = test::small_scenario(test::kHeadOnScenario);
  const Plan plan = plan_routes(fleet, {.seed = 3});
  const std::string text = record_text(perform_run(fleet, {.seed = 3}).value(), "key");
  const RunRecord record = parse_record(text, "key").value();
  EXPECT_EQ(record.cost, plan.flights[0].routes[plan.fleet[0]].objectives[0] +
                             plan.flights[1].routes[plan.fleet[1]].objectives[0]);
  EXPECT_EQ(record.evaluations, plan.evaluations);
  EXPECT_EQ(record.flights[1].fronts.back()(1, 0), plan.flights[1].routes[0].objectives[1]);
  EXPECT_EQ(record.flights[0].fronts.front().cols(), 0);  // 1% is less than a population.
  EXPECT_FALSE(parse_record(text, "other key"));
  EXPECT_FALSE(parse_record(text.substr(0, text.size() - 1), "key"));
}

TEST_F(StudyTest, AFailedRunCostsNoOtherAndIsTriedAgain) {
  const Study study = read(hill + "algorithms = ['nsga2', 'tscea']\nevaluations = 200");
  ScenarioCache cache(study);
  RunnerOptions faulty;
  faulty.plan.engine_maker = [](const Problem& problem, const EngineOptions& options) {
    if (options.seed == 2) throw EngineError("the device fell off");
    return make_engine(problem, options);
  };
  const StudyRuns first = lead_study(cache, folder / "out", faulty);
  EXPECT_EQ(first.records[1]->failure, "the device fell off");
  write_study(folder / "out", cache, first.records);
  EXPECT_THAT(test::contents(folder / "out/runs.csv"), HasSubstr("\nhill.toml,nsga2,2,0,inf,0,"));

  const StudyRuns second = lead_study(cache, folder / "out", {});
  EXPECT_EQ(second.reused, 2);
  EXPECT_FALSE(second.records[1]->failed());
}

TEST(StudyComparison, RanksAndMarksFollowTheDirectionOfTheIndicator) {
  const std::vector<std::vector<double>> samples = {
      {1, 2, 3, 4, 5}, {0, HUGE_VAL, HUGE_VAL, HUGE_VAL, 0}, {6, 7, 8, 9, 10}, {6, 7, 8, 9, 10}};
  const std::vector<Comparison> lower = compare_samples(samples, false, false);
  EXPECT_EQ(lower[0].rank, 1);
  EXPECT_EQ(lower[1].rank, 4);
  EXPECT_EQ(lower[2].rank, 2.5);
  EXPECT_EQ(lower[0].mark, Mark::kBetter);
  EXPECT_EQ(lower[2].mark, Mark::kSame);
  EXPECT_EQ(lower[3].mark, Mark::kControl);
  EXPECT_EQ(compare_samples(samples, true, false)[0].mark, Mark::kWorse);
  EXPECT_EQ(compare_samples(samples, true, false)[0].rank, 3);
}

TEST(StudyTables, NamesStayText) {
  const std::vector<StudyReport::Table> tables = {
      {"t", "n", {"a", "b"}, {{"[x]|<b>\n\\input_50%&", "1 ± 2"}}, {{1}}}};
  EXPECT_THAT(markdown_tables("s", tables),
              HasSubstr(R"(| \[x\]\|&lt;b&gt; \\input\_50%&amp; | **1 ± 2** |)"));
  EXPECT_THAT(latex_tables(tables),
              HasSubstr(R"({[}x]\textbar{}\textless{}b\textgreater{} \textbackslash{}input\_50\%\&)"
                        R"( & \textbf{1 $\pm$ 2} \\)"));
}

TEST(StudySharing, RanksOfAMachineShareItsDevicesAndCores) {
  struct SilentCommunicator : Communicator {
    void send(int /*receiver*/, std::string_view /*message*/) override {}
    std::string receive(int /*sender*/) override { return ""; }
  } communicator;
  communicator.local_rank = 3;
  communicator.local_size = 4;
  EXPECT_EQ(share_of_machine({}, communicator, 4, 32).device, 3);
  EXPECT_EQ(share_of_machine({}, communicator, 2, 32).device, 1);
  const auto share_of = [&](const std::vector<int>& devices) {
    PlanOptions options;
    name_devices(devices, options);
    return named_devices(share_of_machine(options, communicator, 8, 32));
  };
  EXPECT_THAT(share_of({5, 2}), ElementsAre(2));
  EXPECT_THAT(share_of({0, 1, 2, 3, 4, 5, 6, 7}), ElementsAre(3, 7));
  EXPECT_EQ(share_of_machine({}, communicator, 0, 32).threads, 8);
  EXPECT_EQ(share_of_machine({}, communicator, 0, 2).threads, 1);
  EXPECT_EQ(share_of_machine({.threads = 5}, communicator, 0, 32).threads, 5);
}

TEST(BuiltInStudies, HaveThePapersSizes) {
  EXPECT_EQ(read_study("aawa").size(), 24 * 4 * 30);
  EXPECT_EQ(read_study("appms").size(), 4 * 5 * 5);
  EXPECT_EQ(read_study("nmopso").size(), 4 * 10 * 10);
  EXPECT_EQ(read_study("tskac").size(), 2 * 6 * 10);
  EXPECT_EQ(read_study("TSCEA").size(), 3 * 4 * 30);
  EXPECT_EQ(read_study("appms").title, "APPMS against A* and three others on four maps");
  EXPECT_EQ(read_study("guided").algorithms.size(), algorithm_table().size());
}

TEST_F(StudyTest, TakesPathsWrittenOnWindows) {
  std::filesystem::create_directory(folder / "maps");
  folder.write("maps/hill.toml", test::kHillScenario);
  const Study study = read(R"(runs = 1
algorithms = "nsga2"
scenarios = [{ name = 'maps\hill.toml', dem = 'maps\hill.toml' }])");
  EXPECT_EQ(study.scenarios.at(0).source.text, test::kHillScenario);
  EXPECT_EQ(study.scenarios.at(0).source.dem, folder / "maps/hill.toml");
}

}  // namespace
}  // namespace pathfront
