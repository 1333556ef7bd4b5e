#include "host/report/study_report.h"

#include <nlohmann/json.hpp>

#include "host/report/page.h"

namespace pathfront {
namespace {

nlohmann::json study_runs_json(const StudyReport::Runs& runs, std::size_t objectives) {
  nlohmann::json front = nlohmann::json::array();
  for (std::size_t objective = 0; objective < objectives; ++objective) {
    std::vector<double> values;
    values.reserve(runs.front.size());
    for (const std::vector<double>& point : runs.front) values.push_back(point.at(objective));
    front.push_back(packed_numbers(values));
  }
  std::vector<double> quartiles;
  for (const auto& [lower, median, upper] : runs.hypervolume) {
    quartiles.insert(quartiles.end(), {lower, median, upper});
  }
  return {{"front", std::move(front)},
          {"values", runs.values},
          {"hypervolume", packed_numbers(quartiles)}};
}

}  // namespace

std::string study_report_html(const StudyReport& study) {
  nlohmann::json data = {
      {"title", study.title}, {"summary", study.summary}, {"algorithms", study.algorithms}};
  for (const char* list : {"indicators", "tables", "scenarios"}) {
    data[list] = nlohmann::json::array();
  }
  for (const auto& [name, higher_is_better] : study.indicators) {
    data["indicators"].push_back({{"name", name}, {"higher_is_better", higher_is_better}});
  }
  for (const ReportTable& table : study.tables) data["tables"].push_back(table_json(table));
  for (const StudyReport::Case& scenario : study.scenarios) {
    nlohmann::json runs = nlohmann::json::array();
    for (const StudyReport::Runs& one : scenario.runs) {
      runs.push_back(study_runs_json(one, scenario.objectives.size()));
    }
    data["scenarios"].push_back({{"name", scenario.name},
                                 {"objectives", scenario.objectives},
                                 {"runs", std::move(runs)},
                                 {"budget_unit", scenario.budget_unit},
                                 {"budget", scenario.budget}});
  }
  return assemble_page("study.html",
                       {"box_plot.js", "table_card.js", "save_chart.js", "study_page.js"}, data);
}

}  // namespace pathfront
