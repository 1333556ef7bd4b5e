#include "host/study/objective_tables.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "algorithms/indicators/statistics.h"
#include "host/results/csv.h"

namespace pathfront {
namespace {

struct ObjectiveStatistic {
  const char* column;
  const char* heading;
  double ObjectiveSummary::* value;
};

constexpr auto kObjectiveStatistics = std::to_array<ObjectiveStatistic>({
    {"best", "Best", &ObjectiveSummary::best},
    {"median", "Median", &ObjectiveSummary::median},
    {"mean", "Mean", &ObjectiveSummary::mean},
    {"worst", "Worst", &ObjectiveSummary::worst},
    {"deviation", "Deviation", &ObjectiveSummary::deviation},
    {"front_mean", "Front mean", &ObjectiveSummary::front_mean},
    {"front_greatest", "Front greatest", &ObjectiveSummary::front_greatest},
    {"front_deviation", "Front deviation", &ObjectiveSummary::front_deviation},
});

/// Fills in the statistics of a summary that says only what it is of.
ObjectiveSummary with_statistics(ObjectiveSummary summary, const Study& study,
                                 const RunRecords& records) {
  std::vector<double> least;
  Eigen::Array3d front_sums = Eigen::Array3d::Zero();
  const int first = study.first_run(summary.scenario, summary.algorithm);
  for (const std::optional<RunRecord>& record : std::span(records).subspan(first, study.runs)) {
    if (!record->feasible()) continue;
    if (!summary.flight) {
      least.push_back(record->cost);
      continue;
    }
    const auto row = record->flights[*summary.flight].fronts.back().row(summary.objective);
    const Moments moments = moments_of(std::vector<double>(row.begin(), row.end()));
    least.push_back(row.minCoeff());
    front_sums += Eigen::Array3d(moments.mean, row.maxCoeff(), moments.deviation);
  }
  if (least.empty()) return summary;

  const Moments moments = moments_of(least);
  summary.runs = static_cast<int>(least.size());
  summary.best = std::ranges::min(least);
  summary.median = quartiles_of(least).median;
  summary.mean = moments.mean;
  summary.worst = std::ranges::max(least);
  summary.deviation = moments.deviation;
  if (!summary.flight) return summary;
  summary.front_mean = front_sums[0] / summary.runs;
  summary.front_greatest = front_sums[1] / summary.runs;
  summary.front_deviation = front_sums[2] / summary.runs;
  return summary;
}

std::string flight_name(const ObjectiveSummary& summary) {
  return summary.flight ? std::to_string(*summary.flight + 1) : "fleet";
}

ReportTable empty_objective_table(const std::string& label, bool of_a_fleet) {
  ReportTable table{
      .title = "Objectives on " + label,
      .note = fmt::format(
          "{}{}. The last three columns are of a whole front, averaged over the runs. Only runs "
          "with a route count.",
          kObjectiveTablesNote,
          of_a_fleet ? ", or for the fleet, of the total of its chosen routes" : ""),
      .header = {"Flight", "Objective", "Algorithm", "Runs"},
      .text_columns = 3};
  for (const ObjectiveStatistic& statistic : kObjectiveStatistics) {
    table.header.emplace_back(statistic.heading);
  }
  return table;
}

}  // namespace

std::vector<ObjectiveSummary> summarise_objectives(const ScenarioCache& cache,
                                                   const RunRecords& records) {
  const Study& study = cache.study();
  std::vector<ObjectiveSummary> summaries;
  const auto add = [&](int scenario, std::optional<int> flight, int objective) {
    for (int algorithm = 0; algorithm < std::ssize(study.algorithms); ++algorithm) {
      summaries.push_back(
          with_statistics({scenario, flight, objective, algorithm}, study, records));
    }
  };
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    const ScenarioFacts& facts = cache.facts(scenario);
    if (facts.flights > 1) add(scenario, std::nullopt, 0);
    for (int flight = 0; flight < facts.flights; ++flight) {
      for (int objective = 0; objective < std::ssize(facts.objectives); ++objective) {
        add(scenario, flight, objective);
      }
    }
  }
  return summaries;
}

std::vector<ReportTable> objective_tables(const ScenarioCache& cache,
                                          std::span<const ObjectiveSummary> summaries) {
  const Study& study = cache.study();
  std::vector<ReportTable> tables;
  tables.reserve(study.scenarios.size());
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    tables.push_back(
        empty_objective_table(study.scenarios[scenario].label, cache.facts(scenario).flights > 1));
  }
  for (const ObjectiveSummary& summary : summaries) {
    std::vector<std::string> row = {
        flight_name(summary), cache.facts(summary.scenario).objectives[summary.objective],
        study.algorithms[summary.algorithm].label, std::to_string(summary.runs)};
    for (const ObjectiveStatistic& statistic : kObjectiveStatistics) {
      const double value = summary.*statistic.value;
      row.push_back(std::isnan(value) ? "n/a" : fmt::format("{:.6g}", value));
    }
    tables[summary.scenario].rows.push_back(std::move(row));
    tables[summary.scenario].highlighted.emplace_back();
  }
  return tables;
}

std::string objectives_csv(const ScenarioCache& cache,
                           std::span<const ObjectiveSummary> summaries) {
  const Study& study = cache.study();
  std::string csv = "scenario,flight,objective,algorithm,runs";
  for (const ObjectiveStatistic& statistic : kObjectiveStatistics) {
    csv += fmt::format(",{}", statistic.column);
  }
  for (const ObjectiveSummary& summary : summaries) {
    csv += fmt::format("\n{},{},{},{},{}", csv_text(study.scenarios[summary.scenario].label),
                       flight_name(summary),
                       csv_text(cache.facts(summary.scenario).objectives[summary.objective]),
                       csv_text(study.algorithms[summary.algorithm].label), summary.runs);
    for (const ObjectiveStatistic& statistic : kObjectiveStatistics) {
      csv += ',' + csv_number(summary.*statistic.value);
    }
  }
  return csv + '\n';
}

}  // namespace pathfront
