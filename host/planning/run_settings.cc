#include "host/planning/run_settings.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "algorithms/registry.h"
#include "host/planning/memory.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// Whether the user gave a parameter for this run, and so for whichever algorithm it uses.
bool is_overridden(const ScenarioSource& source, const std::string& parameter) {
  return std::ranges::any_of(source.overrides, [&](const std::string& assignment) {
    std::string key = lower_case(assignment.substr(0, assignment.find('=')));
    std::erase(key, ' ');
    return key == "algorithm." + parameter;
  });
}

void require_above_zero(std::string_view name, double value) {
  if (value > 0 && std::isfinite(value)) return;
  throw InputError(fmt::format("{} must be a number above 0; got {}", name, value));
}

}  // namespace

const AlgorithmInfo& chosen_algorithm(const Scenario& scenario, const PlanOptions& options) {
  if (options.own_algorithm != nullptr) return *options.own_algorithm;
  return algorithm_named(options.algorithm.value_or(scenario.search.algorithm));
}

RunSettings resolve_settings(const Scenario& scenario, const PlanOptions& options) {
  const AlgorithmInfo& algorithm = chosen_algorithm(scenario, options);
  const SearchDefaults& defaults = scenario.search;
  RunSettings settings{
      .algorithm = std::string(algorithm.name),
      .population = options.population.value_or(
          defaults.population > 0 ? defaults.population : algorithm.default_population),
      .parameters = defaults.parameters,
      .evaluations = options.evaluations,
      .time_limit = options.time_limit,
      .seed = options.seed,
      .routes = options.routes,
      .threads = options.threads};
  if (!options.evaluations && !options.time_limit) settings.evaluations = defaults.evaluations;
  if (settings.algorithm != lower_case(defaults.algorithm)) {
    std::erase_if(settings.parameters, [&](const auto& parameter) {
      return !is_overridden(scenario.source, parameter.first);
    });
  }

  if (settings.evaluations) {
    require_above_zero("evaluations", static_cast<double>(*settings.evaluations));
  }
  if (settings.time_limit) require_above_zero("the time limit", *settings.time_limit);
  require_above_zero("routes", settings.routes);
  require_memory_for(scenario.flights.front().problem, settings.population, usable_memory());
  check_settings(algorithm, {settings.population, settings.parameters});
  return settings;
}

}  // namespace pathfront
