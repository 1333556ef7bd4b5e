#include "host/throughput/throughput.h"

#include <gmock/gmock.h>
#include <sched.h>
#include <unistd.h>

#include <nlohmann/json.hpp>

#include "host/throughput/bench_json.h"
#include "host/throughput/bench_tables.h"
#include "kernels/parallel.h"
#include "tests/host/small_scenarios.h"
#include "tests/host/spoiling_engine.h"
#include "tests/support/errors.h"
#include "tests/support/program.h"

namespace pathfront {
namespace {

using test::kHillScenario;
using test::small_scenario;
using test::SpoilingEngine;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::SizeIs;

/// Four cases on one thread, each timed by a single batch or search.
BenchOptions brief_bench() {
  return {.backend = Backend::kCpu,
          .threads = 1,
          .populations = {16, 8},
          .algorithms = std::vector<std::string>{"NSGA2"},
          .generations = 2,
          .repeats = 3,
          .seconds = 1e-12};
}

BenchResult bench_of_hill(const BenchOptions& options) {
  return run_benchmark(small_scenario(kHillScenario), options);
}

/// Scoring on `threads` and on one thread, and one algorithm.
BenchResult invented_result(const std::string& label, int threads, double speed) {
  BenchResult result;
  result.version = "9.9";
  result.label = label;
  result.scenario = "hill";
  result.samples = 21;
  result.signature = {1000, 0.5};
  result.threads = threads;
  result.populations = {100};
  result.generations = 10;
  result.engines = {{"cpu", "avx2", {1000, 0}}};
  result.measurements = {
      {{"scoring", "cpu", threads, 100}, {198 * speed, 200 * speed, 202 * speed}},
      {{"scoring", "cpu", 1, 100}, {99, 100, 101}},
      {{"nsga2", "cpu", threads, 100}, {50 * speed, 50 * speed, 50 * speed}, {}, 3, 1, 2}};
  return result;
}

TEST(Throughput, CatchesAnEngineThatIsOnePercentOff) {
  const Problem problem = small_scenario(kHillScenario).flights[0].problem;
  SpoilingEngine right(problem, [](Engine&, Population&) {});
  EXPECT_EQ(compare_with_reference(right, problem).differing, 0);
  SpoilingEngine wrong(problem, [](Engine&, Population& scored) { scored.objectives *= 1.01F; });
  EXPECT_FALSE(compare_with_reference(wrong, problem).passed());
}

TEST(Throughput, TakesRepeatsInTurns) {
  BenchOptions options = brief_bench();
  std::string order;
  options.on_timing = [&order](const CaseTiming& measured, int round) {
    order +=
        std::to_string(round) + measured.workload[0] + std::to_string(measured.population) + ' ';
  };
  const BenchResult result = bench_of_hill(options);
  EXPECT_EQ(order, "0s8 0s16 0n8 0n16 1s8 1s16 1n8 1n16 2s8 2s16 2n8 2n16 ");
  EXPECT_THAT(result.measurements, Each(Field(&CaseTiming::rates, SizeIs(3))));
  EXPECT_GT(result.measurements.back().engine_seconds, 0);
  EXPECT_GT(result.measurements.back().host_seconds, 0);
  EXPECT_FALSE(result.interrupted);
}

TEST(Throughput, VariesThreadsAtOnePopulationUnlessTheyAreChosen) {
  if (available_threads() < 2) GTEST_SKIP() << "needs two cores";
  BenchOptions options = brief_bench();
  options.threads = 2;
  const BenchResult usual = bench_of_hill(options);
  EXPECT_THAT(usual.measurements, SizeIs(6));
  EXPECT_NE(usual.find({"nsga2", "cpu", 1, 16}), nullptr);
  options.thread_counts = {2, 1};
  EXPECT_THAT(bench_of_hill(options).measurements, SizeIs(8));
}

TEST(Throughput, KeepsWhatWasMeasuredWhenInterrupted) {
  BenchOptions options = brief_bench();
  std::atomic<bool> stop = false;
  options.interrupt = &stop;
  options.on_timing = [&stop](const CaseTiming&, int round) { stop = round == 1; };
  const BenchResult result = bench_of_hill(options);
  EXPECT_TRUE(result.interrupted);
  ASSERT_THAT(result.measurements, SizeIs(4));
  EXPECT_THAT(result.measurements[0].rates, SizeIs(2));
  EXPECT_THAT(result.measurements[1].rates, SizeIs(1));
}

TEST(Throughput, KeepsWhatWasMeasuredWhenAnEngineFails) {
  BenchOptions options = brief_bench();
  int timings = 0;
  options.on_timing = [&timings](const CaseTiming&, int) { ++timings; };
  options.engine_maker = [&timings](const Problem& problem, const EngineOptions&) {
    return std::make_unique<SpoilingEngine>(problem, [&timings](Engine&, Population&) {
      if (timings == 2) throw EngineError("the device is lost");
    });
  };
  const BenchResult result = bench_of_hill(options);
  EXPECT_EQ(result.failure, "the device is lost");
  EXPECT_THAT(result.workloads(), ElementsAre("scoring"));
}

TEST(Throughput, DoesNotTimeAnEngineThatIsWrong) {
  BenchOptions options = brief_bench();
  options.engine_maker = [](const Problem& problem, const EngineOptions&) {
    return std::make_unique<SpoilingEngine>(
        problem, [](Engine&, Population& scored) { scored.objectives *= 2.0F; });
  };
  const BenchResult result = bench_of_hill(options);
  EXPECT_THAT(result.measurements, IsEmpty());
  EXPECT_THAT(warnings_of(result), Contains(HasSubstr("otherwise than the reference")));
}

TEST(Throughput, RefusesAnAlgorithmThatCannotRunOnlyIfItWasChosen) {
  BenchOptions options = brief_bench();
  options.populations = {1};
  EXPECT_THAT(test::input_error_of([&] { bench_of_hill(options); }), HasSubstr("population"));
  options.algorithms.reset();
  const BenchResult result = bench_of_hill(options);
  EXPECT_THAT(result.workloads(), ElementsAre("scoring", "guided"));
  EXPECT_THAT(result.refusals, Contains(HasSubstr("nsga2 is left out")));
}

TEST(Throughput, TheSignatureFollowsTheProblemAndNotTheText) {
  const auto signature = [](const std::string& from, const std::string& to) {
    std::string text = kHillScenario;
    text.replace(text.find(from), from.size(), to);
    return signature_of(small_scenario(text).flights[0].problem);
  };
  const std::vector<double> plain = signature("[path]", "[path]");
  EXPECT_EQ(signature("[path]", "[path] # A comment"), plain);
  EXPECT_NE(signature("height = 150", "height = 151"), plain);
  EXPECT_NE(signature("max_turn = 45", "max_turn = 40"), plain);
}

TEST(BenchResult, GivesTheMedianAndHalfTheInterquartileRange) {
  const RateSummary five = CaseTiming{{}, {110, 10, 100, 500, 90}}.summary();
  EXPECT_EQ(five.median, 100);
  EXPECT_EQ(five.least, 10);
  EXPECT_EQ(five.greatest, 500);
  EXPECT_DOUBLE_EQ(five.spread.value_or(0), 0.1);
  const RateSummary two = CaseTiming{{}, {30, 10}}.summary();
  EXPECT_EQ(two.median, 20);
  EXPECT_FALSE(two.spread);
}

TEST(BenchResult, WarnsOfWideSpreadsAndOfOtherPrograms) {
  BenchResult result = invented_result("a", 2, 1);
  result.other_load = 0.05;
  EXPECT_THAT(warnings_of(result), IsEmpty());
  result.measurements[0].rates = {90, 100, 110};
  EXPECT_EQ(noise_of(result), "1 of 3 figures spread by more than ±3%");
  result.other_load = 0.5;
  EXPECT_THAT(warnings_of(result), ElementsAre(HasSubstr("too noisy")));
  EXPECT_EQ(noise_of(result), "other programs took 50% of the processor's time");
}

TEST(BenchMachine, ReadsTheProcessorTheDriverAndTheLoad) {
  const test::TemporaryFolder root;
  for (const char* folder : {"proc", "sys/module/nvidia"}) {
    std::filesystem::create_directories(root / folder);
  }
  root.write("proc/cpuinfo", "model\t\t: 1\nmodel name\t: Some CPU @ 3 GHz\n");
  root.write("sys/module/nvidia/version", "580.1\n");
  const Machine machine = describe_machine(root.path());
  EXPECT_EQ(machine.processor, "Some CPU @ 3 GHz");
  EXPECT_THAT(machine.driver, testing::StartsWith("580.1"));

  root.write("proc/stat", "cpu  9 9 9 9 9 9 9 9 9 9\ncpu" + std::to_string(sched_getcpu()) +
                              " 100 20 30 700 100 5 5 40 77 0\nintr 1\n");
  const ProcessorTimes times = processor_times(root.path());
  const auto ticks = static_cast<double>(sysconf(_SC_CLK_TCK));
  EXPECT_DOUBLE_EQ(times.busy * ticks, 200);
  EXPECT_DOUBLE_EQ(times.total * ticks, 1000);
  EXPECT_EQ(other_load({100, 50, 1}, {120, 65, 11}), 0.25);
  EXPECT_FALSE(other_load({}, {}));
}

TEST(BenchJson, ReadsBackAllThatItWrites) {
  const std::string written = bench_json(bench_of_hill(brief_bench()));
  EXPECT_EQ(bench_json(parse_bench_result(written, "b")), written);
}

TEST(BenchJson, OpensAResultOfTheFirstRelease) {
  const std::string stored = test::contents(test::source_file("tests/stored/bench.json"));
  const BenchResult result = parse_bench_result(stored, "b");
  EXPECT_EQ(result.version, "0.1.0");
  const auto today = nlohmann::json::parse(bench_json(result));
  const auto first = nlohmann::json::parse(stored);
  for (const auto& item : first.items()) EXPECT_EQ(today.at(item.key()), item.value());
}

TEST(BenchJson, NamesThePlaceOfAFault) {
  const auto error_with = [](const char* place, const nlohmann::json& value) {
    auto json = nlohmann::json::parse(bench_json(invented_result("a", 2, 1)));
    json[nlohmann::json::json_pointer(place)] = value;
    return test::input_error_of([&] { parse_bench_result(json.dump(), "b"); });
  };
  EXPECT_THAT(error_with("/measurements/1/rates/2", 0),
              HasSubstr("b: measurements[1].rates[2] must"));
  EXPECT_THAT(error_with("/measurements/0/rates", nlohmann::json::array()),
              HasSubstr("at least one"));
  EXPECT_THAT(error_with("/measurements/0/population", 0), HasSubstr("above 0"));
  EXPECT_THAT(error_with("/measurements/0/backend", "cuda"), HasSubstr("passed the check"));
  EXPECT_THAT(error_with("/format", 2), HasSubstr("newer pathfront"));
  EXPECT_THAT(error_with("/engines", nullptr), HasSubstr("not a result of 'pathfront bench'"));
}

TEST(BenchTables, GiveSharesAndSpeedUps) {
  const BenchReport report = report_of(invented_result("a", 4, 1));
  ASSERT_THAT(report.tables, SizeIs(4));
  EXPECT_THAT(report.tables[1].rows[0],
              ElementsAre("nsga2", "cpu", "100", "50", "±0.0%", "75%", "25%", "50%"));
  EXPECT_THAT(report.tables[2].rows[1],
              ElementsAre("scoring", "cpu", "100", "4", "200", "±0.5%", "2.00x", "", ""));
}

TEST(BenchComparison, SetsEachMachinesMostThreadsSideBySide) {
  const BenchComparison both =
      compare_results({invented_result("a", 2, 1), invented_result("a", 8, 3)});
  EXPECT_EQ(both.results[1].label, "a (2)");
  EXPECT_THAT(both.warnings, IsEmpty());
  const ReportTable table = report_of(both).tables[1];
  ASSERT_THAT(table.rows, SizeIs(3));
  EXPECT_THAT(table.rows[0], ElementsAre("scoring", "cpu", "most", "100", "200", "±0.5%", "600",
                                         "±0.5%", "3.00x"));
  EXPECT_EQ(table.rows[1].back(), "~1.00x");
}

TEST(BenchComparison, GivesNoRatioBetweenDifferentWork) {
  const auto ratios_after = [](const std::function<void(BenchResult&)>& change) {
    BenchResult other = invented_result("b", 2, 2);
    change(other);
    const BenchComparison both = compare_results({invented_result("a", 2, 1), other});
    const std::vector<double> ratios = {both.best.at(0).cells[1].ratio.value_or(0),
                                        both.best.at(1).cells[1].ratio.value_or(0)};
    EXPECT_EQ(testing::Value(both.warnings, Contains(HasSubstr("b: not comparable with a"))),
              ratios[1] == 0);
    return ratios;
  };
  EXPECT_THAT(ratios_after([](auto& b) { b.scenario = "renamed"; }), ElementsAre(2, 2));
  EXPECT_THAT(ratios_after([](auto& b) { b.signature[0] += 1e-4; }), ElementsAre(2, 2));
  EXPECT_THAT(ratios_after([](auto& b) { b.signature.clear(); }), ElementsAre(2, 2));
  EXPECT_THAT(ratios_after([](auto& b) { b.signature[1] = 0.6; }), ElementsAre(0, 0));
  EXPECT_THAT(ratios_after([](auto& b) { b.samples = 22; }), ElementsAre(0, 0));
  EXPECT_THAT(ratios_after([](auto& b) { b.generations = 20; }), ElementsAre(2, 0));
  EXPECT_THAT(ratios_after([](auto& b) { b.measurements[2].parameters["x"] = 1; }),
              ElementsAre(2, 0));
}

}  // namespace
}  // namespace pathfront
