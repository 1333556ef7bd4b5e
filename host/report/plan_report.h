#pragma once

#include <string>

#include "host/planning/plan.h"

namespace pathfront {

/// The text of report.html: a page that needs no other file and no network. `plan` must have a
/// route, and its routes their paths. Large maps and fronts are thinned, which bounds the size.
std::string plan_report_html(const Scenario& scenario, const Plan& plan);

}  // namespace pathfront
