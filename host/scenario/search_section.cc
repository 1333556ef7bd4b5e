#include <algorithm>

#include "algorithms/registry.h"
#include "host/scenario/sections.h"

namespace pathfront {
namespace {

/// Those of every algorithm, since the command line may yet choose another than the scenario's.
std::vector<std::string_view> all_parameter_names() {
  std::vector<std::string_view> names;
  for (const AlgorithmInfo& algorithm : algorithm_table()) {
    for (const Parameter& parameter : algorithm.parameters) names.push_back(parameter.name);
  }
  return names;
}

}  // namespace

SearchDefaults read_search(const Entry& root, const Model& model,
                           const std::filesystem::path& folder) {
  const Entry table = root["algorithm"];
  SearchDefaults search{std::string(model.algorithm), model.population};
  const std::vector<std::string_view> parameters = all_parameter_names();
  std::vector<std::string_view> known = {
      "name",       "population",      "evaluations", "stall", "checkpoint_every",
      "warm_start", "save_population", "save_history"};
  known.insert(known.end(), parameters.begin(), parameters.end());
  table.allow_keys(known);

  if (const Entry name = table["name"]) {
    search.algorithm = algorithm_table()[name.choice(names_in(algorithm_table()))].name;
  }
  if (const Entry population = table["population"]) {
    search.population = population.whole(1, size_limits::kPopulation);
  }
  const Entry evaluations = table["evaluations"];
  search.evaluations = evaluations ? evaluations.whole(1, size_limits::kEvaluations)
                                   : search.population * model.iterations;
  if (const Entry stall = table["stall"]) search.stall = stall.whole(1, size_limits::kEvaluations);
  search.checkpoint_every = table["checkpoint_every"].optional_number(kPositive);
  if (const Entry file = table["warm_start"]) search.warm_start_file = file.file_in(folder);
  search.save_population = table["save_population"] && table["save_population"].flag();
  search.save_history = table["save_history"] && table["save_history"].flag();
  for (const Entry& member : table.members()) {
    if (std::ranges::count(parameters, member.key()) == 0) continue;
    search.parameters.emplace(member.key(), member.number(kAnyFinite));
  }
  return search;
}

}  // namespace pathfront
