#include "host/report/bench_report.h"

#include <nlohmann/json.hpp>

namespace pathfront {
namespace {

nlohmann::json bench_chart_json(const BenchReport::Chart& chart) {
  nlohmann::json curves = nlohmann::json::array();
  for (const BenchReport::Curve& curve : chart.curves) {
    nlohmann::json points = nlohmann::json::array();
    for (const auto& [x, median, least, greatest] : curve.points) {
      points.push_back({{"x", x}, {"median", median}, {"least", least}, {"greatest", greatest}});
    }
    curves.push_back({{"name", curve.name},
                      {"colour", curve.colour},
                      {"backend", curve.backend},
                      {"points", std::move(points)}});
  }
  return {{"title", chart.title}, {"by_threads", chart.by_threads}, {"curves", std::move(curves)}};
}

}  // namespace

std::string bench_report_html(const BenchReport& report) {
  nlohmann::json data = {
      {"title", report.title}, {"summary", report.summary}, {"warnings", report.warnings}};
  for (const char* list : {"tables", "charts", "shares"}) data[list] = nlohmann::json::array();
  for (const ReportTable& table : report.tables) data["tables"].push_back(table_json(table));
  for (const auto& chart : report.charts) data["charts"].push_back(bench_chart_json(chart));
  for (const auto& [name, engine] : report.shares) {
    data["shares"].push_back({{"name", name}, {"engine", engine}});
  }
  return assemble_page("bench.html", {"table_card.js", "bench_page.js"}, data);
}

}  // namespace pathfront
