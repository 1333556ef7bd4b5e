// Large populations: the time of an evaluation, the host's share of it, and memory.

#include <fstream>
#include <string>

#include "algorithms/driver.h"
#include "algorithms/registry.h"
#include "bench/ratio.h"
#include "kernels/parallel.h"

namespace pathfront::bench {
namespace {

constexpr Index kModest = 10'000;
constexpr Index kGenerations = 6;

/// The ratio is the large population's time for an evaluation over that of 10,000.
void large_against_modest(benchmark::State& state, const std::string& algorithm, Index large) {
  const auto problem = built_in_problem(state, "aawa-island");
  if (!problem) return;
  compare(state, searching(*problem, algorithm, large, kGenerations, 2),
          searching(*problem, algorithm, kModest, kGenerations, 2));
}
BENCHMARK_CAPTURE(large_against_modest, nsga2, "nsga2", 1'000'000)->Iterations(1);
BENCHMARK_CAPTURE(large_against_modest, aawa, "moead-aawa", 100'000)->Iterations(1);
BENCHMARK_CAPTURE(large_against_modest, appms, "appms", 100'000)->Iterations(1);
BENCHMARK_CAPTURE(large_against_modest, nmopso, "nmopso", 100'000)->Iterations(1);
BENCHMARK_CAPTURE(large_against_modest, tskac, "tskac-nsga2", 100'000)->Iterations(1);
BENCHMARK_CAPTURE(large_against_modest, tscea, "tscea", 100'000)->Iterations(1);
BENCHMARK_CAPTURE(large_against_modest, guided, "guided", 100'000)->Iterations(1);

Profile profile_on_one_thread(const Problem& problem, const char* algorithm, Index population,
                              std::int64_t evaluations) {
  const std::unique_ptr<Engine> engine = make_engine(problem, {.backend = Backend::kCpu});
  Profile profile;
  with_threads(1, [&] {
    profile = run_search(*engine, algorithm_named(algorithm), {.population = population},
                         {.evaluations = evaluations})
                  .profile;
  });
  return profile;
}

/// An algorithm's time outside the engine for an evaluation, on one thread and its own model,
/// against the reference engine's time for a path of aawa-island.
void host_against_reference_scoring(benchmark::State& state, const char* algorithm,
                                    const char* scenario) {
  const auto island = built_in_problem(state, "aawa-island");
  const auto problem = built_in_problem(state, scenario);
  if (!island || !problem) return;
  const Index population = state.range(0);
  const std::int64_t evaluations = std::max<Index>(2 * kGenerations * population, 100'000);
  const Trial selecting = [&] {
    const Profile profile = profile_on_one_thread(*problem, algorithm, population, evaluations);
    state.counters["engine_us"] = 1e6 * profile.engine_seconds / static_cast<double>(evaluations);
    return profile.host_seconds / static_cast<double>(evaluations);
  };
  compare(state, scoring(*island, {.backend = Backend::kReference}, searched_paths(*island, 1000)),
          selecting);
}
BENCHMARK_CAPTURE(host_against_reference_scoring, nsga2, "nsga2", "aawa-island")
    ->RangeMultiplier(10)
    ->Range(100, 1'000'000)
    ->Iterations(1);
#define PATHFRONT_HOST_TIME(name, algorithm, scenario)                         \
  BENCHMARK_CAPTURE(host_against_reference_scoring, name, algorithm, scenario) \
      ->Arg(100'000)                                                           \
      ->Iterations(1)
PATHFRONT_HOST_TIME(aawa, "moead-aawa", "aawa-island");
PATHFRONT_HOST_TIME(appms, "appms", "appms-8-peaks");
PATHFRONT_HOST_TIME(nmopso, "nmopso", "nmopso-3");
PATHFRONT_HOST_TIME(tskac, "tskac-nsga2", "tskac-1");
PATHFRONT_HOST_TIME(tscea, "tscea", "tscea-3");
PATHFRONT_HOST_TIME(guided, "guided", "aawa-island");

/// The percentage of a search on one thread that more threads could not share.
void serial_share(benchmark::State& state, const char* algorithm) {
  constexpr Index kPopulation = 100'000;
  const auto problem = built_in_problem(state, "aawa-island");
  if (!problem) return;
  while (state.KeepRunning()) {
    const Profile profile =
        profile_on_one_thread(*problem, algorithm, kPopulation, 2 * kGenerations * kPopulation);
    state.counters["percent"] =
        100 * profile.serial_seconds / (profile.engine_seconds + profile.host_seconds);
  }
}
BENCHMARK_CAPTURE(serial_share, nsga2, "nsga2")->Iterations(1);
BENCHMARK_CAPTURE(serial_share, aawa, "moead-aawa")->Iterations(1);
BENCHMARK_CAPTURE(serial_share, appms, "appms")->Iterations(1);
BENCHMARK_CAPTURE(serial_share, nmopso, "nmopso")->Iterations(1);
BENCHMARK_CAPTURE(serial_share, tskac, "tskac-nsga2")->Iterations(1);
BENCHMARK_CAPTURE(serial_share, tscea, "tscea")->Iterations(1);
BENCHMARK_CAPTURE(serial_share, guided, "guided")->Iterations(1);

double peak_resident_mebibytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    if (double kibibytes = 0; word == "VmHWM:" && status >> kibibytes) return kibibytes / 1024;
  }
  return 0;
}

/// Of the whole process, so run it alone for a figure that no earlier benchmark has raised.
void peak_memory_of_nsga2(benchmark::State& state) {
  const auto problem = built_in_problem(state, "aawa-island");
  if (!problem) return;
  state.counters["MiB_before"] = peak_resident_mebibytes();
  while (state.KeepRunning()) searching(*problem, "nsga2", state.range(0), 3, 2)();
  state.counters["MiB"] = peak_resident_mebibytes();
}
BENCHMARK(peak_memory_of_nsga2)->Arg(250'000)->Arg(500'000)->Arg(1'000'000)->Iterations(1);

}  // namespace
}  // namespace pathfront::bench
