#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "host/planning/plan.h"

namespace pathfront {

/// Throws `InputError` if a result could not be written into `folder`. Leaves nothing behind.
void require_result_folder(const std::filesystem::path& folder);

/// Writes a plan's files, all or none, and returns their names. An earlier result's mission.plan is
/// removed if this one has none. Throws `std::system_error`.
std::vector<std::string> write_result(const std::filesystem::path& folder, const Scenario& scenario,
                                      const Plan& plan);

/// Reads the result in a folder, or a result.json itself. Throws `InputError`.
Plan read_result(const std::filesystem::path& folder_or_file);

}  // namespace pathfront
