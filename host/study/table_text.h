#pragma once

#include <span>
#include <string>
#include <string_view>

#include "host/report/page.h"

// Tables of plain text as documents. Whatever a name holds, it stays text.

namespace pathfront {

std::string markdown_tables(std::string_view title, std::span<const ReportTable> tables);

/// `table` environments for `\input`, which need no package and fit the pages of an article.
std::string latex_tables(std::span<const ReportTable> tables);

}  // namespace pathfront
