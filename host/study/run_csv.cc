#include "host/study/run_csv.h"

#include <fmt/format.h>

#include <algorithm>

#include "host/io/number.h"
#include "host/results/csv.h"
#include "host/study/table_text.h"

namespace pathfront {
namespace {

std::string run_cells(const Study& study, int run) {
  const RunId id = study.run(run);
  return fmt::format("{},{},{}", csv_text(study.scenarios[id.scenario].label),
                     csv_text(study.algorithms[id.algorithm].label), id.seed);
}

}  // namespace

std::string runs_csv(const StudyFindings& found) {
  // Later indicators follow `seconds`, so that the columns of version 0.1.0 keep their places.
  const auto first = indicator_table().first(9);
  const auto later = indicator_table().subspan(first.size());
  std::string csv = "scenario,algorithm,seed";
  for (const IndicatorInfo& indicator : first) csv += fmt::format(",{}", indicator.name);
  csv += ",routes,evaluations,failed,seconds";
  for (const IndicatorInfo& indicator : later) csv += fmt::format(",{}", indicator.name);
  csv += ",version";
  for (int run = 0; run < found.study.size(); ++run) {
    const RunRecord& record = *found.records[run];
    const Measures& measures = found.measurement.runs[run].measures;
    csv += '\n' + run_cells(found.study, run);
    for (const IndicatorInfo& indicator : first) csv += ',' + csv_number(measures.*indicator.value);
    Eigen::Index routes = 0;
    for (const RunRecord::Flight& flight : record.flights) routes += flight.fronts.back().cols();
    csv += fmt::format(",{},{},{:d},{}", routes, record.evaluations, record.failed(),
                       csv_number(measures.seconds));
    for (const IndicatorInfo& indicator : later) csv += ',' + csv_number(measures.*indicator.value);
    csv += ',' + csv_text(record.version);
  }
  return csv + '\n';
}

std::string routes_csv(const StudyFindings& found, bool genes) {
  Eigen::Index width = 0;
  for (int run = 0; run < found.study.size(); ++run) {
    const ScenarioFacts& facts = found.cache.facts(found.study.run(run).scenario);
    if (!genes) width = std::max(width, std::ssize(facts.objectives));
    for (const RunRecord::Flight& flight : found.records[run]->flights) {
      if (genes) width = std::max(width, flight.genes.rows());
    }
  }
  std::string csv = fmt::format("scenario,algorithm,seed,flight{}", genes ? ",verified" : "");
  for (Eigen::Index k = 1; k <= width; ++k) {
    csv += fmt::format(",{}{}", genes ? "gene" : "objective", k);
  }
  for (int run = 0; run < found.study.size(); ++run) {
    for (int number = 0; const RunRecord::Flight& flight : found.records[run]->flights) {
      const std::string start = fmt::format("\n{},{}", run_cells(found.study, run), ++number);
      const Points& values = genes ? flight.genes : flight.fronts.back();
      for (Eigen::Index route = 0; route < flight.fronts.back().cols(); ++route) {
        csv += start;
        if (genes) csv += ',';
        if (genes && route < std::ssize(flight.verified)) csv += flight.verified[route] ? '1' : '0';
        for (Eigen::Index k = 0; k < values.rows(); ++k) csv += ',' + csv_number(values(k, route));
        csv.append(width - values.rows(), ',');
      }
    }
  }
  return csv + '\n';
}

std::string convergence_csv(const StudyFindings& found) {
  std::string csv = "scenario,algorithm,seed,percent,evaluations,seconds,hypervolume\n";
  for (int run = 0; run < found.study.size(); ++run) {
    const ScenarioFacts& facts = found.cache.facts(found.study.run(run).scenario);
    const double evaluations =
        facts.evaluations > 0 ? static_cast<double>(facts.evaluations) : Measures::kUnknown;
    for (std::size_t at = 0; at < kCheckpoints.size(); ++at) {
      csv +=
          fmt::format("{},{},{},{},{}\n", run_cells(found.study, run), kCheckpoints[at],
                      csv_number(at_checkpoint(evaluations, at)),
                      csv_number(at_checkpoint(facts.time_limit.value_or(Measures::kUnknown), at)),
                      csv_number(found.measurement.runs[run].convergence[at]));
    }
  }
  return csv;
}

std::string normalisation_csv(const StudyFindings& found) {
  std::string csv = "scenario,flight,objective,low,high,reference\n";
  for (int scenario = 0; scenario < std::ssize(found.study.scenarios); ++scenario) {
    const ScenarioFacts& facts = found.cache.facts(scenario);
    for (int flight = 0; flight < facts.flights; ++flight) {
      const auto& [low, high, reference] = found.measurement.normalisations[scenario][flight];
      for (Eigen::Index k = 0; k < low.size(); ++k) {
        csv +=
            fmt::format("{},{},{},{},{},{}\n", csv_text(found.study.scenarios[scenario].label),
                        flight + 1, csv_text(facts.objectives[k]), low[k], high[k], reference[k]);
      }
    }
  }
  return csv;
}

}  // namespace pathfront
