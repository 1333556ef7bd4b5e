// The cpu engine against the reference engine.

#include <algorithm>

#include "bench/ratio.h"

namespace pathfront::bench {
namespace {

constexpr Index kPaths = 1000;
constexpr int kRounds = 10;
const EngineOptions kReference{.backend = Backend::kReference};
const EngineOptions kBestCpu{.backend = Backend::kCpu};

/// Runs a benchmark once for each instruction set that `cpu_of` knows.
void for_each_set(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("avx")->Arg(512)->Arg(2);
}

/// The cpu engine, held to the benchmark's instruction set. Without that, it is marked as skipped.
std::optional<EngineOptions> cpu_of(benchmark::State& state) {
  const std::string set = "avx" + std::to_string(state.range(0));
  if (std::ranges::count(cpu_instruction_sets(), set) > 0) {
    return EngineOptions{.backend = Backend::kCpu, .instruction_set = set};
  }
  state.SkipWithError("this processor lacks the instruction set");
  return std::nullopt;
}

void against_reference(benchmark::State& state, const Problem& problem, const Columns& genes) {
  if (const auto cpu = cpu_of(state)) {
    compare(state, scoring(problem, kReference, genes), scoring(problem, *cpu, genes));
  }
}

void one_thread(benchmark::State& state, const std::string& scenario) {
  const auto problem = built_in_problem(state, scenario);
  if (problem) against_reference(state, *problem, searched_paths(*problem, kPaths));
}
BENCHMARK_CAPTURE(one_thread, island, "aawa-island")->Apply(for_each_set)->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, mountains, "aawa-mountains")
    ->Apply(for_each_set)
    ->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, appms, "appms-8-peaks")->Apply(for_each_set)->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, nmopso, "nmopso-3")->Apply(for_each_set)->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, tskac, "tskac-1")->Apply(for_each_set)->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, tscea, "tscea-3")->Apply(for_each_set)->Iterations(kRounds);

/// Freshly drawn paths, which wander over the whole map and so miss the caches.
void scattered(benchmark::State& state, const std::string& scenario, double radius_in_cells = 0) {
  auto problem = built_in_problem(state, scenario);
  if (!problem) return;
  if (radius_in_cells > 0) problem->limits.clearance = radius_in_cells * problem->terrain->cell_x();
  against_reference(state, *problem, make_engine(*problem, kBestCpu)->draw(kPaths).genes);
}
BENCHMARK_CAPTURE(scattered, island, "aawa-island")->Apply(for_each_set)->Iterations(kRounds);
BENCHMARK_CAPTURE(scattered, grid_2001, "aawa-mountains")->Apply(for_each_set)->Iterations(kRounds);
BENCHMARK_CAPTURE(scattered, grid_2001_with_the_islands_disc, "aawa-mountains", 4)
    ->Apply(for_each_set)
    ->Iterations(kRounds);

/// The terms and limits of a real route, which follow each leg through the map's cells.
std::optional<Problem> route_problem(benchmark::State& state) {
  auto route = built_in_problem(state, "tscea-1");  // 11 by 14 km, in cells of 30 m.
  if (!route) return route;
  route->points = 150;
  route->spline_samples = 0;
  route->objectives = {{"length", {{Term::kLength}}}, {"risk", {{Term::kTerrainRisk}}}};
  route->limits = {.clearance = 20, .max_climb = 30, .margin = 5, .terrain_along_legs = true};
  return route;
}

Columns smooth_curves(const Problem& problem) {
  return make_engine(problem, kBestCpu)->draw(kPaths / 4).genes;
}

void route_on_one_thread(benchmark::State& state) {
  const auto route = route_problem(state);
  if (route) against_reference(state, *route, smooth_curves(*route));
}
BENCHMARK(route_on_one_thread)->Apply(for_each_set)->Iterations(kRounds);

/// Buildings of 20 to 60 m all over the map, half of them too tall to fly over.
std::shared_ptr<std::vector<Polygon>> scattered_buildings(const Terrain& terrain, int count) {
  auto buildings = std::make_shared<std::vector<Polygon>>();
  Random random(Draw{.seed = 1});
  for (int i = 0; i < count; ++i) {
    const Vec3 corner{random.uniform() * terrain.width(), random.uniform() * terrain.depth(), 0};
    const Vec3 front{random.uniform(20, 60), random.uniform(-10, 10), 0};
    const Vec3 side{-front.y, front.x, 0};
    const Ring outline = {corner, corner + front, corner + front + side, corner + side};
    const double ground = terrain.ground(corner.x, corner.y).value_or(0);
    buildings->push_back(
        {"building", std::vector<Ring>(1, outline), ground + (i % 2 == 0 ? 30 : 1000)});
  }
  return buildings;
}

/// The ratio is a route's time with 5,000 polygons over that with none.
void polygons_against_none(benchmark::State& state) {
  const auto open = route_problem(state);
  if (!open) return;
  Problem built_up = *open;
  built_up.polygons = scattered_buildings(*open->terrain, 5000);
  const Columns genes = smooth_curves(*open);
  compare(state, scoring(built_up, kBestCpu, genes), scoring(*open, kBestCpu, genes));
}
BENCHMARK(polygons_against_none)->Iterations(kRounds);

void two_threads_against_one(benchmark::State& state) {
  const auto problem = built_in_problem(state, "aawa-island");
  if (!problem) return;
  const Columns genes = searched_paths(*problem, 10 * kPaths);
  compare(state, scoring(*problem, kBestCpu, genes, 1), scoring(*problem, kBestCpu, genes, 2));
}
BENCHMARK(two_threads_against_one)->Iterations(kRounds);

void whole_nsga2_against_reference_scoring(benchmark::State& state) {
  const auto problem = built_in_problem(state, "aawa-island");
  const auto cpu = problem ? cpu_of(state) : std::nullopt;
  if (!cpu) return;
  compare(state, scoring(*problem, kReference, searched_paths(*problem, kPaths)),
          searching(*problem, "nsga2", kPaths, 50, static_cast<int>(state.range(1)), *cpu));
}
BENCHMARK(whole_nsga2_against_reference_scoring)
    ->ArgNames({"avx", "threads"})
    ->ArgsProduct({{512, 2}, {1, 2}})
    ->Iterations(3);

/// The ratio is an algorithm's time for an evaluation over NSGA-II's, on one thread.
void against_nsga2(benchmark::State& state, const char* algorithm, const char* scenario) {
  const auto problem = built_in_problem(state, scenario);
  const auto cpu = problem ? cpu_of(state) : std::nullopt;
  if (!cpu) return;
  const auto twelve_generations_of = [&](const char* name) {
    return searching(*problem, name, 10'000, 12, 1, *cpu);
  };
  compare(state, twelve_generations_of(algorithm), twelve_generations_of("nsga2"));
}
#define PATHFRONT_AGAINST_NSGA2(name, algorithm, scenario) \
  BENCHMARK_CAPTURE(against_nsga2, name, algorithm, scenario)->Apply(for_each_set)->Iterations(3)
PATHFRONT_AGAINST_NSGA2(aawa, "moead-aawa", "aawa-island");
PATHFRONT_AGAINST_NSGA2(appms, "appms", "appms-8-peaks");
PATHFRONT_AGAINST_NSGA2(nmopso, "nmopso", "nmopso-3");
PATHFRONT_AGAINST_NSGA2(tskac, "tskac-nsga2", "tskac-1");
PATHFRONT_AGAINST_NSGA2(tscea, "tscea", "tscea-3");
PATHFRONT_AGAINST_NSGA2(guided, "guided", "aawa-island");
PATHFRONT_AGAINST_NSGA2(guided_by_navigation, "guided", "nmopso-3");

}  // namespace
}  // namespace pathfront::bench
