// A whole NSGA-II run on two threads, against pagmo's NSGA-II around the reference scorer.

#include <pagmo/algorithms/nsga2.hpp>
#include <pagmo/population.hpp>
#include <pagmo/problem.hpp>

#include "bench/ratio.h"
#include "kernels/reference/scorer.h"

namespace pathfront::bench {
namespace {

/// pagmo's NSGA-II takes no constraints, so a violation is added to both objectives.
struct PenalisedPaths {
  std::shared_ptr<reference::Scorer> scorer;

  pagmo::vector_double fitness(const pagmo::vector_double& genes) const {
    const reference::Score& score = scorer->score(genes);
    const double penalty = score.feasible() ? 0 : 1e9 * (1 + score.violation);
    return {score.objectives[0] + penalty, score.objectives[1] + penalty};
  }
  std::pair<pagmo::vector_double, pagmo::vector_double> get_bounds() const {
    const SearchSpace space = search_space(scorer->problem());
    return {{space.lower.begin(), space.lower.end()}, {space.upper.begin(), space.upper.end()}};
  }
  pagmo::vector_double::size_type get_nobj() const { return 2; }
};

void against_pagmo(benchmark::State& state) {
  const auto problem = built_in_problem(state, "aawa-island");
  if (!problem) return;
  const Index population = state.range(0);
  const Index generations = state.range(1);  // The first population is one of them.
  const Trial theirs = [&] {
    const pagmo::problem paths(PenalisedPaths{std::make_shared<reference::Scorer>(*problem)});
    const pagmo::nsga2 search(generations - 1, 0.95, 20, 1.0 / problem->genes(), 20, 1);
    const double seconds =
        seconds_of(1, [&] { search.evolve(pagmo::population(paths, population, 1)); });
    return seconds / static_cast<double>(population * generations);
  };
  compare(state, theirs, searching(*problem, "nsga2", population, generations, 2));
}
BENCHMARK(against_pagmo)->Args({100, 100})->Args({1000, 10})->Iterations(3);
BENCHMARK(against_pagmo)->Args({1000, 100})->Args({10'000, 2})->Args({10'000, 6})->Iterations(1);

}  // namespace
}  // namespace pathfront::bench
