#include "host/study/folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "host/io/hash.h"
#include "host/io/json_field.h"
#include "host/io/output_files.h"
#include "host/io/text_file.h"
#include "host/version.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr int kStudyFolderFormat = 1;
constexpr const char* kStudySettingsFile = "study.json";

nlohmann::json settings_of(const StudyScenario& scenario, const ScenarioFacts& facts) {
  nlohmann::json settings = {{"text", Hash().add(scenario.source.text).hex()},
                             {"map", facts.map_hash},
                             {"set", scenario.source.overrides},
                             {"population", facts.population},
                             {"evaluations", facts.evaluations},
                             {"routes", facts.routes}};
  if (facts.time_limit) settings["time_limit"] = *facts.time_limit;  // Older keys must not change.
  return settings;
}

nlohmann::json settings_of(const StudyAlgorithm& algorithm) {
  nlohmann::json settings = {{"name", algorithm.name},
                             {"population", nullptr},
                             {"parameters", algorithm.parameters},
                             {"set", algorithm.overrides}};
  if (algorithm.population) settings["population"] = *algorithm.population;
  return settings;
}

/// Describes a setting that differs between `before` and `now`; empty if none does.
std::string changed_setting(const nlohmann::json& before, const nlohmann::json& now) {
  const auto spelling = [](const std::string& key, const nlohmann::json& value) {
    const bool unset = value.is_null() || (key == "evaluations" && value == 0);
    return unset ? "unset" : excerpt(value.dump());
  };
  nlohmann::json all = before;
  all.update(now);
  for (const auto& item : all.items()) {
    const std::string& key = item.key();
    const nlohmann::json earlier = before.value(key, nlohmann::json());
    const nlohmann::json value = now.value(key, nlohmann::json());
    if (earlier == value) continue;
    if (key == "text" || key == "map") return fmt::format("its {} has changed", key);
    return fmt::format("{} was {} and is now {}", key, spelling(key, earlier),
                       spelling(key, value));
  }
  return "";
}

/// Null if there is no file. A damaged one gives an empty document, which `claim` reports.
std::shared_ptr<const nlohmann::json> read_study_settings(const std::filesystem::path& file) {
  if (std::error_code unknown; !std::filesystem::exists(file, unknown)) return nullptr;
  const std::string text = read_text(file);
  try {
    return std::make_shared<nlohmann::json>(parse_json(text, file.string()));
  } catch (const InputError&) {
    return std::make_shared<nlohmann::json>();
  }
}

/// The version of pathfront that created the folder. The runs' keys keep it, so that later versions
/// still find them.
std::string creating_version(const nlohmann::json* earlier) {
  const nlohmann::json::json_pointer place("/program/version");
  const bool stated =
      earlier != nullptr && earlier->contains(place) && earlier->at(place).is_string();
  return stated ? earlier->at(place).get<std::string>() : std::string(version());
}

/// Adds the labels that only the earlier study had, since their runs are still there.
void take_over(const std::filesystem::path& file, const nlohmann::json& before,
               nlohmann::json& settings) {
  const auto refuse_if = [&](std::string_view subject, const std::string& change) {
    if (change.empty()) return;
    throw InputError(
        fmt::format("{} holds results of different settings ({}: {}); use another --out",
                    file.parent_path().string(), subject, change));
  };
  if (const int format = before.at("format"); format != kStudyFolderFormat) {
    throw InputError(fmt::format("{} has format {}, but this pathfront reads format {}",
                                 file.string(), format, kStudyFolderFormat));
  }
  refuse_if("program", changed_setting(before.at("program"), settings["program"]));
  for (const auto& [list, noun] :
       {std::pair("scenarios", "scenario"), {"algorithms", "algorithm"}}) {
    for (const auto& [label, earlier] : before.at(list).items()) {
      refuse_if(fmt::format("{} '{}'", noun, excerpt(label)),
                changed_setting(earlier, *settings[list].emplace(label, earlier).first));
    }
  }
}

/// The versions of what a program has added to a run. They are in the run's key but not among the
/// settings, so that a changed algorithm runs again while its rivals' runs are kept.
std::vector<std::string> own_versions(const Study& study, const RunId& id) {
  std::vector<std::string> versions;
  if (const auto* own = study.scenarios[id.scenario].own) versions.push_back(own->version);
  if (const auto* own = study.algorithms[id.algorithm].own) versions.push_back(own->version);
  return versions;
}

}  // namespace

std::string file_name_part(std::string_view label) {
  std::string part(label.substr(0, 40));
  for (char& letter : part) {
    const bool plain = (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
                       (letter >= '0' && letter <= '9');
    if (!plain) letter = &letter == part.data() ? '_' : '-';
  }
  return part;
}

StudyFolder::StudyFolder(std::filesystem::path path, const ScenarioCache& cache,
                         std::string_view backend)
    : path_(std::move(path)), cache_(cache), study_(cache.study()) {
  const auto earlier = read_study_settings(path_ / kStudySettingsFile);
  nlohmann::json settings = {
      {"format", kStudyFolderFormat},
      {"program", {{"version", creating_version(earlier.get())}, {"backend", backend}}}};
  const std::string program = settings.dump();
  const auto enter = [&](const char* list, const std::string& label, const nlohmann::json& entry) {
    settings[list][label] = entry;
    return Hash().add(program).add(label).add(entry.dump()).hex();
  };
  for (int i = 0; i < std::ssize(study_.scenarios); ++i) {
    const StudyScenario& scenario = study_.scenarios[i];
    scenario_keys_.push_back(
        enter("scenarios", scenario.label, settings_of(scenario, cache.facts(i))));
  }
  for (const StudyAlgorithm& algorithm : study_.algorithms) {
    algorithm_keys_.push_back(enter("algorithms", algorithm.label, settings_of(algorithm)));
  }
  settings_ = std::make_shared<nlohmann::json>(std::move(settings));
}

void StudyFolder::claim() const {
  nlohmann::json settings = *settings_;
  const std::filesystem::path file = path_ / kStudySettingsFile;
  require_writable(path_, std::array<std::string, 1>{kStudySettingsFile});
  require_writable(runs_path(), {});
  std::filesystem::create_directories(path_);
  const FolderLock lock(path_);  // Another study may have claimed it since it was first read.
  try {
    if (const auto earlier = read_study_settings(file)) take_over(file, *earlier, settings);
  } catch (const nlohmann::json::exception&) {
    throw InputError(fmt::format(
        "{} is damaged or is not a study's; remove it, and the saved runs that fit are still used",
        file.string()));
  }
  write_files(path_, std::array{OutputFile{kStudySettingsFile, settings.dump(1) + '\n'}});
  std::filesystem::create_directory(runs_path());
}

std::string StudyFolder::key(int run) const {
  const RunId id = study_.run(run);
  Hash hash;
  hash.add(scenario_keys_[id.scenario]).add(algorithm_keys_[id.algorithm]);
  for (const std::string& version : own_versions(study_, id)) hash.add(version);
  // Version 0.1.0 saved such a run with the scores of its search, which must not be used.
  if (cache_.facts(id.scenario).algorithms[id.algorithm].search_samples) hash.add("rescored");
  return hash.add(std::to_string(id.seed)).hex();
}

std::optional<RunRecord> StudyFolder::load(int run) const {
  if (std::ranges::count(own_versions(study_, study_.run(run)), "") > 0) return std::nullopt;
  try {
    std::optional<RunRecord> record =
        parse_record(read_text(runs_path() / file_name(run)), key(run));
    // Version 0.1.0 did not name itself in its runs, and used no other version's folder.
    if (record && record->version.empty()) record->version = creating_version(settings_.get());
    const bool lacks_genes = record && record->feasible() && record->flights[0].genes.size() == 0;
    return study_.keep_genes && lacks_genes ? std::nullopt : record;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

void StudyFolder::save(int run, const RunRecord& record) const {
  write_file_unflushed(runs_path(), {file_name(run), record_text(record, key(run))});
}

std::string StudyFolder::file_name(int run) const {
  const RunId id = study_.run(run);
  return fmt::format("{}.{}.{}.{}.run", file_name_part(study_.scenarios[id.scenario].label),
                     file_name_part(study_.algorithms[id.algorithm].label), id.seed, key(run));
}

}  // namespace pathfront
