#include "host/results/result_folder.h"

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

}  // namespace

void require_result_folder(const std::filesystem::path& folder) {
  require_writable(folder, std::vector<std::string>{kResultFile, kFrontFile, kReportFile});
}

std::vector<std::string> write_result(const std::filesystem::path& folder, const Scenario& scenario,
                                      const Plan& plan) {
  const std::vector<OutputFile> files = {{kResultFile, result_json(plan)},
                                         {kFrontFile, front_csv(plan)},
                                         {kReportFile, plan_report_html(scenario, plan)}};
  write_files(folder, files);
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
