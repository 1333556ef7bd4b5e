#include "host/planning/evaluation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "host/size_limits.h"
#include "kernels/engine.h"
#include "kernels/error.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

template <class Number, class Array>
std::vector<Number> flattened(const Array& array) {
  return std::vector<Number>(array.data(), array.data() + array.size());
}

}  // namespace

Evaluation evaluate_genes(const Scenario& scenario, std::span<const double> genes,
                          EngineOptions options) {
  const Problem& problem = scenario.flights.front().problem;
  const Index each = problem.genes();
  const Index count = std::ssize(genes) / each;
  if (count * each != std::ssize(genes)) {
    throw InputError(fmt::format("a candidate has {} genes; got {} in all", each, genes.size()));
  }
  for (Index i = 0; i < std::ssize(genes); ++i) {
    if (std::abs(genes[i]) <= size_limits::kMagnitude) continue;
    throw InputError(fmt::format("gene {} of candidate {} must be within {:g} of 0; got {}",
                                 i % each + 1, i / each + 1, size_limits::kMagnitude, genes[i]));
  }
  const auto candidate = [&](Index i) {
    return scenario.to_problem_genes(genes.subspan(i * each, each));
  };

  if (options.backend == Backend::kReference) {
    Evaluation result{.backend = "reference"};
    reference::Scorer scorer(problem);
    for (Index i = 0; i < count; ++i) {
      const reference::Score& score = scorer.score(candidate(i));
      std::ranges::copy(score.objectives, std::back_inserter(result.objectives));
      std::ranges::copy(score.failures, std::back_inserter(result.failures));
      result.violation.push_back(score.violation);
    }
    return result;
  }

  options.batch = count;
  const std::unique_ptr<Engine> engine = make_engine(problem, options);
  Population population{.genes = Columns(each, count)};
  for (Index i = 0; i < count; ++i) std::ranges::copy(candidate(i), &population.genes(0, i));
  Columns failures;
  engine->score(population, &failures);
  return {engine->name(), flattened<double>(population.objectives),
          flattened<double>(population.violation), flattened<int>(failures)};
}

}  // namespace pathfront
