#include "host/results/result_folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>
#include <map>
#include <optional>

#include "host/io/hash.h"
#include "host/io/json_field.h"
#include "host/io/output_files.h"
#include "host/io/phase.h"
#include "host/io/text_file.h"
#include "host/missions/export.h"
#include "host/report/page.h"
#include "host/report/plan_report.h"
#include "host/results/csv.h"
#include "host/results/result_json.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

constexpr const char* kResultFile = "result.json";
constexpr const char* kFrontFile = "front.csv";
constexpr const char* kReportFile = "report.html";
constexpr const char* kMissionFile = "mission.plan";
constexpr const char* kPopulationFile = "population.csv";
constexpr const char* kHistoryFile = "history.csv";

/// The knee route comes last as a mission, and adds to `warnings`, if the plan has one flight, the
/// map is georeferenced, and the mission passes its check.
std::vector<OutputFile> result_files(const Scenario& scenario, const Plan& plan,
                                     std::vector<std::string>& warnings) {
  std::vector<OutputFile> files = {{kResultFile}, {kFrontFile}, {kReportFile}};
  const bool has_mission = scenario.georeference && plan.flights.size() == 1;
  nlohmann::json report;
  std::vector<BriefedRoute> briefed;
  std::string flights;
  const auto tasks = std::to_array<std::function<void()>>({
      [&] { report = plan_report_data(scenario, plan); },
      [&] {
        if (has_mission || has_briefing(scenario)) briefed = briefed_routes(scenario, plan);
      },
      [&] { flights = flights_json(plan, &scenario); },
      [&] { files[1].bytes = front_csv(plan); },
  });
  Phase phase("writing the result", std::ssize(tasks));
  phase.advance(0);
  with_threads(plan.settings.threads, [&] {
    parallel_for(std::ssize(tasks), 1, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
      for (std::ptrdiff_t task = begin; task < end; ++task) {
        tasks[task]();
        phase.advance();
      }
    });
  });
  files[2].bytes = plan_report_html(scenario, plan, std::move(report), briefed);
  if (plan.settings.save_population) files.push_back({kPopulationFile, population_csv(plan)});
  if (plan.settings.save_history) files.push_back({kHistoryFile, history_csv(plan)});
  if (has_mission && briefed.front().exported) {
    ExportedRoute& mission = *briefed.front().exported;
    files.push_back({kMissionFile, std::move(mission.text)});
    for (const std::string& warning : mission.warnings) {
      warnings.push_back(fmt::format("{}: {}", kMissionFile, warning));
    }
  }
  std::map<std::string, std::string> hashes;
  for (const OutputFile& file : std::span(files).subspan(1)) {
    hashes[file.name] = Hash().add(file.bytes).hex();
  }
  files[0].bytes = result_json(plan, hashes, flights);
  return files;
}

/// The result.json in a folder without its routes; null if there is none, or it is not one of ours.
nlohmann::json earlier_result(const std::filesystem::path& folder) {
  try {
    nlohmann::json json = parse_json(bytes_of_file(folder / kResultFile).value_or(""), kResultFile);
    const bool ours =
        json.contains("format") && json.contains("scenario") && json.contains("flights");
    if (!ours) return nullptr;
    json.erase("flights");
    return json;
  } catch (const InputError&) {
    return nullptr;
  }
}

/// Whether a file is as the `earlier` result wrote it.
bool is_part_of(const nlohmann::json& earlier, const std::string& name, std::string_view bytes) {
  if (earlier.is_null()) return false;
  if (name == kResultFile) return true;
  if (earlier.contains("files")) {
    const nlohmann::json& hashes = earlier["files"];
    return hashes.contains(name) && hashes[name] == Hash().add(bytes).hex();
  }
  // Version 0.1.0 stored no hashes. Its mission may have been edited; the rest can be made again.
  return name == kFrontFile || (name == kReportFile && is_report_of("plan", bytes));
}

}  // namespace

void require_result_folder(const std::filesystem::path& folder) {
  constexpr std::uintmax_t kLeastReportBytes = 900'000;  // Its scripts alone.
  require_writable(folder,
                   std::vector<std::string>{kResultFile, kFrontFile, kReportFile, kMissionFile},
                   kLeastReportBytes);
}

SavedResult save_result(const std::filesystem::path& folder, const Scenario& scenario,
                        const Plan& plan, const std::optional<std::string>& replaces) {
  if (!plan.has_routes()) throw NoRouteError("the plan has no route, so there is nothing to save");
  std::vector<std::string> of_mission;
  const std::vector<OutputFile> files = result_files(scenario, plan, of_mission);
  const bool mission = files.back().name == kMissionFile;

  SavedResult saved;
  for (const OutputFile& file : files) saved.files.push_back(file.name);
  saved.warnings = replace_files(folder, files, [&] {
    const nlohmann::json earlier = earlier_result(folder);
    const bool may_replace = !replaces || *replaces == result_stamp(folder);
    EarlierFiles found{[=](const std::string& name, std::string_view bytes) {
      return may_replace && is_part_of(earlier, name, bytes);
    }};
    const bool had_mission =
        earlier.contains("files") ? earlier["files"].contains(kMissionFile) : !earlier.is_null();
    if (had_mission && !mission) found.obsolete = {kMissionFile};
    for (const char* name : {kPopulationFile, kHistoryFile}) {
      const bool had = earlier.contains("files") && earlier["files"].contains(name);
      if (had && std::ranges::count(saved.files, name) == 0) found.obsolete.emplace_back(name);
    }
    return found;
  });
  if (std::error_code unknown;
      !mission && std::filesystem::exists(folder / kMissionFile, unknown)) {
    saved.warnings.push_back(fmt::format("{} is left as it was, and is no part of this result",
                                         (folder / kMissionFile).string()));
  }
  std::ranges::move(of_mission, std::back_inserter(saved.warnings));
  return saved;
}

std::string result_stamp(const std::filesystem::path& folder) {
  return Hash().add(bytes_of_file(folder / kResultFile).value_or("")).hex();
}

std::vector<std::string> write_result(const std::filesystem::path& folder, const Scenario& scenario,
                                      const Plan& plan) {
  return save_result(folder, scenario, plan).files;
}

Plan read_result(const std::filesystem::path& folder_or_file) {
  std::error_code ignored;
  const std::filesystem::path file = std::filesystem::is_directory(folder_or_file, ignored)
                                         ? folder_or_file / kResultFile
                                         : folder_or_file;
  return parse_result(read_text(file), file.string());
}

}  // namespace pathfront
