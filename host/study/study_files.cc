#include "host/study/study_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <numeric>
#include <set>
#include <string>
#include <vector>

#include "host/io/number.h"
#include "host/io/output_files.h"
#include "host/io/text_file.h"
#include "host/report/page.h"
#include "host/report/study_charts.h"
#include "host/report/svg_chart.h"
#include "host/results/csv.h"
#include "host/study/summary_tables.h"
#include "host/study/table_text.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// All that the files of a finished study are made from.
struct StudyFindings {
  const ScenarioCache& cache;
  const Study& study;
  const RunRecords& records;
  Measurement measurement;
  std::vector<IndicatorSummary> summaries = {};
  std::vector<IndicatorSummary> times = {};  ///< What depends on the machine.
  std::vector<ReportTable> summary_tables = {};
  std::vector<ReportTable> test_tables = {};
  std::vector<ReportTable> time_tables = {};
};

std::string run_cells(const Study& study, int run) {
  const RunId id = study.run(run);
  return fmt::format("{},{},{}", csv_text(study.scenarios[id.scenario].label),
                     csv_text(study.algorithms[id.algorithm].label), id.seed);
}

std::string runs_csv(const StudyFindings& found) {
  // Later indicators follow `seconds`, so that the columns of version 0.1.0 keep their places.
  const auto first = indicator_table().first(9);
  const auto later = indicator_table().subspan(first.size());
  std::string csv = "scenario,algorithm,seed";
  for (const IndicatorInfo& indicator : first) csv += fmt::format(",{}", indicator.name);
  csv += ",routes,evaluations,failed,seconds";
  for (const IndicatorInfo& indicator : later) csv += fmt::format(",{}", indicator.name);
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
  }
  return csv + '\n';
}

/// A row for each route of each run, with its objectives or with its verdict and its genes.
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
        if (genes)
          csv += route >= std::ssize(flight.verified) ? "," : flight.verified[route] ? ",1" : ",0";
        for (Eigen::Index k = 0; k < values.rows(); ++k) csv += ',' + csv_number(values(k, route));
        csv.append(width - values.rows(), ',');
      }
    }
  }
  return csv + '\n';
}

/// The part of a budget that is spent at a checkpoint.
double at_checkpoint(double budget, std::size_t checkpoint) {
  return budget * kCheckpoints[checkpoint] / 100;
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

StudyReport::Runs report_runs(const StudyFindings& found, int scenario, int algorithm) {
  const Study& study = found.study;
  const std::vector<MeasuredRun>& measured = found.measurement.runs;
  StudyReport::Runs runs;
  for (const auto* summaries : {&found.summaries, &found.times}) {
    for (const IndicatorSummary& summary : *summaries) {
      runs.values.push_back(
          sample_of(study, found.measurement, scenario, algorithm, summary.indicator));
    }
  }
  std::vector<int> own(study.runs);
  std::iota(own.begin(), own.end(), study.first_run(scenario, algorithm));
  std::vector<double> values(study.runs);
  for (std::size_t at = 0; at < kCheckpoints.size(); ++at) {
    for (int i = 0; i < study.runs; ++i) values[i] = measured[own[i]].convergence[at];
    const bool known = std::ranges::none_of(values, [](double one) { return std::isnan(one); });
    runs.hypervolume.push_back(quartiles_of(std::span(values).first(known ? values.size() : 0)));
  }
  std::ranges::stable_sort(own, {}, [&](int run) { return measured[run].measures.hypervolume; });
  if (const RunRecord& median = *found.records[own[own.size() / 2]]; median.feasible()) {
    for (const auto& route : median.flights.front().fronts.back().colwise()) {
      runs.front.emplace_back(route.begin(), route.end());
    }
  }
  return runs;
}

StudyReport::Case report_case(const StudyFindings& found, int scenario) {
  const ScenarioFacts& facts = found.cache.facts(scenario);
  StudyReport::Case shown{found.study.scenarios[scenario].label, facts.objectives};
  auto budget = static_cast<double>(facts.evaluations);
  if (facts.time_limit) {
    shown.budget_unit = facts.evaluations > 0 ? "percent of the budget" : "seconds";
    budget = facts.evaluations > 0 ? 100 : *facts.time_limit;
  }
  for (std::size_t at = 0; at < kCheckpoints.size(); ++at) {
    shown.budget.push_back(at_checkpoint(budget, at));
  }
  for (int algorithm = 0; algorithm < std::ssize(found.study.algorithms); ++algorithm) {
    shown.runs.push_back(report_runs(found, scenario, algorithm));
  }
  return shown;
}

StudyReport report_of(const StudyFindings& found) {
  const Study& study = found.study;
  StudyReport report{.title = study.title,
                     .summary = conditions_of(found.cache) +
                                " A front is that of the run with the median hypervolume, and of "
                                "a fleet's first flight."};
  for (const auto* tables : {&found.summary_tables, &found.test_tables, &found.time_tables}) {
    report.tables.insert(report.tables.end(), tables->begin(), tables->end());
  }
  for (const StudyAlgorithm& algorithm : study.algorithms) {
    report.algorithms.push_back(algorithm.label);
  }
  for (const auto* summaries : {&found.summaries, &found.times}) {
    for (const IndicatorSummary& summary : *summaries) {
      report.indicators.push_back(
          {std::string(summary.indicator.name), summary.indicator.higher_is_better});
    }
  }
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    report.scenarios.push_back(report_case(found, scenario));
  }
  return report;
}

StudyFindings findings_of(const ScenarioCache& cache, const RunRecords& records) {
  const Study& study = cache.study();
  StudyFindings found{cache, study, records, measure_study(cache, records)};
  for (const int place : study.indicators) {
    IndicatorSummary summary = summarise(study, found.measurement, indicator_table()[place]);
    if (summary.is_measured_anywhere()) found.summaries.push_back(std::move(summary));
  }
  found.times = {summarise(study, found.measurement, kSecondsIndicator)};
  if (study.is_timed()) {
    found.times.push_back(summarise(study, found.measurement, kEvaluationsIndicator));
  }
  found.summary_tables = {rank_sums_table(study, found.summaries)};
  for (const IndicatorSummary& summary : found.summaries) {
    found.summary_tables.push_back(comparison_table(study, summary));
    if (study.algorithms.size() > 1) found.test_tables.push_back(tests_table(study, summary));
  }
  for (const IndicatorSummary& summary : found.times) {
    found.time_tables.push_back(comparison_table(study, summary));
  }
  const std::string conditions = conditions_of(cache);
  for (auto* tables : {&found.summary_tables, &found.test_tables, &found.time_tables}) {
    for (ReportTable& table : *tables) table.note += ' ' + conditions;
  }
  found.summary_tables.push_back(settings_table(cache));
  return found;
}

struct StudyFile {
  const char* name;
  std::string (*text)(const StudyFindings&);
  /// Any file of this name that a study wrote has this in it; another is not overwritten.
  std::string_view signature = {};
};

constexpr auto kStudyFiles = std::to_array<StudyFile>({
    {"runs.csv", runs_csv},
    {"fronts.csv", [](const StudyFindings& f) { return routes_csv(f, false); }},
    {"normalisation.csv", normalisation_csv},
    {"convergence.csv", convergence_csv, "scenario,algorithm,seed,percent,evaluations,"},
    {"summary.md",
     [](const StudyFindings& f) { return markdown_tables(f.study.title, f.summary_tables); }},
    {"summary.csv", [](const StudyFindings& f) { return comparison_csv(f.cache, f.summaries); }},
    {"summary.tex", [](const StudyFindings& f) { return latex_tables(f.summary_tables); }},
    {"tests.md",
     [](const StudyFindings& f) { return markdown_tables(f.study.title, f.test_tables); },
     "Vargha and Delaney's A12"},
    {"tests.tex", [](const StudyFindings& f) { return latex_tables(f.test_tables); },
     "Vargha and Delaney's A12"},
    {"friedman.csv", [](const StudyFindings& f) { return friedman_csv(f.study, f.summaries); },
     "indicator,algorithm,mean_rank,p,p_holm,"},
    {"times.md",
     [](const StudyFindings& f) { return markdown_tables(f.study.title, f.time_tables); }},
    {"times.csv", [](const StudyFindings& f) { return comparison_csv(f.cache, f.times); }},
    {"times.tex", [](const StudyFindings& f) { return latex_tables(f.time_tables); }},
});

constexpr const char* kStudyReportFile = "report.html";
constexpr const char* kStudyGenesFile = "genes.csv";
constexpr const char* kStudyChartsFolder = "charts";

bool is_a_studys(const std::string& name, std::string_view bytes) {
  if (name == kStudyReportFile) return is_report_of("study", bytes);
  if (name == kStudyGenesFile) return bytes.starts_with("scenario,algorithm,seed,flight,verified");
  const auto* file = std::ranges::find(kStudyFiles, name, &StudyFile::name);
  return bytes.find(file->signature) != std::string_view::npos;
}

/// Charts of scenarios or indicators that the study no longer has are removed, unless edited.
void write_charts(const std::filesystem::path& folder, const StudyReport& report,
                  WrittenStudy& written) {
  std::vector<OutputFile> files;
  std::set<std::string> stems;
  std::set<std::string> names;
  for (const StudyReport::Case& scenario : report.scenarios) {
    const std::string plain =
        fmt::format("{}", fmt::join(words_of(file_name_part(scenario.name), "-"), "-"));
    std::string stem = plain;
    for (int copy = 2; !stems.insert(lower_case(stem)).second; ++copy) {
      stem = fmt::format("{}_{}", plain, copy);
    }
    for (OutputFile& chart : study_charts(report, scenario)) {
      files.push_back({*names.insert(stem + '.' + chart.name).first, std::move(chart.bytes)});
    }
  }
  for (const std::string& name : names) {
    written.files.push_back(fmt::format("{}/{}", kStudyChartsFolder, name));
  }
  std::vector<std::string> warnings = replace_files(folder, files, [&] {
    EarlierFiles earlier{[](const std::string& /*name*/, std::string_view bytes) {
      return is_unedited_chart(bytes);
    }};
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
      const std::string name = entry.path().filename().string();
      if (names.contains(name) || !name.ends_with(".svg")) continue;
      if (is_unedited_chart(bytes_of_file(entry).value_or(""))) earlier.obsolete.push_back(name);
    }
    return earlier;
  });
  std::ranges::move(warnings, std::back_inserter(written.warnings));
}

/// Says how many of the routes that count as feasible fail the exact check; empty if none does.
std::string unverified_note(const RunRecords& records) {
  std::int64_t checked = 0;
  std::int64_t failed = 0;
  for (const std::optional<RunRecord>& record : records) {
    for (const RunRecord::Flight& flight : record->flights) {
      checked += std::ssize(flight.verified);
      failed += std::ranges::count(flight.verified, false);
    }
  }
  if (failed == 0) return "";
  return fmt::format("{} of the {} feasible routes fail the exact check; see verified_share.",
                     grouped(failed), grouped(checked));
}

}  // namespace

void require_study_folder(const std::filesystem::path& folder) {
  std::vector<std::string> names = {kStudyReportFile, kStudyGenesFile};
  for (const StudyFile& file : kStudyFiles) names.emplace_back(file.name);
  require_writable(folder, names);
  require_writable(folder / kStudyChartsFolder, {});
}

WrittenStudy write_study(const std::filesystem::path& folder, const ScenarioCache& cache,
                         const RunRecords& records) {
  const StudyFindings found = findings_of(cache, records);
  const StudyReport report = report_of(found);
  std::vector<OutputFile> files = {{kStudyReportFile, study_report_html(report)}};
  for (const StudyFile& file : kStudyFiles) files.push_back({file.name, file.text(found)});
  const auto has_genes = [](const std::optional<RunRecord>& record) {
    return record->feasible() && record->flights.front().genes.size() > 0;
  };
  if (found.study.keep_genes || std::ranges::any_of(records, has_genes)) {
    files.push_back({kStudyGenesFile, routes_csv(found, true)});
  }

  WrittenStudy written{found.summary_tables.front(),
                       replace_files(folder, files, [] { return EarlierFiles{is_a_studys}; }),
                       {map_reading_note(cache), unverified_note(records)}};
  std::erase(written.notes, "");
  for (const OutputFile& file : files) written.files.push_back(file.name);
  write_charts(folder / kStudyChartsFolder, report, written);
  return written;
}

}  // namespace pathfront
