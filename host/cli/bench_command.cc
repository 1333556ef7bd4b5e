#include <fmt/core.h>

#include <algorithm>

#include "host/cli/commands.h"
#include "host/cli/signals.h"
#include "host/cli/terminal.h"
#include "host/io/output_files.h"
#include "host/io/text_file.h"
#include "host/throughput/bench_json.h"
#include "host/throughput/bench_tables.h"
#include "kernels/error.h"

namespace pathfront::cli {
namespace {

constexpr const char* kBenchFile = "bench.json";
constexpr const char* kBenchPage = "bench.html";
constexpr const char* kComparisonPage = "comparison.html";

void print_bench_tables(const BenchReport& report) {
  for (const ReportTable& table : report.tables) {
    if (&table != report.tables.data()) fmt::print("\n");
    print_table({{table.title}, {}}, 1);
    TextRows rows = table.rows;
    if (table.header != TextRows::value_type(table.header.size()))
      rows.insert(rows.begin(), table.header);
    print_table(rows, table.text_columns);
    if (!table.note.empty()) fmt::print("\n{}\n", table.note);
  }
}

bool is_bench_output(const std::string& name, std::string_view bytes) {
  if (name != kBenchFile) return is_report_of("bench", bytes);
  try {
    parse_bench_result(bytes, name);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// Earlier files are replaced only if `bench` wrote them and the new ones are `complete`.
void save_bench_files(const std::filesystem::path& folder, const std::vector<OutputFile>& files,
                      bool complete) {
  EarlierFiles earlier{[complete](const std::string& name, std::string_view bytes) {
    return complete && is_bench_output(name, bytes);
  }};
  for (const std::string& warning : replace_files(folder, files, [&] { return earlier; })) {
    warn(warning);
  }
}

/// Saves first, since a closed pipe ends the program, and prints even if saving fails.
void save_and_show(const BenchCommand& command, const BenchReport& report, const std::string& json,
                   const std::vector<OutputFile>& files, bool complete) {
  const auto show = [&] {
    if (command.json) {
      fmt::print("{}", json);
    } else {
      print_bench_tables(report);
    }
    for (const std::string& warning : report.warnings) warn(warning);
  };
  const bool saves = command.out && !files.empty();
  try {
    if (saves) save_bench_files(*command.out, files, complete);
  } catch (const std::exception&) {
    show();
    throw;
  }
  show();
  if (!saves || command.json) return;
  TextRows lines = {{}};
  for (const OutputFile& file : files)
    lines.push_back({"Wrote " + (*command.out / file.name).string()});
  print_table(lines, 1);
}

/// A result without a label takes the name of its file or, for a bench.json, of its folder.
BenchResult open_bench_result(std::filesystem::path file) {
  std::error_code missing;
  if (std::filesystem::is_directory(file, missing)) file /= kBenchFile;
  BenchResult result =
      parse_bench_result(read_text(file, size_limits::kScenarioBytes), file.string());
  if (!result.label.empty()) return result;
  const std::filesystem::path folder =
      std::filesystem::absolute(file).lexically_normal().parent_path();
  result.label = (file.filename() == kBenchFile ? folder.filename() : file.stem()).string();
  return result;
}

Exit compare_saved_results(const BenchCommand& command) {
  std::vector<BenchResult> results;
  results.reserve(command.compared.size());
  for (const auto& file : command.compared) results.push_back(open_bench_result(file));
  if (command.out) require_writable(*command.out, std::vector<std::string>{kComparisonPage});
  const BenchComparison comparison = compare_results(std::move(results));
  const BenchReport report =
      comparison.results.size() > 1 ? report_of(comparison) : report_of(comparison.results[0]);
  save_and_show(command, report, comparison_json(comparison),
                {{kComparisonPage, bench_report_html(report)}}, true);
  return Exit::kDone;
}

BenchResult measure_with_progress(const Scenario& scenario, BenchOptions options) {
  ProgressBar bar;
  int timings = 0;
  int cases = 0;  // Only the first round finds how many there are.
  options.interrupt = &catch_interrupts();
  options.on_timing = [&](const CaseTiming&, int round) {
    ++timings;
    if (round == 0) ++cases;
    bar.show(round == 0 ? 0 : static_cast<double>(timings) / cases / options.repeats, timings,
             "timing");
  };
  return run_benchmark(scenario, options);
}

}  // namespace

Exit run_command(const BenchCommand& command) {
  if (!command.compared.empty()) return compare_saved_results(command);
  ScenarioArguments arguments = command.scenario;
  if (arguments.name.empty()) arguments.name = built_in_scenarios().files.front().stem();
  const Scenario scenario = open_scenario(arguments);
  if (command.out) require_writable(*command.out, std::vector<std::string>{kBenchFile, kBenchPage});

  BenchResult result = measure_with_progress(scenario, command.options);
  result.scenario = arguments.name;
  result.label = command.label;
  const BenchReport report = report_of(result);
  const std::string json = bench_json(result);
  std::vector<OutputFile> files;
  if (!result.engines.empty())
    files = {{kBenchFile, json}, {kBenchPage, bench_report_html(report)}};
  save_and_show(command, report, json, files, !result.interrupted && result.failure.empty());

  const bool agree =
      std::ranges::all_of(result.engines, &Agreement::passed, &CheckedEngine::agreement);
  if (!agree || !result.failure.empty()) return Exit::kFailed;
  return result.interrupted ? Exit::kInterrupted : Exit::kDone;
}

}  // namespace pathfront::cli
