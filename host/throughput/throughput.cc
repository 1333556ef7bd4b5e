#include "host/throughput/throughput.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "kernels/engine.h"
#include "kernels/reference/scorer.h"

namespace pathfront {

Agreement compare_with_reference(Engine& engine, const Problem& problem) {
  Agreement agreement{.paths = 1000};
  Population population = engine.draw(agreement.paths);
  Columns failures;
  engine.score(population, &failures);
  const auto close = [](double exact, float value) {
    return std::abs(value - exact) <= 5e-3 * std::abs(exact) + 1e-5;
  };
  reference::Scorer scorer(problem);
  for (Index i = 0; i < population.size(); ++i) {
    const float* genes = &population.genes(0, i);
    const reference::Score& exact =
        scorer.score(std::vector<double>(genes, genes + problem.genes()));
    const bool same = std::equal(exact.objectives.begin(), exact.objectives.end(),
                                 &population.objectives(0, i), close) &&
                      std::equal(exact.failures.begin(), exact.failures.end(), &failures(0, i)) &&
                      exact.feasible() == population.feasible(i);
    if (!same) ++agreement.differing;
  }
  return agreement;
}

std::vector<Rate> measure_rates(Engine& engine, std::span<const std::int64_t> populations,
                                double seconds) {
  std::vector<Rate> rates;
  for (const std::int64_t size : populations) {
    const auto paths = static_cast<double>(size);
    if (!rates.empty() && paths / rates.back().paths_per_second > 10 * seconds) break;
    Population population = engine.draw(size);  // Which also warms up caches and buffers.
    const auto begun = std::chrono::steady_clock::now();
    double batches = 0;
    double taken = 0;
    do {
      engine.score(population);
      ++batches;
      taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - begun).count();
    } while (taken < seconds);
    rates.push_back({size, batches * paths / taken});
  }
  return rates;
}

}  // namespace pathfront
