#pragma once

#include <filesystem>
#include <initializer_list>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "host/repair/repair.h"

// The briefing of a mission that was verified or repaired. It is the page of a plan, without the
// front.

namespace pathfront {

/// What the page draws, as assets/plan_model.js reads it: one flight with one route.
nlohmann::json verify_report_data(const Scenario& scenario, const MissionFile& mission,
                                  const MissionVerdict& verdict);
/// The route is the repaired mission, or as far as the repair got. Its `former` is the given one.
nlohmann::json repair_report_data(const Scenario& scenario, const MissionRepair& repair);

/// The page for either.
std::string mission_report_html(const nlohmann::json& data);

/// Throws `InputError` if a report could not be written to `file`, or would take the place of one
/// of the `missions` or of any other file that is not a page, such as the map.
void require_report_file(const std::filesystem::path& file,
                         std::initializer_list<std::filesystem::path> missions);
/// Anything there but an unedited file of pathfront's is kept under another name, and a warning is
/// returned. Throws `std::system_error`.
std::vector<std::string> write_mission_report(const std::filesystem::path& file,
                                              const nlohmann::json& data);

}  // namespace pathfront
