#pragma once

#include <span>
#include <string>

#include "host/report/page.h"
#include "host/study/summary.h"

namespace pathfront {

/// What a reader must know beside any table: the runs, the budget, the population, and which
/// algorithms read the map outside their count of evaluations.
std::string conditions_of(const ScenarioCache& cache);

/// The last part of that alone; empty if no algorithm does.
std::string map_reading_note(const ScenarioCache& cache);

/// Which versions of pathfront made the runs; empty if this one made all.
std::string versions_note(const RunRecords& records);

/// The budget and the population of each scenario.
ReportTable settings_table(const ScenarioCache& cache);

/// The average, spread, rank and mark, with a row for each scenario and two for the totals.
ReportTable comparison_table(const Study& study, const IndicatorSummary& summary);

/// The effect size and the adjusted p-value of each mark, and then Friedman's test.
ReportTable tests_table(const Study& study, const IndicatorSummary& summary);

/// The sum of each algorithm's ranks in each indicator.
ReportTable rank_sums_table(const Study& study, std::span<const IndicatorSummary> summaries);

}  // namespace pathfront
