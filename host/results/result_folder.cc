#include "host/results/result_folder.h"

#include <optional>

#include "host/missions/export.h"
#include "host/report/plan_report.h"
#include "host/results/csv.h"
#include "host/results/output_files.h"
#include "host/results/result_json.h"
#include "host/text/text_file.h"

namespace pathfront {
namespace {

constexpr const char* kResultFile = "result.json";
constexpr const char* kFrontFile = "front.csv";
constexpr const char* kReportFile = "report.html";
constexpr const char* kMissionFile = "mission.plan";

/// Nothing unless the plan has one flight, on a georeferenced map, whose knee passes as exported.
std::optional<std::string> knee_mission(const Scenario& scenario, const Plan& plan) {
  if (!scenario.georeference || plan.flights.size() != 1) return std::nullopt;
  try {
    return export_route(plan, scenario, MissionFormat::kPlan).text;
  } catch (const NoRouteError&) {
    return std::nullopt;
  }
}

}  // namespace

void require_result_folder(const std::filesystem::path& folder) {
  constexpr std::uintmax_t kLeastReportBytes = 900'000;  // Its scripts alone.
  require_writable(folder,
                   std::vector<std::string>{kResultFile, kFrontFile, kReportFile, kMissionFile},
                   kLeastReportBytes);
}

std::vector<std::string> write_result(const std::filesystem::path& folder, const Scenario& scenario,
                                      const Plan& plan) {
  std::vector<OutputFile> files = {{kResultFile, result_json(plan)},
                                   {kFrontFile, front_csv(plan)},
                                   {kReportFile, plan_report_html(scenario, plan)}};
  const std::optional<std::string> mission = knee_mission(scenario, plan);
  if (mission) files.push_back({kMissionFile, *mission});
  // Without an earlier result, a file of that name is the user's own.
  const bool stale = !mission && std::filesystem::exists(folder / kResultFile);
  write_files(folder, files);
  if (stale) std::filesystem::remove(folder / kMissionFile);
  std::vector<std::string> names;
  names.reserve(files.size());
  for (const OutputFile& file : files) names.push_back(file.name);
  return names;
}

Plan read_result(const std::filesystem::path& folder_or_file) {
  std::error_code ignored;
  const std::filesystem::path file = std::filesystem::is_directory(folder_or_file, ignored)
                                         ? folder_or_file / kResultFile
                                         : folder_or_file;
  return parse_result(read_text(file), file.string());
}

}  // namespace pathfront
