#include "host/study/study_findings.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

namespace pathfront {
namespace {

StudyReport::Runs report_runs(const StudyFindings& found, int scenario, int algorithm) {
  const Study& study = found.study;
  const std::vector<MeasuredRun>& measured = found.measurement.runs;
  StudyReport::Runs runs;
  for (const auto* summaries : {&found.summaries, &found.times}) {
    for (const IndicatorSummary& summary : *summaries) {
      runs.values.push_back(
          sample_of(study, found.measurement, scenario, algorithm, summary.indicator));
    }
  }
  std::vector<int> own(study.runs);
  std::iota(own.begin(), own.end(), study.first_run(scenario, algorithm));
  std::vector<double> values(study.runs);
  for (std::size_t at = 0; at < kCheckpoints.size(); ++at) {
    for (int i = 0; i < study.runs; ++i) values[i] = measured[own[i]].convergence[at];
    const bool known = std::ranges::none_of(values, [](double one) { return std::isnan(one); });
    runs.hypervolume.push_back(quartiles_of(std::span(values).first(known ? values.size() : 0)));
  }
  std::ranges::stable_sort(own, {}, [&](int run) { return measured[run].measures.hypervolume; });
  if (const RunRecord& median = *found.records[own[own.size() / 2]]; median.feasible()) {
    for (const auto& route : median.flights.front().fronts.back().colwise()) {
      runs.front.emplace_back(route.begin(), route.end());
    }
  }
  return runs;
}

StudyReport::Case report_case(const StudyFindings& found, int scenario) {
  const ScenarioFacts& facts = found.cache.facts(scenario);
  StudyReport::Case shown{found.study.scenarios[scenario].label, facts.objectives};
  auto budget = static_cast<double>(facts.evaluations);
  if (facts.time_limit) {
    shown.budget_unit = facts.evaluations > 0 ? "percent of the budget" : "seconds";
    budget = facts.evaluations > 0 ? 100 : *facts.time_limit;
  }
  for (std::size_t at = 0; at < kCheckpoints.size(); ++at) {
    shown.budget.push_back(at_checkpoint(budget, at));
  }
  for (int algorithm = 0; algorithm < std::ssize(found.study.algorithms); ++algorithm) {
    shown.runs.push_back(report_runs(found, scenario, algorithm));
  }
  return shown;
}

}  // namespace

StudyReport report_of(const StudyFindings& found) {
  const Study& study = found.study;
  StudyReport report{.title = study.title,
                     .summary = found.conditions +
                                " A front is that of the run with the median hypervolume, and of "
                                "a fleet's first flight."};
  for (const auto* tables : {&found.summary_tables, &found.test_tables, &found.time_tables}) {
    report.tables.insert(report.tables.end(), tables->begin(), tables->end());
  }
  for (const StudyAlgorithm& algorithm : study.algorithms) {
    report.algorithms.push_back(algorithm.label);
  }
  for (const auto* summaries : {&found.summaries, &found.times}) {
    for (const IndicatorSummary& summary : *summaries) {
      report.indicators.push_back(
          {std::string(summary.indicator.name), summary.indicator.higher_is_better});
    }
  }
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    report.scenarios.push_back(report_case(found, scenario));
  }
  return report;
}

StudyFindings findings_of(const ScenarioCache& cache, const RunRecords& records) {
  const Study& study = cache.study();
  StudyFindings found{cache, study, records, measure_study(cache, records)};
  for (const int place : study.indicators) {
    IndicatorSummary summary = summarise(study, found.measurement, indicator_table()[place]);
    if (summary.is_measured_anywhere()) found.summaries.push_back(std::move(summary));
  }
  found.times = {summarise(study, found.measurement, kSecondsIndicator)};
  if (study.is_timed()) {
    found.times.push_back(summarise(study, found.measurement, kEvaluationsIndicator));
  }
  found.summary_tables = {rank_sums_table(study, found.summaries)};
  for (const IndicatorSummary& summary : found.summaries) {
    found.summary_tables.push_back(comparison_table(study, summary));
    if (study.algorithms.size() > 1) found.test_tables.push_back(tests_table(study, summary));
  }
  for (const IndicatorSummary& summary : found.times) {
    found.time_tables.push_back(comparison_table(study, summary));
  }
  found.objectives = summarise_objectives(cache, records);
  found.objective_tables = objective_tables(cache, found.objectives);
  found.conditions = conditions_of(cache);
  if (const std::string versions = versions_note(records); !versions.empty()) {
    found.conditions += ' ' + versions;
  }
  for (auto* tables :
       {&found.summary_tables, &found.test_tables, &found.time_tables, &found.objective_tables}) {
    for (ReportTable& table : *tables) table.note += ' ' + found.conditions;
  }
  found.summary_tables.push_back(settings_table(cache));
  return found;
}

}  // namespace pathfront
