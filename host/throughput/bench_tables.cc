#include "host/throughput/bench_tables.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "host/io/number.h"
#include "host/throughput/bench_charts.h"

namespace pathfront {
namespace {

using TableRow = std::vector<std::string>;

constexpr const char* kNoFigure = "-";

std::string median_text(const CaseTiming& measured) {
  const double median = measured.summary().median;
  return median < 100 ? fmt::format("{:.3g}", median) : grouped(std::llround(median));
}

std::string spread_text(const CaseTiming& measured) {
  const std::optional<double> spread = measured.summary().spread;
  return spread ? fmt::format("±{:.1f}%", 100 * *spread) : "";
}

std::string percent_text(double share) { return fmt::format("{:.0f}%", 100 * share); }

std::string threads_text(int threads) {
  return fmt::format("{} thread{}", threads, threads == 1 ? "" : "s");
}

std::string agreement_text(const Agreement& agreement) {
  return fmt::format("{} of {} paths", grouped(agreement.paths - agreement.differing),
                     grouped(agreement.paths));
}

std::string scenario_text(const BenchResult& result) {
  std::string text = result.scenario;
  for (const std::string& assignment : result.overrides) text += ", " + assignment;
  return fmt::format("{}, {} samples a path", text, grouped(result.samples));
}

ReportTable scoring_table(const BenchResult& result) {
  ReportTable table{.title = fmt::format("Paths scored a second, by population ({}, {})",
                                         scenario_text(result), threads_text(result.threads)),
                    .note = "",
                    .header = {"back end", "hardware", "same as reference"},
                    .text_columns = 3};
  for (const std::int64_t size : result.populations) table.header.push_back(grouped(size));
  for (const auto& [backend, hardware, agreement] : result.engines) {
    TableRow medians = {backend, hardware, agreement_text(agreement)};
    TableRow spreads(medians.size());
    for (const std::int64_t size : result.populations) {
      const CaseTiming* measured = result.find({kScoringWorkload, backend, result.threads, size});
      medians.push_back(measured != nullptr ? median_text(*measured) : kNoFigure);
      spreads.push_back(measured != nullptr ? spread_text(*measured) : "");
    }
    table.rows.push_back(std::move(medians));
    if (spreads == TableRow(spreads.size())) continue;
    spreads[table.text_columns - 1] = "spread";
    table.rows.push_back(std::move(spreads));
  }
  return table;
}

ReportTable algorithms_table(const BenchResult& result) {
  ReportTable table{
      .title =
          fmt::format("Whole algorithms, by population (a budget of {} times the population, {})",
                      grouped(result.generations), threads_text(result.threads)),
      .note = "Engine and host divide the time. Serial is the part that more threads cannot share.",
      .header = {"algorithm", "back end", "population", "evaluations a second", "spread", "engine",
                 "host", "serial"},
      .text_columns = 2};
  for (const CaseTiming& one : result.measurements) {
    if (!one.is_search() || one.threads != result.threads) continue;
    table.rows.push_back({one.workload, one.backend, grouped(one.population), median_text(one),
                          spread_text(one), percent_text(one.share_of(one.engine_seconds)),
                          percent_text(one.share_of(one.host_seconds)),
                          percent_text(one.share_of(one.serial_seconds))});
  }
  return table;
}

ReportTable threads_table(const BenchResult& result) {
  ReportTable table{.title = "By thread count",
                    .note = "",
                    .header = {"work", "back end", "population", "threads", "evaluations a second",
                               "spread", "speed-up", "engine", "host"},
                    .text_columns = 2};
  for (const BenchSeries& series : series_by_threads(result)) {
    for (const CaseTiming* one : series) {
      const auto share = [one](double seconds) {
        return one->is_search() ? percent_text(one->share_of(seconds)) : "";
      };
      const double speed_up = one->summary().median / series.front()->summary().median;
      table.rows.push_back({one->workload, one->backend, grouped(one->population),
                            grouped(one->threads), median_text(*one), spread_text(*one),
                            fmt::format("{:.2f}x", speed_up), share(one->engine_seconds),
                            share(one->host_seconds)});
    }
  }
  return table;
}

/// The same names in the same order for any result. What is unknown is empty.
std::vector<std::pair<const char*, std::string>> setup_of(const BenchResult& result) {
  const Machine& machine = result.machine;
  const auto if_known = [](auto value, const std::string& text) { return value ? text : ""; };
  const auto cpu = std::ranges::find(result.engines, "cpu", &CheckedEngine::backend);
  return {{"processor", machine.processor},
          {"instruction set", cpu != result.engines.end() ? cpu->hardware : ""},
          {"logical cores", if_known(machine.logical_cores, grouped(machine.logical_cores))},
          {"most threads used", grouped(result.threads)},
          {"memory",
           if_known(machine.memory_bytes,
                    fmt::format("{:.1f} GiB", static_cast<double>(machine.memory_bytes) / 0x1p30))},
          {"device", machine.device},
          {"driver", machine.driver},
          {"system", machine.system},
          {"compiler", machine.compiler},
          {"CUDA toolkit", machine.cuda_toolkit},
          {"pathfront", result.version},
          {"scenario", scenario_text(result)},
          {"repeats", grouped(result.repeats)},
          {"other programs' load",
           if_known(result.other_load, percent_text(result.other_load.value_or(0)))},
          {"date", result.date}};
}

ReportTable setup_table(std::span<const BenchResult> results) {
  ReportTable table{
      .title = "Measured on", .note = "", .header = {""}, .text_columns = results.size() + 1};
  for (const auto& [name, value] : setup_of(results.front())) table.rows.push_back({name});
  for (const BenchResult& result : results) {
    table.header.push_back(result.label);
    auto row = table.rows.begin();
    for (const auto& [name, value] : setup_of(result)) {
      (row++)->push_back(value.empty() ? kNoFigure : value);
    }
  }
  std::erase_if(table.rows, [&results](const TableRow& row) {
    return std::ranges::count(row, kNoFigure) == std::ssize(results);
  });
  return table;
}

/// Adds two columns for the baseline, and three for each other result. `detail` fills the second.
void add_compared_columns(ReportTable& table, const BenchComparison& comparison,
                          const std::vector<BenchComparison::Row>& rows, const char* heading,
                          std::string (*detail)(const CaseTiming&)) {
  for (std::size_t i = 0; i < comparison.results.size(); ++i) {
    const BenchResult& result = comparison.results[i];
    table.header.insert(table.header.end(), {result.label, heading});
    if (i > 0) table.header.emplace_back("ratio");
    for (std::size_t line = 0; line < rows.size(); ++line) {
      const auto& [measured, ratio, within_noise] = rows[line].cells[i];
      TableRow& row = table.rows[line];
      row.push_back(measured ? median_text(*measured) : kNoFigure);
      row.push_back(measured ? detail(*measured) : "");
      if (i == 0) continue;
      if (ratio) {
        row.push_back(
            fmt::format("{}{:.{}f}x", within_noise ? "~" : "", *ratio, *ratio < 0.1 ? 4 : 2));
      } else {
        row.emplace_back(measured && rows[line].cells[0].measured ? "not comparable" : kNoFigure);
      }
    }
  }
}

ReportTable best_rates_table(const BenchComparison& comparison) {
  ReportTable table{"Most evaluations a second",
                    "Each result's best, on any back end and at any population that it timed.",
                    {"work"}};
  for (const auto& row : comparison.best) table.rows.push_back({row.what.workload});
  add_compared_columns(table, comparison, comparison.best, "where", [](const CaseTiming& measured) {
    return fmt::format("{} at {}", measured.backend, grouped(measured.population));
  });
  return table;
}

ReportTable compared_rates_table(const BenchComparison& comparison) {
  ReportTable table{
      .title = "Evaluations a second, case by case",
      .note =
          "A ratio is to the first result. ~ marks one that is within noise: the repeats overlap.",
      .header = {"work", "back end", "threads", "population"},
      .text_columns = 2};
  for (const auto& [what, cells] : comparison.rows) {
    table.rows.push_back({what.workload, what.backend,
                          what.threads > 0 ? grouped(what.threads) : "most",
                          grouped(what.population)});
  }
  add_compared_columns(table, comparison, comparison.rows, "spread", spread_text);
  return table;
}

std::vector<ReportTable> tables_with_rows(std::vector<ReportTable> tables) {
  std::erase_if(tables, [](const ReportTable& table) { return table.rows.empty(); });
  return tables;
}

}  // namespace

BenchReport report_of(const BenchResult& result) {
  const std::string& name = result.label.empty() ? result.machine.processor : result.label;
  BenchReport report{name.empty() ? "Benchmark" : name,
                     fmt::format("{}; {}; pathfront {}", scenario_text(result),
                                 threads_text(result.threads), result.version),
                     warnings_of(result),
                     tables_with_rows({scoring_table(result), algorithms_table(result),
                                       threads_table(result), setup_table({&result, 1})})};
  add_charts(report, result);
  return report;
}

BenchReport report_of(const BenchComparison& comparison) {
  const BenchResult& baseline = comparison.results.front();
  BenchReport report{
      baseline.label, scenario_text(baseline), comparison.warnings,
      tables_with_rows({best_rates_table(comparison), compared_rates_table(comparison),
                        setup_table(comparison.results)})};
  for (std::size_t i = 1; i < comparison.results.size(); ++i) {
    report.title += (i == 1 ? " against " : ", ") + comparison.results[i].label;
  }
  add_charts(report, comparison);
  return report;
}

}  // namespace pathfront
