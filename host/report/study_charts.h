#pragma once

#include <string>
#include <vector>

#include "host/io/output_files.h"
#include "host/report/study_report.h"

namespace pathfront {

/// The charts of one scenario as SVG files: convergence.svg, front.svg, and the box plot of each
/// indicator under its name. Unlike the page, they show every algorithm at once.
std::vector<OutputFile> study_charts(const StudyReport& study, const StudyReport::Case& scenario);

}  // namespace pathfront
