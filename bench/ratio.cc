#include "bench/ratio.h"

#include <algorithm>
#include <ctime>
#include <limits>

#include "algorithms/driver.h"
#include "algorithms/registry.h"
#include "host/scenario/scenario.h"
#include "kernels/error.h"
#include "kernels/parallel.h"

namespace pathfront::bench {
namespace {

SearchResult search(Engine& engine, const std::string& algorithm, Index population,
                    Index generations) {
  return run_search(engine, algorithm_named(algorithm), {.population = population},
                    {.evaluations = population * generations});
}

}  // namespace

double seconds_of(int threads, const std::function<void()>& work) {
  const auto now = [threads] {
    timespec time{};
    clock_gettime(threads == 1 ? CLOCK_THREAD_CPUTIME_ID : CLOCK_MONOTONIC, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  };
  const double begun = now();
  work();
  return now() - begun;
}

void compare(benchmark::State& state, const Trial& baseline, const Trial& subject) {
  double best_baseline = std::numeric_limits<double>::max();
  double best_subject = best_baseline;
  while (state.KeepRunning()) {
    best_baseline = std::min(best_baseline, baseline());
    best_subject = std::min(best_subject, subject());
  }
  state.counters["baseline_us"] = 1e6 * best_baseline;
  state.counters["subject_us"] = 1e6 * best_subject;
  state.counters["ratio"] = best_baseline / best_subject;
}

std::optional<Problem> built_in_problem(benchmark::State& state, const std::string& name) {
  try {
    return with_search_slack(load_scenario(find_scenario(name)).flights.front().problem);
  } catch (const InputError& error) {
    state.SkipWithError(error.what());
    return std::nullopt;
  }
}

Columns searched_paths(const Problem& problem, Index count) {
  const auto engine = make_engine(problem, {.backend = Backend::kCpu});
  const Population parents = search(*engine, "nsga2", count, 20).best;
  Random random = engine->random();
  Matings matings(2, count);
  for (Member& parent : matings.reshaped()) parent = static_cast<Member>(random.below(count));
  const Variation variation{.mutation_rate = 1 / static_cast<float>(problem.genes())};
  return engine->breed(parents.genes, matings, variation).genes;
}

Trial scoring(const Problem& problem, const EngineOptions& options, const Columns& genes,
              int threads) {
  const std::shared_ptr<Engine> engine = make_engine(problem, options);
  return [engine, threads, paths = Population{.genes = genes}]() mutable {
    double seconds = 0;
    with_threads(threads, [&] {
      engine->score(paths);  // Fills the caches and wakes the threads, as a search has.
      seconds = seconds_of(threads, [&] { engine->score(paths); });
    });
    return seconds / static_cast<double>(paths.size());
  };
}

Trial searching(const Problem& problem, const std::string& algorithm, Index population,
                Index generations, int threads, const EngineOptions& options) {
  return [=] {
    SearchResult result;
    with_threads(threads, [&] {
      result = search(*make_engine(problem, options), algorithm, population, generations);
    });
    return result.seconds / static_cast<double>(result.evaluations);
  };
}

}  // namespace pathfront::bench
