#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <limits>
#include <new>
#include <string>
#include <utility>

#include "algorithms/registry.h"
#include "host/planning/checkpoint.h"
#include "host/planning/settings.h"
#include "host/planning/warm_start.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// Whether an override, and not the file, sets a parameter. It then applies to any algorithm.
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

/// An individual has `values` genes and scores, and the copies of the map take `map` bytes.
void require_memory(std::size_t values, double map, std::int64_t population, double usable) {
  // A search holds about this many copies of its population: parents, children, the two merged, the
  // survivors and a snapshot. Ranks, neighbour lists and the like come on top.
  constexpr double kCopies = 6;
  constexpr double kSelectionBytes = 200;
  const double each = kCopies * static_cast<double>(values + 1) * sizeof(float) + kSelectionBytes;
  const double needed = map + each * static_cast<double>(population);
  if (needed <= usable) return;
  if (map + each > usable) throw std::bad_alloc();  // No smaller population would help.
  throw InputError(
      fmt::format("a population of {} needs about {:.1f} GB of memory, and this process can have "
                  "{:.1f} GB; about {:.0f} would fit",
                  population, needed / 1e9, usable / 1e9, std::max(usable - map, 0.0) / each));
}

void check_for_stops(const Flight& flight, const PlanOptions& options,
                     const RunSettings& settings) {
  if (flight.stops.empty()) return;
  if (options.on_front) {
    throw InputError(
        "a callback cannot follow the front of a flight with stops, which is known only once its "
        "segments are joined");
  }
  const std::int64_t least = 2 * (std::ssize(flight.stops) + 1);
  if (settings.evaluations.value_or(least) < least) {
    throw InputError(
        fmt::format("evaluations must be at least 2 for each of the {} segments; got {}",
                    flight.stops.size() + 1, settings.evaluations.value_or(0)));
  }
}

}  // namespace

double control_group_memory(const std::filesystem::path& root) {
  double least = std::numeric_limits<double>::infinity();
  std::ifstream groups(root / "proc/self/cgroup");
  // A line reads "0::/path" under version 2, and "4:memory:/path" under version 1.
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path mount = root / (unified ? "sys/fs/cgroup" : "sys/fs/cgroup/memory");
    std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);
    for (group = group.relative_path();; group = group.parent_path()) {
      std::ifstream limit(mount / group / (unified ? "memory.max" : "memory.limit_in_bytes"));
      if (double bytes = 0; limit >> bytes) least = std::min(least, bytes);
      if (group.empty()) break;
    }
  }
  return least;
}

double usable_memory() {
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0) {
      bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
    }
  }
  return std::min(bytes, control_group_memory());
}

void require_memory_for(const Problem& problem, std::int64_t population, double usable) {
  require_memory(problem.genes() + problem.objectives.size() + problem.limit_names().size(),
                 static_cast<double>(problem.copy_bytes()), population, usable);
}

void require_memory_for(const SearchSpace& space, std::int64_t population, double usable) {
  require_memory(space.genes() + space.objectives + space.limits, 0, population, usable);
}

const AlgorithmInfo& chosen_algorithm(const Scenario& scenario, const PlanOptions& options) {
  if (options.own_algorithm != nullptr) return *options.own_algorithm;
  return algorithm_named(options.algorithm.value_or(scenario.search.algorithm));
}

PlanOptions completed_options(const Scenario& scenario, PlanOptions options) {
  if (options.resume) options = resumed_options(std::move(options));
  if (options.checkpoint_every) {
    require_above_zero("checkpoint_every", *options.checkpoint_every);
    if (!options.checkpoint_folder) throw InputError("checkpoint_every needs a checkpoint_folder");
  }
  const SearchDefaults& defaults = scenario.search;
  if (!options.checkpoint_every && options.checkpoint_folder) {
    options.checkpoint_every = defaults.checkpoint_every;
  }
  if (!options.stall) options.stall = defaults.stall;
  options.save_population |= defaults.save_population;
  options.save_history |= defaults.save_history;
  options.keep_population |= options.save_population;
  if (options.warm_start.empty()) {
    if (!options.warm_start_file) options.warm_start_file = defaults.warm_start_file;
    if (options.warm_start_file) {
      options.warm_start = read_warm_start(*options.warm_start_file, scenario);
    }
  }
  return options;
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
      .threads = options.threads,
      .stall = options.stall,
      .save_population = options.save_population,
      .save_history = options.save_history};
  if (options.warm_start_file || !options.warm_start.empty()) {
    settings.warm_start = options.warm_start_file.value_or("genes").string();
  }
  if (!options.evaluations && !options.time_limit) settings.evaluations = defaults.evaluations;
  if (settings.algorithm != lower_case(defaults.algorithm)) {
    std::erase_if(settings.parameters, [&](const auto& parameter) {
      return !is_overridden(scenario.source, parameter.first);
    });
  }
  for (const auto& [name, value] : options.parameters) settings.parameters[name] = value;

  if (settings.evaluations) {
    require_above_zero("evaluations", static_cast<double>(*settings.evaluations));
  }
  if (settings.time_limit) require_above_zero("the time limit", *settings.time_limit);
  if (settings.stall) require_above_zero("stall", static_cast<double>(*settings.stall));
  require_above_zero("routes", settings.routes);
  for (const Flight& flight : scenario.flights) check_for_stops(flight, options, settings);
  if (!scenario.flights.empty()) {
    require_memory_for(scenario.flights.front().problem, settings.population, usable_memory());
  }
  check_settings(algorithm, {settings.population, settings.parameters});
  return settings;
}

}  // namespace pathfront
