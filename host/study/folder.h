#pragma once

#include <filesystem>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "host/study/run.h"
#include "host/study/scenario_cache.h"

namespace pathfront {

/// The folder in which a study's runs are saved, so that it can resume. `study.json` has the
/// settings, and `runs/` a file for each run. A file's name and its last line carry a hash of that
/// run's settings, so it is never mistaken for another run, even if `study.json` is lost. Threads
/// and processes may share a folder.
class StudyFolder {
 public:
  /// Writes no file. `backend` names what computes the runs. The cache must outlive this. Throws
  /// `InputError` if `study.json` is there but is no readable text.
  StudyFolder(std::filesystem::path path, const ScenarioCache& cache, std::string_view backend);

  /// Creates the folder, or continues one in which every shared label has the same settings as now.
  /// Otherwise throws `InputError`, naming the setting that differs, and changes nothing.
  void claim() const;

  /// A hash of all that decides the result of a run.
  std::string key(int run) const;
  /// Nothing if the run's file is missing or damaged, or lacks the genes that the study keeps.
  std::optional<RunRecord> load(int run) const;
  /// Throws `std::system_error`.
  void save(int run, const RunRecord& record) const;

  std::filesystem::path runs_path() const { return path_ / "runs"; }

 private:
  std::string file_name(int run) const;

  std::filesystem::path path_;
  const ScenarioCache& cache_;
  const Study& study_;
  std::shared_ptr<const nlohmann::json> settings_;
  std::vector<std::string> scenario_keys_;
  std::vector<std::string> algorithm_keys_;
};

/// The start of a label, in letters that every file system takes.
std::string file_name_part(std::string_view label);

}  // namespace pathfront
