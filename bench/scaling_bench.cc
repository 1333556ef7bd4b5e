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

/// Passes batches on to the cpu engine, and keeps the time that they take there.
class TimedEngine final : public Engine {
 public:
  explicit TimedEngine(const Problem& problem)
      : Engine(search_space(problem), 1, 0),
        inner_(make_engine(problem, {.backend = Backend::kCpu})) {}

  std::string name() const override { return inner_->name(); }
  std::string hardware() const override { return inner_->hardware(); }
  double seconds() const { return seconds_; }

 private:
  void run(const Batch& batch) override {
    seconds_ += seconds_of(2, [&] {
      if (batch.origin == Batch::Origin::kDrawn) {
        *batch.population = inner_->draw(batch.count);
      } else {
        inner_->breed(*batch.parents, *batch.matings, batch.variation, *batch.population);
      }
    });
  }

  std::unique_ptr<Engine> inner_;
  double seconds_ = 0;
};

/// NSGA-II's time outside the engine, for an individual, against the reference's time for a path.
void selection_against_reference_scoring(benchmark::State& state) {
  const auto problem = built_in_problem(state, "aawa-island");
  if (!problem) return;
  const Index population = state.range(0);
  const std::int64_t evaluations = std::max<Index>(kGenerations * population, 100'000);
  const Trial selecting = [&] {
    TimedEngine engine(*problem);
    SearchResult result;
    with_threads(2, [&] {
      result = run_search(engine, algorithm_named("nsga2"), {.population = population},
                          {.evaluations = evaluations});
    });
    state.counters["engine_us"] = 1e6 * engine.seconds() / static_cast<double>(evaluations);
    return (result.seconds - engine.seconds()) / static_cast<double>(evaluations - population);
  };
  compare(state,
          scoring(*problem, {.backend = Backend::kReference}, searched_paths(*problem, 1000)),
          selecting);
}
BENCHMARK(selection_against_reference_scoring)
    ->RangeMultiplier(10)
    ->Range(100, 1'000'000)
    ->Iterations(1);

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
  while (state.KeepRunning()) searching(*problem, "nsga2", state.range(0), 3, 2)();
  state.counters["MiB"] = peak_resident_mebibytes();
}
BENCHMARK(peak_memory_of_nsga2)->Arg(250'000)->Arg(500'000)->Arg(1'000'000)->Iterations(1);

}  // namespace
}  // namespace pathfront::bench
