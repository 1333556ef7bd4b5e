#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/missions/export.h"
#include "host/planning/plan.h"

namespace pathfront {

/// The text of report.html: a page that needs no other file and no network. `plan` must have a
/// route, and its routes their paths. Large maps and fronts are thinned, which bounds the size. A
/// briefing is of `route`, as `ExportOptions` names it; throws `InputError` if there is none such.
std::string plan_report_html(const Scenario& scenario, const Plan& plan,
                             const std::string& route = "");

/// Whether the page opens as a briefing. A paper's scenario may lie on a real map, but has none.
bool has_briefing(const Scenario& scenario);

// The same page in steps, for a caller that runs them side by side or needs their results.

/// The map and the fronts, as assets/plan_model.js reads them.
nlohmann::json plan_report_data(const Scenario& scenario, const Plan& plan);

struct BriefedRoute {
  int flight = 0;  ///< From 0.
  int route = 0;
  /// As a .plan, or as CSV on a map without a georeference.
  std::optional<ExportedRoute> exported = std::nullopt;
  std::string refusal = {};  ///< Why it was not exported.
};
/// Exports a route of each flight that has any.
std::vector<BriefedRoute> briefed_routes(const Scenario& scenario, const Plan& plan,
                                         const std::string& route = "");

std::string plan_report_html(const Scenario& scenario, const Plan& plan, nlohmann::json data,
                             std::span<const BriefedRoute> briefed);

}  // namespace pathfront
