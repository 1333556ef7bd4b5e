#include "host/study/scenario_cache.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "algorithms/registry.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/planning/settings.h"
#include "host/scenario/map_hash.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

ScenarioFacts facts_of(const Scenario& scenario, const StudyScenario& entry, const Study& study) {
  const SearchDefaults& search = scenario.search;
  const BoxProblem* box = entry.box();
  ScenarioFacts facts{
      .flights = box != nullptr ? 1 : static_cast<int>(scenario.flights.size()),
      .population = entry.population.value_or(search.population),
      .evaluations = entry.evaluations.value_or(entry.time_limit ? 0 : search.evaluations),
      .time_limit = entry.time_limit,
      .map_hash = box != nullptr ? "" : map_hash_of(scenario),
      .warnings = scenario.warnings};
  facts.routes =
      study.routes.value_or(std::min<std::int64_t>(facts.population, size_limits::kStudyRoutes));
  if (box != nullptr) {
    for (int k = 1; k <= box->objectives; ++k) facts.objectives.push_back(fmt::format("f{}", k));
  } else {
    for (const Objective& objective : scenario.flights.front().problem.objectives) {
      facts.objectives.push_back(objective.name);
    }
  }
  if (const std::size_t given = entry.reference_point.size();
      given != 0 && given != facts.objectives.size()) {
    throw InputError(
        fmt::format("reference_point needs a value for each of its {} objectives; got {}",
                    facts.objectives.size(), given));
  }
  return facts;
}

/// Whether one and the same line would score differently with more points along it.
bool depends_on_points(const Problem& problem) {
  const bool polyline = problem.spline_samples == 0;
  const auto counts_points = [&](const TermInfo& term) {
    const bool of_the_line = term.measures_distance || (term.scope == Scope::kLeg && term.additive);
    return problem.uses(term.term) && (polyline ? !of_the_line : term.scope == Scope::kFreePoint);
  };
  return (polyline && !problem.limits.terrain_along_legs) ||
         std::ranges::any_of(term_catalog(), counts_points);
}

/// Gives an algorithm's variant of a scenario the samples of `own`, so that all are scored alike.
/// Returns those that it had, if they differ.
std::optional<int> restore_samples(const Scenario& own, const StudyAlgorithm& algorithm,
                                   Scenario& variant) {
  std::optional<int> samples;
  for (std::size_t flight = 0; flight < own.flights.size(); ++flight) {
    const Problem& model = own.flights[flight].problem;
    Problem& problem = variant.flights[flight].problem;
    if (problem.points != model.points && depends_on_points(model)) {
      throw InputError(fmt::format(
          "'{}' sets path.points to {}, but this scenario's objectives or limits are taken at its "
          "own {} points, so the routes could not be compared; set it for the scenario instead",
          excerpt(algorithm.label), problem.points, model.points));
    }
    if (problem.spline_samples == model.spline_samples) continue;
    samples = std::exchange(problem.spline_samples, model.spline_samples);
  }
  return samples;
}

bool reads_map(const StudyAlgorithm& algorithm, const SearchDefaults& search) {
  if (algorithm.imported) return false;
  const AlgorithmInfo& info = algorithm.own ? algorithm.own->info : algorithm_named(algorithm.name);
  return info.reads_map != nullptr && info.reads_map({search.population, search.parameters});
}

void require_no_map(const StudyAlgorithm& algorithm) {
  const char* reason = nullptr;
  if (algorithm.own == nullptr && needs_map(algorithm.name)) reason = "searches a map";
  if (!algorithm.overrides.empty()) reason = "sets keys of a path";
  if (algorithm.imported) reason = "imports routes";
  if (reason == nullptr) return;
  throw InputError(fmt::format("it has no map, but '{}' {}", excerpt(algorithm.label), reason));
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
  resolve_settings(scenario, {.time_limit = facts.time_limit,
                              .own_algorithm = algorithm.own ? &algorithm.own->info : nullptr});
  return scenario;
}

std::size_t terrain_bytes(const std::vector<std::shared_ptr<const Scenario>>& variants) {
  std::set<const Terrain*> grids;
  std::size_t bytes = 0;
  for (const auto& scenario : variants) {
    if (scenario->flights.empty()) continue;
    const Problem& problem = scenario->flights.front().problem;
    if (!grids.contains(problem.terrain.get())) bytes += problem.copy_bytes();
    grids.insert({problem.terrain.get(), &problem.floor_or_terrain()});
    for (const Layer& layer : problem.layers) grids.insert(layer.values.get());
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
      if (entry.box() != nullptr) require_no_map(algorithm);
      Scenario variant = for_algorithm(with_overrides(algorithm.overrides), algorithm, facts);
      facts.algorithms.push_back({entry.box() == nullptr && reads_map(algorithm, variant.search),
                                  restore_samples(with_overrides({}), algorithm, variant)});
      variants.push_back(std::make_shared<Scenario>(std::move(variant)));
    }
    slots_[scenario].variants = std::move(variants);
    return facts;
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: scenario '{}': {}", study_.name, excerpt(entry.label), error.what()));
  }
}

}  // namespace pathfront
