#include "host/planning/evaluation.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "host/io/size_limits.h"
#include "host/planning/gene_bounds.h"
#include "host/planning/routes.h"
#include "kernels/error.h"
#include "kernels/parallel.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

template <class Number, class Array>
std::vector<Number> flattened(const Array& array) {
  return std::vector<Number>(array.data(), array.data() + array.size());
}

Evaluation evaluate_in_double(const Problem& problem, std::span<const double> genes) {
  Evaluation result{.backend = "reference"};
  for (const reference::Score& score : score_in_double(problem, genes)) {
    std::ranges::copy(score.objectives, std::back_inserter(result.objectives));
    std::ranges::copy(score.failures, std::back_inserter(result.failures));
    std::ranges::copy(score.violations, std::back_inserter(result.violations));
    result.violation.push_back(score.violation);
  }
  return result;
}

Evaluation evaluate_in_float(Engine& engine, std::span<const double> genes) {
  const Index each = engine.space().genes();
  Population population{.genes = Columns(each, std::ssize(genes) / each)};
  std::ranges::copy(genes, population.genes.data());
  Columns failures;
  engine.score(population, &failures);
  return {engine.name(), flattened<double>(population.objectives),
          flattened<double>(population.violation), flattened<int>(failures),
          flattened<double>(population.violations)};
}

}  // namespace

void require_candidates(std::span<const double> genes, Index each) {
  if (std::ssize(genes) % each != 0) {
    throw InputError(fmt::format("a candidate has {} genes; got {} in all", each, genes.size()));
  }
  for (Index i = 0; i < std::ssize(genes); ++i) {
    if (std::abs(genes[i]) <= size_limits::kMagnitude) continue;
    throw InputError(fmt::format("gene {} of candidate {} must be within {:g} of 0; got {}",
                                 i % each + 1, i / each + 1, size_limits::kMagnitude, genes[i]));
  }
}

Evaluator::Evaluator(const Scenario& scenario, const EngineOptions& options, int flight)
    : scenario_(scenario),
      problem_(scenario.flights.at(flight).problem),
      space_(search_space(problem_)),
      engine_(options.backend == Backend::kReference ? nullptr : make_engine(problem_, options)) {}

Evaluation Evaluator::evaluate(std::span<const double> genes) {
  const Index each = problem_.genes();
  require_candidates(genes, each);
  const std::vector<double> shifted = scenario_.to_problem_genes(genes);
  Evaluation scores =
      engine_ ? evaluate_in_float(*engine_, shifted) : evaluate_in_double(problem_, shifted);
  if (engine_ && problem_.radio_floor) {  // The engine has only the true floor.
    Evaluation limits = evaluate_in_double(problem_, shifted);
    limits.backend = std::move(scores.backend);
    limits.objectives = std::move(scores.objectives);
    scores = std::move(limits);
  }
  scores.out_of_bounds.reserve(scores.violation.size());
  for (std::span rest(shifted); !rest.empty(); rest = rest.subspan(each)) {
    scores.out_of_bounds.push_back(genes_out_of_bounds(space_, rest));
  }
  return scores;
}

Evaluation evaluate_genes(const Scenario& scenario, std::span<const double> genes,
                          EngineOptions options) {
  options.batch = std::ssize(genes) / scenario.flights.front().problem.genes();
  return Evaluator(scenario, options).evaluate(genes);
}

std::vector<Vec3> trace_genes(const Scenario& scenario, std::span<const double> genes, int flight) {
  constexpr Index kPathsPerTask = 64;
  const Problem& problem = scenario.flights.at(flight).problem;
  const Index each = problem.genes();
  require_candidates(genes, each);
  const Index count = std::ssize(genes) / each;
  std::vector<Vec3> samples(count * problem.samples());
  parallel_for(count, kPathsPerTask, [&](Index begin, Index end) {
    reference::Scorer scorer(problem);
    for (Index i = begin; i < end; ++i) {
      std::ranges::transform(scorer.trace(scenario.to_problem_genes(genes.subspan(i * each, each))),
                             samples.begin() + i * problem.samples(),
                             [&](Vec3 sample) { return sample + scenario.origin; });
    }
  });
  return samples;
}

}  // namespace pathfront
