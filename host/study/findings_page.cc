#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "host/study/findings.h"

namespace pathfront {
namespace {

StudyReport::Runs report_runs(const StudyFindings& found, int scenario, int algorithm) {
  const Study& study = found.study;
  const std::vector<MeasuredRun>& measured = found.measurement.runs;
  StudyReport::Runs runs;
  for (const IndicatorSummary& summary : found.summaries) {
    runs.values.push_back(
        sample_of(study, found.measurement, scenario, algorithm, summary.indicator));
  }
  runs.values.push_back(
      sample_of(study, found.measurement, scenario, algorithm, kSecondsIndicator));

  std::vector<int> own(study.runs);
  std::iota(own.begin(), own.end(), study.first_run(scenario, algorithm));
  for (std::size_t at = 0; at < kCheckpoints.size(); ++at) {
    double sum = 0;
    for (const int run : own) sum += measured[run].convergence[at];
    runs.evaluations.push_back(static_cast<double>(found.cases.facts(scenario).evaluations) *
                               kCheckpoints[at] / 100);
    runs.hypervolume.push_back(sum / study.runs);
  }
  std::ranges::stable_sort(own, {}, [&](int run) { return measured[run].measures.hypervolume; });
  if (const RunRecord& median = *found.records[own[own.size() / 2]]; median.feasible()) {
    for (const auto& route : median.flights.front().fronts.back().colwise()) {
      runs.front.emplace_back(route.begin(), route.end());
    }
  }
  return runs;
}

}  // namespace

std::string report_page(const StudyFindings& found) {
  const Study& study = found.study;
  StudyReport report{
      .title = study.title,
      .summary = fmt::format("Seeds {} to {}, at equal budgets. A front is that of the run with "
                             "the median hypervolume, and of a fleet's first flight.",
                             study.first_seed, study.first_seed + study.runs - 1),
      .tables = found.tables};
  report.tables.push_back(found.time_table);
  for (const StudyAlgorithm& algorithm : study.algorithms) {
    report.algorithms.push_back(algorithm.label);
  }
  for (const auto& [indicator, standings] : found.summaries) {
    report.indicators.push_back({std::string(indicator.name), indicator.higher_is_better});
  }
  report.indicators.push_back({std::string(kSecondsIndicator.name)});
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    report.scenarios.push_back(
        {study.scenarios[scenario].label, found.cases.facts(scenario).objectives});
    for (int algorithm = 0; algorithm < std::ssize(study.algorithms); ++algorithm) {
      report.scenarios.back().runs.push_back(report_runs(found, scenario, algorithm));
    }
  }
  return study_report_html(report);
}

}  // namespace pathfront
