#pragma once

#include <string>
#include <vector>

#include "host/report/study_report.h"
#include "host/study/comparison.h"
#include "host/study/measurement.h"

namespace pathfront {

/// The standings in one indicator, by scenario and then by algorithm.
struct IndicatorSummary {
  IndicatorInfo indicator;
  std::vector<std::vector<Standing>> standings;
};

/// The value of each seed.
std::vector<double> sample_of(const Study& study, const Measurement& measurement, int scenario,
                              int algorithm, const IndicatorInfo& indicator);

IndicatorSummary summarise(const Study& study, const Measurement& measurement,
                           const IndicatorInfo& indicator);

/// Mean ± deviation, rank and mark, with a row for each scenario and two for the totals.
StudyReport::Table standings_table(const Study& study, const IndicatorSummary& summary);

/// The sum of each algorithm's ranks in each indicator.
StudyReport::Table rank_sums_table(const Study& study, std::span<const IndicatorSummary> summaries);

/// A row for each indicator, scenario and algorithm, with every digit.
std::string standings_csv(const Study& study, std::span<const IndicatorSummary> summaries);

}  // namespace pathfront
