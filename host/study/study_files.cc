#include "host/study/study_files.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <set>
#include <string>
#include <vector>

#include "host/io/number.h"
#include "host/io/output_files.h"
#include "host/io/text_file.h"
#include "host/report/page.h"
#include "host/report/study_charts.h"
#include "host/report/svg_chart.h"
#include "host/study/run_csv.h"
#include "host/study/study_findings.h"
#include "host/study/summary_tables.h"
#include "host/study/table_text.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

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
    {"objectives.md",
     [](const StudyFindings& f) { return markdown_tables(f.study.title, f.objective_tables); },
     kObjectiveTablesNote},
    {"objectives.csv", [](const StudyFindings& f) { return objectives_csv(f.cache, f.objectives); },
     "scenario,flight,objective,algorithm,runs,best,"},
    {"objectives.tex", [](const StudyFindings& f) { return latex_tables(f.objective_tables); },
     kObjectiveTablesNote},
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
  if (std::string versions = versions_note(records); !versions.empty()) {
    written.warnings.push_back(versions + " A new folder gets only this version's runs.");
  }
  for (const OutputFile& file : files) written.files.push_back(file.name);
  write_charts(folder / kStudyChartsFolder, report, written);
  return written;
}

}  // namespace pathfront
