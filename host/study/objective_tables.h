#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/report/page.h"
#include "host/study/indicator_table.h"
#include "host/study/runner.h"

// Statistics of a study's objectives in their own units, as papers list them beside the indicators.

namespace pathfront {

/// One algorithm's values of one objective, over the runs that found a route. All are unknown if
/// none did.
struct ObjectiveSummary {
  int scenario = 0;
  std::optional<int>
      flight;  ///< Empty for the total of a fleet's chosen routes, which has no front.
  int objective = 0;
  int algorithm = 0;
  int runs = 0;

  // Of the least value on each run's front.
  double best = Measures::kUnknown;
  double median = Measures::kUnknown;
  double mean = Measures::kUnknown;
  double worst = Measures::kUnknown;
  double deviation = Measures::kUnknown;

  // Of the values on a front, averaged over the runs.
  double front_mean = Measures::kUnknown;
  double front_greatest = Measures::kUnknown;
  double front_deviation = Measures::kUnknown;
};

/// By scenario, flight, objective and algorithm. Every run must have a record.
std::vector<ObjectiveSummary> summarise_objectives(const ScenarioCache& cache,
                                                   const RunRecords& records);

/// How the note of each of `objective_tables` begins.
inline constexpr std::string_view kObjectiveTablesNote =
    "Best to Deviation are of the least value on each front";

/// A table for each scenario.
std::vector<ReportTable> objective_tables(const ScenarioCache& cache,
                                          std::span<const ObjectiveSummary> summaries);

/// A row for each summary, with every digit.
std::string objectives_csv(const ScenarioCache& cache, std::span<const ObjectiveSummary> summaries);

}  // namespace pathfront
