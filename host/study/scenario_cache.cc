#include "host/study/scenario_cache.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/planning/settings.h"
#include "host/scenario/map_hash.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

ScenarioFacts facts_of(const Scenario& scenario, const StudyScenario& entry, const Study& study) {
  const SearchDefaults& search = scenario.search;
  ScenarioFacts facts{.flights = static_cast<int>(scenario.flights.size()),
                      .population = entry.population.value_or(search.population),
                      .evaluations = entry.evaluations.value_or(search.evaluations),
                      .map_hash = map_hash_of(scenario),
                      .warnings = scenario.warnings};
  facts.routes =
      study.routes.value_or(std::min<std::int64_t>(facts.population, size_limits::kStudyRoutes));
  for (const Objective& objective : scenario.flights.front().problem.objectives) {
    facts.objectives.push_back(objective.name);
  }
  return facts;
}

/// A scenario's own parameters hold for its own algorithm only.
Scenario for_algorithm(Scenario scenario, const StudyAlgorithm& algorithm,
                       const ScenarioFacts& facts) {
  if (algorithm.imported) return scenario;
  SearchDefaults search{algorithm.name, algorithm.population.value_or(facts.population),
                        facts.evaluations, algorithm.parameters};
  if (algorithm.own == nullptr && scenario.search.algorithm == algorithm.name) {
    search.parameters.merge(scenario.search.parameters);
  }
  scenario.search = std::move(search);
  resolve_settings(scenario, {.own_algorithm = algorithm.own ? &algorithm.own->info : nullptr});
  return scenario;
}

std::size_t terrain_bytes(const std::vector<std::shared_ptr<const Scenario>>& variants) {
  std::set<const Terrain*> grids;
  std::size_t bytes = 0;
  for (const auto& scenario : variants) {
    const Problem& problem = scenario->flights.front().problem;
    if (!grids.contains(problem.terrain.get())) bytes += problem.copy_bytes();
    grids.insert({problem.terrain.get(), &problem.floor_or_terrain()});
  }
  for (const Terrain* grid : grids) bytes += grid->data().size_bytes();
  return bytes;
}

}  // namespace

ScenarioCache::ScenarioCache(const Study& study, std::size_t allowance)
    : study_(study), slots_(study.scenarios.size()) {
  for (int scenario = 0; scenario < std::ssize(slots_); ++scenario) {
    slots_[scenario].facts = load(scenario);
    const std::size_t bytes = terrain_bytes(slots_[scenario].variants);
    slots_[scenario].facts.terrain_bytes = bytes;
    if (bytes <= allowance) {
      allowance -= bytes;
    } else if (slots_.size() > 1) {
      release(scenario);
    }
  }
}

std::shared_ptr<const Scenario> ScenarioCache::scenario_of(const RunId& run) {
  Slot& slot = slots_[run.scenario];
  const std::lock_guard lock(slot.loading);
  if (slot.variants.empty() && load(run.scenario).map_hash != slot.facts.map_hash) {
    slot.variants.clear();
    throw InputError(fmt::format("the map of '{}' has changed since the study began",
                                 excerpt(study_.scenarios[run.scenario].label)));
  }
  return slot.variants[run.algorithm];
}

void ScenarioCache::release(int scenario) {
  const std::lock_guard lock(slots_[scenario].loading);
  slots_[scenario].variants.clear();
}

ScenarioFacts ScenarioCache::load(int scenario) {
  const StudyScenario& entry = study_.scenarios[scenario];
  std::map<std::vector<std::string>, Scenario> loaded;
  const auto with_overrides = [&](const std::vector<std::string>& overrides) -> const Scenario& {
    if (entry.own != nullptr && overrides.empty()) return entry.own->scenario;
    if (entry.own != nullptr) {
      throw InputError("it is loaded already, so an algorithm's `set` cannot change it");
    }
    if (loaded.contains(overrides)) return loaded.at(overrides);
    ScenarioSource source = entry.source;
    source.overrides.insert(source.overrides.end(), overrides.begin(), overrides.end());
    return loaded.emplace(overrides, load_scenario(source)).first->second;
  };

  try {
    ScenarioFacts facts = facts_of(with_overrides({}), entry, study_);
    std::vector<std::shared_ptr<const Scenario>> variants;
    variants.reserve(study_.algorithms.size());
    for (const StudyAlgorithm& algorithm : study_.algorithms) {
      variants.push_back(std::make_shared<Scenario>(
          for_algorithm(with_overrides(algorithm.overrides), algorithm, facts)));
    }
    slots_[scenario].variants = std::move(variants);
    return facts;
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: scenario '{}': {}", study_.name, excerpt(entry.label), error.what()));
  }
}

}  // namespace pathfront
