#pragma once

#include <string>
#include <vector>

#include "host/report/study_report.h"
#include "host/study/objective_tables.h"
#include "host/study/summary_tables.h"

namespace pathfront {

/// All that the files of a finished study are made from.
struct StudyFindings {
  const ScenarioCache& cache;
  const Study& study;
  const RunRecords& records;
  Measurement measurement;
  std::string conditions = {};  ///< What every caption ends with.
  std::vector<IndicatorSummary> summaries = {};
  std::vector<IndicatorSummary> times = {};  ///< What depends on the machine.
  std::vector<ReportTable> summary_tables = {};
  std::vector<ReportTable> test_tables = {};
  std::vector<ReportTable> time_tables = {};
  std::vector<ObjectiveSummary> objectives = {};
  std::vector<ReportTable> objective_tables = {};
};

/// Measures, ranks and tests a study whose runs all have a record. Both must outlive the result.
StudyFindings findings_of(const ScenarioCache& cache, const RunRecords& records);

/// What the study's page and charts show.
StudyReport report_of(const StudyFindings& found);

/// The part of a budget that is spent at one of `kCheckpoints`.
inline double at_checkpoint(double budget, std::size_t checkpoint) {
  return budget * kCheckpoints[checkpoint] / 100;
}

}  // namespace pathfront
