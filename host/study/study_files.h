#pragma once

#include <filesystem>
#include <vector>

#include "host/report/study_report.h"
#include "host/study/runner.h"

namespace pathfront {

/// Throws `InputError` if `write_study` could not write into `folder`.
void require_study_folder(const std::filesystem::path& folder);

struct WrittenStudy {
  StudyReport::Table rank_sums;
  std::vector<std::string> warnings;
  std::vector<std::string> notes = {};  ///< What a reader of the rank sums should know.
  std::vector<std::string> files = {};  ///< Relative to the folder.
};

/// Measures a study whose runs all have a record, and writes its tables and its report, all or
/// none, and then its charts. A file that is not a study's, or an edited chart, is kept under
/// another name. Throws `std::system_error`.
WrittenStudy write_study(const std::filesystem::path& folder, const ScenarioCache& cache,
                         const RunRecords& records);

}  // namespace pathfront
