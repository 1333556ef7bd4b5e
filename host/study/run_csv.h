#pragma once

#include <string>

#include "host/study/study_findings.h"

// The CSV files that hold a study's raw data. docs/studies.md gives their columns.

namespace pathfront {

std::string runs_csv(const StudyFindings& found);
/// A row for each route of each run, with its objectives or with its verdict and its genes.
std::string routes_csv(const StudyFindings& found, bool genes);
std::string convergence_csv(const StudyFindings& found);
std::string normalisation_csv(const StudyFindings& found);

}  // namespace pathfront
