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

SearchDefaults read_search(const Entry& root, const Model& model) {
  const Entry table = root["algorithm"];
  SearchDefaults search{std::string(model.algorithm), model.population};
  const std::vector<std::string_view> parameters = all_parameter_names();
  std::vector<std::string_view> known = {"name", "population", "evaluations"};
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
  for (const Entry& member : table.members()) {
    if (std::ranges::count(parameters, member.key()) == 0) continue;
    search.parameters.emplace(member.key(), member.number(kAnyFinite));
  }
  return search;
}

}  // namespace pathfront
