#pragma once

#include <filesystem>
#include <vector>

#include "host/report/study_report.h"
#include "host/study/runner.h"

namespace pathfront {

/// Throws `InputError` if `write_study` could not write into `folder`.
void require_study_folder(const std::filesystem::path& folder);

/// Measures a study whose runs all have a record, and writes its tables and its report, all or
/// none. Returns the table of rank sums. Throws `std::system_error`.
StudyReport::Table write_study(const std::filesystem::path& folder, const Cases& cases,
                               const RunRecords& records);

}  // namespace pathfront
