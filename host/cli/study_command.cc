#include <fmt/core.h>

#include <algorithm>

#include "host/cli/commands.h"
#include "host/cli/signals.h"
#include "host/cli/terminal.h"
#include "host/io/number.h"
#include "host/study/runner.h"
#include "host/study/study_files.h"
#include "kernels/parallel.h"

namespace pathfront::cli {
namespace {

RunnerOptions runner_options(const StudyCommand& command) {
  return {.plan = {.threads = command.threads,
                   .backend = command.backend,
                   .device = command.device,
                   .interrupt = &catch_interrupts(),
                   .further_devices = command.further_devices}};
}

StudyRuns lead_with_progress(ScenarioCache& cache, const StudyCommand& command,
                             Communicator* communicator) {
  ProgressBar bar;
  RunnerOptions options = runner_options(command);
  options.on_progress = [&bar](int done, int total) {
    bar.show(static_cast<double>(done) / total, done, "run");
  };
  return lead_study(cache, command.out, options, communicator);
}

/// Prints the first few failed runs, and returns how many failed.
int report_failed_runs(const Study& study, const RunRecords& records) {
  constexpr int kMostNamed = 5;
  int failed = 0;
  for (int run = 0; run < study.size(); ++run) {
    if (!records[run] || !records[run]->failed() || ++failed > kMostNamed) continue;
    const RunId id = study.run(run);
    complain(fmt::format("{} on {}, seed {}, failed: {}", study.algorithms[id.algorithm].label,
                         study.scenarios[id.scenario].label, id.seed, records[run]->failure));
  }
  return failed;
}

void print_gpu_use(const GpuUse& gpu) {
  if (!gpu.passed_over.empty()) fmt::print("A GPU was passed over: {}\n", gpu.passed_over);
  if (gpu.shared.launches == 0) return;
  fmt::print("The GPU scored {} in shared launches, {} a launch\n",
             counted(gpu.shared.paths, "path"), grouped(gpu.shared.paths / gpu.shared.launches));
}

/// Prints one line for each algorithm, since dozens of them would not fit as columns.
void print_rank_sums(const StudyReport::Table& table) {
  TextRows rows;
  for (std::size_t column = 0; column < table.header.size(); ++column) {
    rows.push_back({column == 0 ? "rank sum" : table.header[column]});
    for (const std::vector<std::string>& row : table.rows) rows.back().push_back(row[column]);
  }
  print_table(rows, 1);
}

}  // namespace

Exit run_command(const StudyCommand& command) {
  const std::unique_ptr<Communicator> communicator = join_mpi_job();
  const auto read = [&command] { return read_study(command.study, command.runs); };
  if (communicator && communicator->rank > 0) {
    follow_study(read, command.out, runner_options(command), *communicator);
    return Exit::kDone;  // Rank 0 speaks for all.
  }

  const Study study = read();
  require_study_folder(command.out);
  ScenarioCache cache(study);
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    for (const std::string& warning : cache.facts(scenario).warnings) warn(warning);
  }
  const StudyRuns runs = lead_with_progress(cache, command, communicator.get());
  for (const std::string& warning : runs.warnings) warn(warning);
  const int failed = report_failed_runs(study, runs.records);
  const auto missing = std::ranges::count(runs.records, false, &RunRecords::value_type::has_value);
  if (missing > 0) {
    const bool interrupted = failed == 0 || catch_interrupts();
    complain(fmt::format("{} with {} of {} saved; the same command does the rest",
                         interrupted ? "interrupted" : "stopped",
                         grouped(study.size() - missing - failed), counted(study.size(), "run")));
    return interrupted ? Exit::kInterrupted : Exit::kFailed;
  }

  WrittenStudy written;
  with_threads(command.threads, [&] { written = write_study(command.out, cache, runs.records); });
  for (const std::string& warning : written.warnings) warn(warning);
  print_gpu_use(runs.gpu);
  fmt::print("{}: {} done now, {} saved earlier\n\n", counted(study.size(), "run"),
             grouped(study.size() - runs.reused - failed), grouped(runs.reused));
  print_rank_sums(written.rank_sums);
  for (const std::string& note : written.notes) fmt::print("\n{}\n", note);
  fmt::print("\nWrote runs.csv, the summary tables, the charts and report.html into {}\n",
             command.out);
  if (failed == 0) return Exit::kDone;
  complain(
      fmt::format("{} failed, and the tables count that as worst; the same command tries again",
                  counted(failed, "run")));
  return Exit::kFailed;
}

}  // namespace pathfront::cli
