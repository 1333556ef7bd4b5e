#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/planning/plan.h"

namespace pathfront {

/// Throws `InputError` if a result could not be written into `folder`. Leaves nothing behind.
void require_result_folder(const std::filesystem::path& folder);

struct SavedResult {
  std::vector<std::string> files;     ///< Their names.
  std::vector<std::string> warnings;  ///< Of files that were in the way, and where they are kept.
};

/// Writes a plan's files, all or none, replacing an earlier result. The earlier mission.plan is
/// removed if this result has none. No work is lost: a file that the earlier result did not write,
/// or that was edited since, is kept under another name. If `replaces` is given and the folder
/// holds a different result, all of that is kept too. Throws `std::system_error`, and
/// `NoRouteError` for a plan without any route.
SavedResult save_result(const std::filesystem::path& folder, const Scenario& scenario,
                        const Plan& plan, const std::optional<std::string>& replaces = {});

/// Identifies the result that is in `folder` now, if any. Take it before a search and pass it to
/// `save_result` afterwards, to protect what another process has written in the meantime.
std::string result_stamp(const std::filesystem::path& folder);

/// `save_result`, returning only the names.
std::vector<std::string> write_result(const std::filesystem::path& folder, const Scenario& scenario,
                                      const Plan& plan);

/// Reads the result in a folder, or a result.json itself. Throws `InputError`.
Plan read_result(const std::filesystem::path& folder_or_file);

}  // namespace pathfront
