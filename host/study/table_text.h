#pragma once

#include <span>
#include <string>
#include <string_view>

#include "host/report/study_report.h"

// Tables of plain text as documents. Whatever a name holds, it stays text.

namespace pathfront {

std::string markdown_tables(std::string_view title, std::span<const StudyReport::Table> tables);

/// `table` environments for `\input`, which need no package.
std::string latex_tables(std::span<const StudyReport::Table> tables);

}  // namespace pathfront
