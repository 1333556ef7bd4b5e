#include <fmt/core.h>

#include <algorithm>

#include "host/results/csv.h"
#include "host/study/findings.h"

namespace pathfront {
namespace {

std::string run_cells(const Study& study, int run) {
  const RunId id = study.run(run);
  return fmt::format("{},{},{}", csv_text(study.scenarios[id.scenario].label),
                     csv_text(study.algorithms[id.algorithm].label), id.seed);
}

}  // namespace

std::string runs_csv(const StudyFindings& found) {
  std::string csv = "scenario,algorithm,seed";
  for (const IndicatorInfo& indicator : indicator_table())
    csv += fmt::format(",{}", indicator.name);
  csv += ",routes,evaluations,failed,seconds\n";
  for (int run = 0; run < found.study.size(); ++run) {
    const RunRecord& record = *found.records[run];
    const Measures& measures = found.measurement.runs[run].measures;
    csv += run_cells(found.study, run);
    for (const IndicatorInfo& indicator : indicator_table()) {
      csv += fmt::format(",{}", measures.*indicator.value);
    }
    Eigen::Index routes = 0;
    for (const RunRecord::Flight& flight : record.flights) routes += flight.fronts.back().cols();
    csv += fmt::format(",{},{},{:d},{}\n", routes, record.evaluations, record.failed(),
                       measures.seconds);
  }
  return csv;
}

std::string fronts_csv(const StudyFindings& found) {
  std::size_t width = 0;
  for (int scenario = 0; scenario < std::ssize(found.study.scenarios); ++scenario) {
    width = std::max(width, found.cases.facts(scenario).objectives.size());
  }
  std::string csv = "scenario,algorithm,seed,flight";
  for (std::size_t k = 1; k <= width; ++k) csv += fmt::format(",objective{}", k);
  for (int run = 0; run < found.study.size(); ++run) {
    const std::vector<RunRecord::Flight>& flights = found.records[run]->flights;
    for (std::size_t flight = 0; flight < flights.size(); ++flight) {
      const std::string start = fmt::format("\n{},{}", run_cells(found.study, run), flight + 1);
      for (const auto& route : flights[flight].fronts.back().colwise()) {
        csv += start;
        for (const double objective : route) csv += fmt::format(",{}", objective);
        csv.append(width - route.size(), ',');
      }
    }
  }
  return csv + '\n';
}

std::string normalisation_csv(const StudyFindings& found) {
  std::string csv = "scenario,flight,objective,low,high,reference\n";
  for (int scenario = 0; scenario < std::ssize(found.study.scenarios); ++scenario) {
    const CaseFacts& facts = found.cases.facts(scenario);
    for (int flight = 0; flight < facts.flights; ++flight) {
      const auto& [low, high] = found.measurement.normalisations[scenario][flight];
      for (Eigen::Index k = 0; k < low.size(); ++k) {
        csv += fmt::format("{},{},{},{},{},{}\n", csv_text(found.study.scenarios[scenario].label),
                           flight + 1, csv_text(facts.objectives[k]), low[k], high[k],
                           low[k] + kReferencePoint * (high[k] - low[k]));
      }
    }
  }
  return csv;
}

}  // namespace pathfront
