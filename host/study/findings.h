#pragma once

#include <string>
#include <vector>

#include "host/study/summary.h"

namespace pathfront {

/// All that the files of a finished study are made from.
struct StudyFindings {
  const Cases& cases;
  const Study& study;
  const RunRecords& records;
  Measurement measurement;
  std::vector<IndicatorSummary> summaries;
  IndicatorSummary times;
  std::vector<StudyReport::Table> tables;
  StudyReport::Table time_table;
};

std::string runs_csv(const StudyFindings& found);
std::string fronts_csv(const StudyFindings& found);
std::string normalisation_csv(const StudyFindings& found);
std::string report_page(const StudyFindings& found);

}  // namespace pathfront
