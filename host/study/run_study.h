#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "host/study/own_parts.h"
#include "kernels/backends.h"

namespace pathfront {

struct StudyOptions {
  OwnParts own = {};
  /// The text of the study. If it is set, no file is read, and the name only says what paths in
  /// the text are relative to.
  std::optional<std::string> text = std::nullopt;
  std::optional<int> runs = std::nullopt;  ///< Takes the place of the study's.
  int threads = 0;                         ///< 0 for all cores.
  Backend backend = Backend::kAuto;
  int device = 0;
  std::vector<int> further_devices = {};
  const std::atomic<bool>* interrupt = nullptr;  ///< Set from anywhere to stop early.
  /// Called on the caller's thread, several times a second, with the runs that were not saved
  /// before. It must not throw.
  std::function<void(int done, int total)> on_progress = nullptr;
};

struct StudyResult {
  bool complete = false;  ///< False if it was interrupted. Its runs are saved, but no table is.
  int runs = 0;           ///< Of all algorithms on all scenarios.
  int reused = 0;         ///< How many of them were in the folder already.
  std::vector<std::string> files = {};  ///< What was written, relative to the folder.
  std::vector<std::string> warnings = {};
};

/// Does what `pathfront study` does for a file or a built-in study, and prints nothing.
///
/// Throws `InputError` before any run. Whatever a run throws ends the study and reaches the caller;
/// the runs that are done stay in the folder, and the same call goes on from there.
StudyResult run_study(const std::string& name_or_path, const std::filesystem::path& folder,
                      const StudyOptions& options = {});

}  // namespace pathfront
