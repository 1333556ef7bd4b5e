// The cpu engine against the reference engine.

#include <algorithm>

#include "bench/ratio.h"

namespace pathfront::bench {
namespace {

constexpr Index kPaths = 1000;
constexpr int kRounds = 10;
const EngineOptions kReference{.backend = Backend::kReference};
const EngineOptions kBestCpu{.backend = Backend::kCpu};

void one_thread(benchmark::State& state, const std::string& scenario, const std::string& set = "") {
  const std::vector<std::string> sets = cpu_instruction_sets();
  if (!set.empty() && std::ranges::count(sets, set) == 0) {
    return state.SkipWithError("this processor lacks the instruction set");
  }
  const auto problem = built_in_problem(state, scenario);
  if (!problem) return;
  const Columns genes = searched_paths(*problem, kPaths);
  compare(state, scoring(*problem, kReference, genes),
          scoring(*problem, {.backend = Backend::kCpu, .instruction_set = set}, genes));
}
BENCHMARK_CAPTURE(one_thread, island_avx512, "aawa-island", "avx512")->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, island_avx2, "aawa-island", "avx2")->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, mountains, "aawa-mountains")->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, appms, "appms-8-peaks")->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, nmopso, "nmopso-3")->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, tskac, "tskac-1")->Iterations(kRounds);
BENCHMARK_CAPTURE(one_thread, tscea, "tscea-3")->Iterations(kRounds);

/// Freshly drawn paths, which wander over the whole map and so miss the caches.
void scattered(benchmark::State& state, const std::string& scenario, double radius_in_cells = 0) {
  auto problem = built_in_problem(state, scenario);
  if (!problem) return;
  if (radius_in_cells > 0) problem->limits.clearance = radius_in_cells * problem->terrain->cell_x();
  const Columns genes = make_engine(*problem, kBestCpu)->draw(kPaths).genes;
  compare(state, scoring(*problem, kReference, genes), scoring(*problem, kBestCpu, genes));
}
BENCHMARK_CAPTURE(scattered, island, "aawa-island")->Iterations(kRounds);
BENCHMARK_CAPTURE(scattered, grid_2001, "aawa-mountains")->Iterations(kRounds);
BENCHMARK_CAPTURE(scattered, grid_2001_with_the_islands_disc, "aawa-mountains", 4)
    ->Iterations(kRounds);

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

/// The terms and limits of a real route. The ratio is the time with 5,000 polygons over that with
/// none.
void polygons_against_none(benchmark::State& state) {
  auto open = built_in_problem(state, "tscea-1");  // 11 by 14 km, in cells of 30 m.
  if (!open) return;
  open->points = 150;
  open->spline_samples = 0;
  open->objectives = {{"length", {{Term::kLength}}}, {"risk", {{Term::kTerrainRisk}}}};
  open->limits = {.clearance = 20, .max_climb = 30, .margin = 5, .terrain_along_legs = true};
  Problem built_up = *open;
  built_up.polygons = scattered_buildings(*open->terrain, 5000);
  const Columns genes = make_engine(*open, kBestCpu)->draw(kPaths / 4).genes;  // Smooth curves.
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
  if (!problem) return;
  compare(state, scoring(*problem, kReference, searched_paths(*problem, kPaths)),
          searching(*problem, "nsga2", kPaths, 50, static_cast<int>(state.range(0))));
}
BENCHMARK(whole_nsga2_against_reference_scoring)->ArgName("threads")->Arg(1)->Arg(2)->Iterations(3);

}  // namespace
}  // namespace pathfront::bench
