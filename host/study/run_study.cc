#include "host/study/run_study.h"

#include <algorithm>
#include <iterator>

#include "host/study/runner.h"
#include "host/study/study_files.h"
#include "kernels/parallel.h"

namespace pathfront {

StudyResult run_study(const std::string& name_or_path, const std::filesystem::path& folder,
                      const StudyOptions& options) {
  const Study study = options.text
                          ? parse_study(*options.text, name_or_path, options.runs, options.own)
                          : read_study(name_or_path, options.runs, options.own);
  require_study_folder(folder);
  ScenarioCache cache(study);
  const StudyRuns runs = lead_study(cache, folder,
                                    {.plan = {.threads = options.threads,
                                              .backend = options.backend,
                                              .device = options.device,
                                              .interrupt = options.interrupt,
                                              .further_devices = options.further_devices},
                                     .on_progress = options.on_progress,
                                     .throw_failures = true});

  StudyResult result{.runs = study.size(), .reused = runs.reused, .warnings = runs.warnings};
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    if (study.scenarios[scenario].own != nullptr) continue;  // Whoever loaded it has seen them.
    std::ranges::copy(cache.facts(scenario).warnings, std::back_inserter(result.warnings));
  }
  result.complete = std::ranges::all_of(runs.records, &RunRecords::value_type::has_value);
  if (!result.complete) return result;

  WrittenStudy written;
  with_threads(options.threads, [&] { written = write_study(folder, cache, runs.records); });
  result.files = written.files;
  std::ranges::copy(written.warnings, std::back_inserter(result.warnings));
  return result;
}

}  // namespace pathfront
