#include "host/study/study.h"

#include <fmt/core.h>

#include <algorithm>

#include "algorithms/problems/test_problems.h"
#include "algorithms/registry.h"
#include "host/io/entry.h"
#include "host/io/text_file.h"
#include "host/study/indicator_table.h"
#include "host/study/sweep.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {

/// The files of scenarios/studies/.
std::span<const EmbeddedFile> embedded_studies();

namespace {

constexpr int kStudyFormat = 1;

std::optional<std::int64_t> optional_count(const Entry& entry, std::int64_t most) {
  return entry ? std::optional(entry.whole(1, most)) : std::nullopt;
}

/// An item of a list is a name, or a table that has one.
Entry name_in(const Entry& item) { return item.is_table() ? item["name"] : item; }

template <class Earlier>
std::string read_label(const Entry& item, std::string_view fallback, const Earlier& earlier) {
  std::string label(item.is_table() && item["label"] ? item["label"].text() : fallback);
  if (trimmed(label).empty()) item.fail("needs a label that is not blank");
  for (const auto& other : earlier) {
    if (other.label == label) item.fail("is listed twice; give each a label of its own");
  }
  return label;
}

ScenarioSource find_listed_scenario(const Entry& name, const std::filesystem::path& folder) {
  const std::filesystem::path path = name.text();
  std::error_code unknown;
  const bool is_file = path.has_parent_path() || path.has_extension() ||
                       std::filesystem::is_regular_file(folder / path, unknown);
  return with_errors_at(
      name, [&] { return find_scenario((is_file ? name.file_in(folder) : path).string()); });
}

/// Null if there is none of that name.
template <class Parts>
const typename Parts::mapped_type* own_part(const Parts& parts, const std::string& name) {
  const auto part = parts.find(name);
  return part != parts.end() ? &part->second : nullptr;
}

/// Null unless a test problem has this name and no file does.
const OwnScenario* listed_test_problem(const std::string& name,
                                       const std::filesystem::path& folder) {
  std::error_code unknown;
  const TestProblemInfo* found = find_test_problem(name);
  if (found == nullptr || std::filesystem::is_regular_file(folder / name, unknown)) return nullptr;
  static const auto problems = [] {
    std::map<std::string_view, OwnScenario> all;
    for (const TestProblemInfo& info : test_problem_table()) {
      const std::string own_name(info.name);
      all[info.name] = {scenario_without_map(own_name), own_name, info.make()};
    }
    return all;
  }();
  return &problems.at(found->name);
}

/// A scenario's own entry for a key, or else the study's.
Entry own_or_shared(const Entry& item, const Entry& root, std::string_view key) {
  return item.is_table() && item[key] ? item[key] : root[key];
}

void read_budget(const Entry& item, const Entry& root, StudyScenario& scenario) {
  const auto read = [&scenario](const Entry& table) {
    if (table["population"]) {
      scenario.population = table["population"].whole(1, size_limits::kPopulation);
    }
    if (table["evaluations"]) {
      scenario.evaluations = table["evaluations"].whole(1, size_limits::kEvaluations);
    }
    if (table["time_limit"]) scenario.time_limit = table["time_limit"].number(kPositive);
  };
  read(root);
  if (item.is_table()) read(item);
}

void read_hypervolume_box(const Entry& item, const Entry& root, StudyScenario& scenario) {
  const auto point_in = [](const Entry& list) {
    std::vector<double> point;
    for (const Entry& value : list.items(size_limits::kStudyEntries)) {
      point.push_back(value.number({-1e18, 1e18}));
    }
    if (list && point.empty()) list.fail("needs a value for each objective");
    return point;
  };
  const Entry ideal = own_or_shared(item, root, "ideal_point");
  const Entry reference = own_or_shared(item, root, "reference_point");
  if (ideal && !reference) ideal.fail("needs a reference_point too");
  scenario.reference_point = point_in(reference);
  scenario.ideal_point =
      ideal ? point_in(ideal) : std::vector<double>(scenario.reference_point.size());
  // Scaled to a narrower box, objectives could overflow.
  const auto apart = [](double low, double high) { return high - low >= 1e-18; };
  if (!std::ranges::equal(scenario.ideal_point, scenario.reference_point, apart)) {
    reference.fail("must lie above ideal_point, which is 0 unless given, in each objective");
  }
}

void add_scenario(const Entry& item, const Entry& root, const OwnParts& parts, Study& study) {
  const std::filesystem::path folder = std::filesystem::path(study.name).parent_path();
  const OwnScenario* own = own_part(parts.scenarios, name_in(item).text());
  if (own == nullptr) own = listed_test_problem(name_in(item).text(), folder);
  StudyScenario& scenario = study.scenarios.emplace_back(StudyScenario{
      .label = read_label(item, name_in(item).text(), study.scenarios),
      .source = own != nullptr ? own->scenario.source : find_listed_scenario(name_in(item), folder),
      .own = own});
  read_budget(item, root, scenario);
  read_hypervolume_box(item, root, scenario);
  if (!item.is_table()) return;

  item.allow_keys({"name", "label", "dem", "set", "sweep", "population", "evaluations",
                   "time_limit", "reference_point", "ideal_point"});
  if (own != nullptr && (item["set"] || item["dem"])) {
    if (own->box) item.fail("has no map and no keys, so `set` and `dem` cannot change it");
    item.fail("is loaded already, so `set` and `dem` cannot change it");
  }
  for (const Entry& assignment : item["set"].items(size_limits::kStudyEntries)) {
    scenario.source.overrides.push_back(assignment.text());
  }
  if (!item["dem"]) return;
  if (item["dem"].is_list()) {
    std::vector<std::filesystem::path> paths;
    for (const Entry& path : item["dem"].items(size_limits::kTiles))
      paths.push_back(path.file_in(folder));
    return scenario.source.set_dems(paths);
  }
  const std::filesystem::path dem = item["dem"].text();
  const std::filesystem::path beside = item["dem"].file_in(folder);
  if (std::error_code unknown; dem.has_parent_path() || std::filesystem::exists(beside, unknown)) {
    scenario.source.dem = std::filesystem::absolute(beside);
  } else {  // As the scenario's own file, it is also looked for in PATHFRONT_DATA.
    scenario.source.overrides.push_back(fmt::format("terrain.file={:?}", dem.string()));
  }
}

bool is_import(const Entry& item) {
  return item.is_table() && (item["genes"] || item["objectives"]);
}

StudyAlgorithm read_import(const Entry& item, const Study& study) {
  item.allow_keys({"name", "label", "genes", "objectives"});
  if (item["genes"] && item["objectives"]) item.fail("needs either genes or objectives, not both");
  const bool genes = static_cast<bool>(item["genes"]);
  const std::string pattern = item[genes ? "genes" : "objectives"].file_in({}).string();
  const std::string& name = item[item["name"] || !item["label"] ? "name" : "label"].text();
  return {.label = read_label(item, name, study.algorithms),
          .name = name,
          .imported = FrontFiles{std::filesystem::path(study.name).parent_path(), pattern, genes}};
}

StudyAlgorithm read_algorithm(const Entry& item, const OwnParts& parts, const Study& study) {
  if (is_import(item)) return read_import(item, study);
  const std::string& name = name_in(item).text();
  const OwnAlgorithm* own = own_part(parts.algorithms, name);
  const AlgorithmInfo& info =
      own != nullptr ? own->info
                     : *with_errors_at(name_in(item), [&] { return &algorithm_named(name); });
  StudyAlgorithm algorithm{.label = read_label(item, info.name, study.algorithms),
                           .name = std::string(info.name),
                           .own = own};
  if (!item.is_table()) return algorithm;

  item.allow_keys({"name", "label", "population", "parameters", "set", "sweep"});
  algorithm.population = optional_count(item["population"], size_limits::kPopulation);
  for (const Entry& parameter : item["parameters"].members()) {
    algorithm.parameters.emplace(parameter.key(), parameter.number(kAnyFinite));
  }
  with_errors_at(item, [&] {
    check_settings(info,
                   {algorithm.population.value_or(info.default_population), algorithm.parameters});
  });
  for (const Entry& assignment : item["set"].items(size_limits::kStudyEntries)) {
    if (!lower_case(trimmed(assignment.text())).starts_with("path.")) {
      assignment.fail("an algorithm may set only keys of path, so that all solve the same task");
    }
    algorithm.overrides.push_back(assignment.text());
  }
  return algorithm;
}

/// "all" stands for those that the list does not name.
void read_algorithms(const std::vector<Entry>& items, const OwnParts& own, Study& study) {
  const auto named = [](const Entry& item) {
    return is_import(item) ? "" : lower_case(name_in(item).text());
  };
  for (const Entry& item : items) {
    if (item.is_table() || named(item) != "all") {
      study.algorithms.push_back(read_algorithm(item, own, study));
      continue;
    }
    for (const AlgorithmInfo& info : algorithm_table()) {
      if (std::ranges::count(items, info.name, named) > 0) continue;
      if (needs_map(info.name) && std::ranges::any_of(study.scenarios, &StudyScenario::box))
        continue;
      study.algorithms.push_back(
          {read_label(item, info.name, study.algorithms), std::string(info.name)});
    }
  }
}

std::vector<Entry> required_items(const Entry& list) {
  std::vector<Entry> items = list.items(size_limits::kStudyEntries);
  if (items.empty()) list.fail("must list at least one name");
  return items;
}

void read_comparison(const Entry& root, Study& study) {
  study.rules = {.paired = root["test"] && root["test"].choice({"rank-sum", "signed-rank"}) == 1,
                 .holm = root["correction"] && root["correction"].choice({"none", "holm"}) == 1,
                 .by_median = root["average"] && root["average"].choice({"mean", "median"}) == 1};
  study.scale_to_best_front =
      root["normalisation"] && root["normalisation"].choice({"all-runs", "best-front"}) == 1;
  std::vector<std::string_view> names;
  for (const IndicatorInfo& indicator : indicator_table()) {
    if (!root["indicators"] && indicator.tabled_by_default) {
      study.indicators.push_back(static_cast<int>(names.size()));
    }
    names.push_back(indicator.name);
  }
  if (!root["indicators"]) return;
  for (const Entry& item : required_items(root["indicators"])) {
    const auto place = static_cast<int>(item.choice(names));
    if (std::ranges::count(study.indicators, place) > 0) item.fail("is listed twice");
    study.indicators.push_back(place);
  }
}

}  // namespace

BuiltInFiles built_in_studies() { return {embedded_studies(), "study", "studies"}; }

Study read_study(const std::string& name_or_path, std::optional<int> runs, const OwnParts& own) {
  const EmbeddedFile* built_in = built_in_studies().find(name_or_path);
  const std::string text = built_in != nullptr
                               ? std::string(built_in->bytes)
                               : read_text(name_or_path, size_limits::kScenarioBytes);
  return parse_study(text, name_or_path, runs, own);
}

Study parse_study(const std::string& text, const std::string& name, std::optional<int> runs,
                  const OwnParts& own) {
  TomlValue document = parse_toml(text, name);
  const Entry root(document, name);
  require_format(root, kStudyFormat);
  if (root["flight"]) root.fail("is a scenario, not a study; run it with `pathfront plan`");
  root.allow_keys({"format", "title", "scenarios", "algorithms", "runs", "first_seed", "population",
                   "evaluations", "routes", "indicators", "test", "normalisation", "time_limit",
                   "correction", "average", "reference_point", "ideal_point", "keep_genes"});
  expand_sweeps(document, name);

  Study study{.name = name, .title = name};
  if (root["title"]) study.title = built_in_studies().heading(text, root["title"].text());
  for (const Entry& item : required_items(root["scenarios"])) add_scenario(item, root, own, study);
  read_algorithms(required_items(root["algorithms"]), own, study);
  study.runs = runs.value_or(root["runs"].whole(1, size_limits::kStudyRuns));
  if (const auto total = std::ssize(study.scenarios) * std::ssize(study.algorithms) * study.runs;
      total > size_limits::kStudyRuns) {
    root.fail(fmt::format("has {} runs, over the limit of {}", total, size_limits::kStudyRuns));
  }
  if (root["first_seed"]) study.first_seed = root["first_seed"].whole(0, 1'000'000'000'000'000);
  study.routes = optional_count(root["routes"], size_limits::kStudyRoutes);
  study.keep_genes = root["keep_genes"] && root["keep_genes"].flag();
  read_comparison(root, study);
  return study;
}

}  // namespace pathfront
