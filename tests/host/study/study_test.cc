#include "host/study/study.h"

#include <gmock/gmock.h>

#include <cmath>

#include "algorithms/registry.h"
#include "host/planning/devices.h"
#include "host/study/latex_text.h"
#include "host/study/measurement.h"
#include "host/study/objective_tables.h"
#include "host/study/runner.h"
#include "host/study/study_files.h"
#include "host/study/summary_tables.h"
#include "host/study/table_text.h"
#include "kernels/engine.h"
#include "kernels/reference/scorer.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"
#include "tests/support/property.h"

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

TEST_F(StudyTest, ListsOfValuesExpandToASweep) {
  const Study study = read(R"(runs = 1
evaluations = [100, 200]
scenarios = ["hill.toml", { name = "hill.toml", label = "h", evaluations = 50, sweep.limits.clearance = [10, 20] }]
algorithms = [
  { name = "nmopso", population = [8, 12], parameters = { repository = [5, 6] } },
  { name = "nsga2", set = "path.points=3", sweep = { "path.encoding" = ["navigation"] } },
])");
  const auto labelled = [](const char* label) {
    return testing::Field(&StudyScenario::label, label);
  };
  EXPECT_THAT(
      study.scenarios,
      ElementsAre(labelled("hill.toml (evaluations=100)"), labelled("hill.toml (evaluations=200)"),
                  labelled("h (limits.clearance=10)"), labelled("h (limits.clearance=20)")));
  ASSERT_EQ(study.algorithms.size(), 5);
  EXPECT_EQ(study.algorithms[2].label, "nmopso (population=12, repository=5)");
  ScenarioCache cache(study);
  EXPECT_EQ(cache.facts(1).evaluations, 200);
  const auto swarm = cache.scenario_of({3, 2});
  EXPECT_EQ(swarm->flights[0].problem.limits.clearance, 20);
  EXPECT_THAT(swarm->search, testing::Field(&SearchDefaults::population, 12));
  EXPECT_EQ(swarm->search.parameters.at("repository"), 5);
  EXPECT_EQ(cache.scenario_of({0, 4})->flights[0].problem.encoding, Encoding::kNavigation);
  EXPECT_EQ(cache.scenario_of({0, 4})->flights[0].problem.points, 3);

  const std::string one = hill + "algorithms = 'nsga2'\n";
  EXPECT_THAT(error_of(one + "population = []"), HasSubstr("population lists no value"));
  EXPECT_THAT(error_of(one + "population = [8, 8]"), HasSubstr("listed twice"));
  EXPECT_THAT(error_of(one + "population = [8, 'x']"), HasSubstr("study.toml:4:"));
  EXPECT_THAT(error_of(hill + "algorithms = { name = 'nsga2', sweep.limits.clearance = [1] }"),
              HasSubstr("only keys of path"));
}

TEST_F(StudyTest, ARivalWithOtherSamplesIsScoredOnTheScenariosOwn) {
  const Study study =
      read(hill + "keep_genes = true\nalgorithms = { name = 'nsga2', set = 'path.samples=5' }");
  ScenarioCache cache(study);
  RunnerOptions options;
  options.plan.engine_maker = [](const Problem& problem, const EngineOptions& choice) {
    EXPECT_EQ(problem.spline_samples, 5);
    return make_engine(problem, choice);
  };
  const Scenario own = test::small_scenario(test::kHillScenario);
  reference::Scorer scorer(own.flights[0].problem);
  Eigen::Index routes = 0;
  for (const auto& record : lead_study(cache, folder / "out", options).records) {
    const RunRecord::Flight& flight = record->flights.at(0);
    for (Eigen::Index i = 0; i < flight.genes.cols(); ++i, ++routes) {
      const std::vector<double> genes(flight.genes.col(i).begin(), flight.genes.col(i).end());
      const reference::Score& score = scorer.score(own.to_problem_genes(genes));
      EXPECT_TRUE(score.feasible());
      EXPECT_THAT(score.objectives, testing::ElementsAreArray(&flight.fronts.back()(0, i), 2));
    }
  }
  EXPECT_GT(routes, 0);
}

TEST_F(StudyTest, ARivalMayNotChangeThePointsAtWhichRoutesAreScored) {
  const auto with = [](const std::string& overrides) {
    return "runs = 1\nalgorithms = { name = 'nsga2', set = 'path.points=5' }\n"
           "scenarios = { name = 'hill.toml', set = [" +
           overrides + "] }";
  };
  EXPECT_THAT(error_of(with("'path.samples=none'")), HasSubstr("its own 2 points"));
  EXPECT_NO_THROW(ScenarioCache(read(with(""))));
}

TEST_F(StudyTest, AFixedReferencePointMakesTheScaleIndependentOfTheRuns) {
  const std::string one = hill + "algorithms = 'nsga2'\nreference_point = [400, 50]\n";
  const RunRecords records = {record_with(Points{{100, 300}, {20, 10}}),
                              record_with(Eigen::Array2d(900, 30))};
  const Measurement found = measure_study(ScenarioCache(read(one)), records);
  EXPECT_NEAR(found.runs[0].measures.hypervolume, (300 * 30 + 100 * 10) / (400 * 50.0), 1e-12);
  EXPECT_EQ(found.runs[1].measures.hypervolume, 0);
  const Measurement shifted =
      measure_study(ScenarioCache(read(one + "ideal_point = [100, 10]")), records);
  EXPECT_NEAR(shifted.runs[0].measures.hypervolume, 10'000 / (300 * 40.0), 1e-12);
  EXPECT_THAT(error_of(hill + "algorithms = 'nsga2'\nreference_point = [1e-320, 1]"),
              HasSubstr("must lie above"));
  EXPECT_THAT(error_of(one + "ideal_point = [0, 50]"), HasSubstr("must lie above ideal_point"));
  EXPECT_THAT(error_of(hill + "algorithms = 'nsga2'\nreference_point = [1, 2, 3]"),
              HasSubstr("each of its 2 objectives; got 3"));
}

TEST_F(StudyTest, TheReferenceFrontKeepsPointsThatOnlyADoubleTellsApart) {
  const Study study = read(hill + "algorithms = 'nsga2'");
  const RunRecords records = {record_with(Points{{100 + 1e-9, 200}, {20, 10}}),
                              record_with(Eigen::Array2d(100, 30))};
  // The front is (0, 1), (0, 0.5) and (1, 0); the first run misses only the first.
  const Measures first = measure_study(ScenarioCache(study), records).runs[0].measures;
  EXPECT_NEAR(first.igd, 0.5 / 3, 1e-9);
  EXPECT_NEAR(first.igd_plus, 0, 1e-9);
}

TEST_F(StudyTest, TheVerifiedShareIsThatOfThePlan) {
  const Scenario coarse = test::small_scenario(test::kHillScenario, {"path.samples=7"});
  std::vector<bool> verified;
  const Plan plan = plan_routes(coarse, {});
  for (const Route& route : plan.flights[0].routes) verified.push_back(route.verified);
  ASSERT_THAT(verified, testing::Contains(false));
  const RunRecord saved = parse_record(record_text(*perform_run(coarse, {}), ""), "").value();
  EXPECT_EQ(saved.flights[0].verified, verified);

  RunRecords records(2, record_with(Points{{1, 2, 3, 4}, {4, 3, 2, 1}}));
  records[0]->flights[0].verified = {true, false, false, false};
  const Measurement found =
      measure_study(ScenarioCache(read(hill + "algorithms = 'nsga2'")), records);
  EXPECT_EQ(found.runs[0].measures.verified_share, 0.25);
  EXPECT_TRUE(std::isnan(found.runs[1].measures.verified_share));  // As saved by version 0.1.0.
}

TEST_F(StudyTest, RunsAtEqualTimeAreInterleavedAndHaveNoOtherLimit) {
  const Study study = read(hill + "time_limit = 0.02\nalgorithms = ['nsga2', 'guided']");
  ScenarioCache cache(study);
  std::vector<std::uint64_t> seeds;
  RunnerOptions options{.plan = {.threads = 1}};
  options.plan.engine_maker = [&seeds](const Problem& problem, const EngineOptions& choice) {
    seeds.push_back(choice.seed);
    EXPECT_EQ(choice.seconds, 0.02);
    EXPECT_EQ(choice.evaluations, 0);
    return make_engine(problem, choice);
  };
  lead_study(cache, folder / "out", options);
  EXPECT_THAT(seeds, ElementsAre(1, 1, 1, 1, 2, 2, 2, 2));  // Each warms up with an engine.

  const Study counted = read(hill + "algorithms = 'nsga2'");
  ScenarioCache other(counted);
  EXPECT_THAT(test::input_error_of([&] { return lead_study(other, folder / "out", {}); }),
              HasSubstr("evaluations was unset and is now 800"));
}

TEST_F(StudyTest, TablesStateTheirConditionsAndWhoReadsTheMap) {
  const Study study = read(hill + R"(algorithms = [
  { name = "nsga2", population = 12 }, "astar", "guided",
  { name = "guided", label = "blind", parameters = { reads_map = 0 } }])");
  EXPECT_EQ(
      conditions_of(ScenarioCache(study)),
      "2 runs of 800 evaluations, population 40 (12 for nsga2). astar, guided also read the map "
      "directly, which takes time but counts as no evaluation.");
}

TEST_F(StudyTest, GenesAreKeptOnRequestAndFilesOfTheUsersOwnToo) {
  const std::string text = hill + "algorithms = 'nsga2'\nevaluations = 200\n";
  const auto run = [&](const std::string& more) {
    const Study study = read(text + more);
    ScenarioCache cache(study);
    const StudyRuns runs = lead_study(cache, folder / "out", {});
    write_study(folder / "out", cache, runs.records);
    return runs.reused;
  };
  run("");
  EXPECT_FALSE(std::filesystem::exists(folder / "out/genes.csv"));
  const std::string fronts = test::contents(folder / "out/fronts.csv");
  folder.write("out/genes.csv", "mine");
  folder.write("out/charts/hill-toml.front.svg",
               ' ' + test::contents(folder / "out/charts/hill-toml.front.svg"));

  EXPECT_EQ(run("keep_genes = true\nindicators = 'igd'"), 0);
  EXPECT_EQ(test::contents(folder / "out/fronts.csv"), fronts);
  EXPECT_EQ(std::ranges::count(test::contents(folder / "out/genes.csv"), '\n'),
            std::ranges::count(fronts, '\n'));
  EXPECT_EQ(test::contents(folder / "out/genes.kept-1.csv"), "mine");
  EXPECT_THAT(test::listing(folder / "out/charts"),
              ElementsAre("hill-toml.convergence.svg", "hill-toml.front.kept-1.svg",
                          "hill-toml.front.svg", "hill-toml.igd.svg", "hill-toml.seconds.svg"));
  EXPECT_EQ(run("keep_genes = true"), 2);
}

TEST_F(StudyTest, ObjectivesAreSummarisedOverTheRunsWithARoute) {
  const Study study = read("runs = 4\nscenarios = 'hill.toml'\nalgorithms = ['nsga2', 'de']");
  const ScenarioCache cache(study);
  RunRecords records(8, record_with(Points()));
  records[0] = record_with(Points{{1, 3, 5}, {9, 8, 7}});
  records[1] = record_with(Points{{2}, {6}});
  records[3] = record_with(Points{{6, 7, 8}, {3, 2, 1}});
  const std::vector<ObjectiveSummary> found = summarise_objectives(cache, records);
  ASSERT_EQ(found.size(), 4);
  // The least values are 1, 2 and 6. The fronts have means 3, 2, 7 and deviations 2, 0, 1.
  EXPECT_THAT(
      objective_tables(cache, found).at(0).rows.at(0),
      ElementsAre("1", "length", "nsga2", "3", "1", "2", "3", "6", "2.64575", "4", "5", "1"));
  EXPECT_THAT(objectives_csv(cache, found), HasSubstr("\nhill.toml,1,length,de,0,,,,,,,,\n"));
  EXPECT_EQ(found[2].worst, 7);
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
  const std::vector<Comparison> lower = compare_samples(samples, false, {});
  EXPECT_EQ(lower[0].rank, 1);
  EXPECT_EQ(lower[1].rank, 4);
  EXPECT_EQ(lower[2].rank, 2.5);
  EXPECT_EQ(lower[0].mark, Mark::kBetter);
  EXPECT_EQ(lower[2].mark, Mark::kSame);
  EXPECT_EQ(lower[3].mark, Mark::kControl);
  EXPECT_EQ(compare_samples(samples, true, {})[0].mark, Mark::kWorse);
  EXPECT_EQ(compare_samples(samples, true, {})[0].rank, 3);
}

TEST(StudyComparison, RanksNeverContradictMarks) {
  int marks = 0;
  test::for_all(200, [&marks](Random& random, int /*size*/) {
    const bool higher = random.below(2) == 0;
    std::vector<std::vector<double>> samples(4, std::vector<double>(12));
    for (std::vector<double>& sample : samples) {
      const auto level = static_cast<double>(100 + random.below(8));
      const auto failures = random.below(4);
      for (double& value : sample) value = level + static_cast<double>(random.below(3));
      std::fill_n(sample.begin(), failures, higher ? 0 : HUGE_VAL);
    }
    const std::vector<Comparison> standings = compare_samples(
        samples, higher, {random.below(2) == 0, random.below(2) == 0, random.below(2) == 0});
    double sum = 0;
    for (const Comparison& standing : standings) {
      sum += standing.rank;
      if (standing.mark != Mark::kBetter && standing.mark != Mark::kWorse) continue;
      ++marks;
      EXPECT_NE(standing.rank, standings.back().rank);
      EXPECT_EQ(standing.rank < standings.back().rank, standing.mark == Mark::kBetter);
    }
    EXPECT_EQ(sum, 10);
  });
  EXPECT_GT(marks, 50);
}

TEST(StudyComparison, HolmsCorrectionCountsOnlyWhatWasMeasured) {
  const std::vector<std::vector<double>> samples = {
      {1, 2, 3, 4}, {1, 2, 3, Measures::kUnknown}, {4.5, 5.5, 6.5, 7.5}, {5, 6, 7, 8}};
  const std::vector<Comparison> plain = compare_samples(samples, false, {});
  // SciPy's mannwhitneyu, asymptotic.
  EXPECT_NEAR(plain[0].p_holm, 2 * 0.03038282197657749, 1e-12);
  EXPECT_EQ(plain[0].mark, Mark::kBetter);
  EXPECT_EQ(plain[2].a12, 10.0 / 16);
  EXPECT_FALSE(plain[1].measured());
  EXPECT_EQ(plain[3].rank, 3);
  EXPECT_EQ(compare_samples(samples, false, {.holm = true})[0].mark, Mark::kSame);
}

TEST(StudyTables, AWideAndLongTableGoesOnInFurtherFloats) {
  ReportTable table{"t", "n", std::vector<std::string>(9, "name")};
  table.rows.assign(30, std::vector<std::string>(9, "0.123456 ± 0.0123 (1) +"));
  for (std::vector<std::string>& row : table.rows) row[0] = "name";
  const std::string text = latex_tables({&table, 1});
  const auto count = [&text](const std::string& part) {
    int found = 0;
    for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++found;
    return found;
  };
  EXPECT_EQ(count("\\begin{tabular}{lcccc}"), 4);
  EXPECT_EQ(count("t, continued."), 3);
  EXPECT_EQ(count("0.123456"), 30 * 8);
  EXPECT_EQ(latex_text("éθ山"), R"(é$\theta${\ifdefined\Umathcode 山\else ?\fi})");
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

TEST(BuiltInStudies, IncludeHarderCasesAndAblations) {
  EXPECT_EQ(read_study("aawa-hard").size(), 8 * 4 * 30);
  EXPECT_EQ(read_study("ablations").size(), 4 * 12 * 30);
}

TEST(BuiltInStudies, HaveThePapersSizes) {
  EXPECT_EQ(read_study("aawa").size(), 24 * 4 * 30);
  EXPECT_EQ(read_study("appms").size(), 4 * 8 * 5);
  EXPECT_EQ(read_study("nmopso").size(), 4 * 10 * 10);
  EXPECT_EQ(read_study("tskac").size(), 2 * 6 * 10);
  EXPECT_EQ(read_study("tskac-full").size(), 2 * 6 * 10);
  EXPECT_EQ(read_study("tskac-parameters").size(), 9 * 10);
  EXPECT_EQ(read_study("nmopso-full").size(), 4 * 10 * 30);
  EXPECT_EQ(read_study("nmopso-rules").size(), 4 * 4 * 30);
  EXPECT_EQ(read_study("tscea-full").size(), 3 * 4 * 30);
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
