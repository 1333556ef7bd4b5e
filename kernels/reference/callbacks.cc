#include "kernels/reference/callbacks.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <string>
#include <vector>

#include "kernels/error.h"
#include "kernels/parallel.h"
#include "kernels/reference/path.h"

namespace pathfront::reference {
namespace {

/// A larger batch is passed in parts, so that its paths take no more than 24 MiB.
constexpr Index kMostSamplesACall = Index{1} << 20;
/// Selection squares differences between objectives, in float.
constexpr double kLargestObjective = 1e18;

template <class Gene>
std::vector<Vec3> traced_for_callbacks(const Problem& problem, const Gene* genes, Index count) {
  constexpr Index kPathsPerTask = 256;
  std::vector<Vec3> points(count * problem.samples());
  parallel_for(count, kPathsPerTask, [&](Index begin, Index end) {
    Scorer scorer(problem);
    std::vector<double> own(problem.genes());
    for (Index i = begin; i < end; ++i) {
      std::copy_n(genes + i * problem.genes(), own.size(), own.begin());
      std::ranges::transform(scorer.trace(own), points.begin() + i * problem.samples(),
                             [&](Vec3 sample) { return sample + problem.callback_origin; });
    }
  });
  return points;
}

/// `largest` is the greatest magnitude that a value may have.
std::vector<double> checked_values(const PathCallback& callback, const Paths& paths,
                                   const std::string& what, double largest) {
  std::vector<double> values;
  try {
    values = callback(paths);
  } catch (const std::exception& error) {
    std::throw_with_nested(CallbackError(fmt::format("{} failed: {}", what, error.what())));
  }
  if (values.size() != paths.size()) {
    throw CallbackError(fmt::format("{} must return one value for each of {} paths; got {}", what,
                                    paths.size(), values.size()));
  }
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::abs(values[i]) <= largest) continue;
    const std::string wanted =
        std::isinf(largest) ? "a number" : fmt::format("a number within {:g} of 0", largest);
    throw CallbackError(
        fmt::format("{} must return {}; got {} at index {} of {} paths", what, wanted,
                    std::isnan(values[i]) ? "NaN" : fmt::format("{}", values[i]), i, paths.size()));
  }
  return values;
}

/// Calls `set_objective(path, row, value)` and `set_violation(path, row, violation)`.
template <class Gene, class SetObjective, class SetViolation>
void for_each_callback_score(const Problem& problem, const Gene* genes, Index count,
                             const SetObjective& set_objective, const SetViolation& set_violation) {
  if (!problem.has_callbacks()) return;
  const Index first_constraint = std::ssize(problem.active_limits());
  const Index most = std::max<Index>(kMostSamplesACall / problem.samples(), 1);
  for (Index first = 0; first < count; first += most) {
    const Index size = std::min(most, count - first);
    const std::vector<Vec3> points =
        traced_for_callbacks(problem, genes + first * problem.genes(), size);
    const Paths paths{points, static_cast<std::size_t>(problem.samples())};
    for (Index row = 0; row < std::ssize(problem.objectives); ++row) {
      const Objective& objective = problem.objectives[row];
      if (!objective.callback) continue;
      const std::vector<double> values =
          checked_values(objective.callback, paths,
                         fmt::format("the objective '{}'", objective.name), kLargestObjective);
      for (Index i = 0; i < size; ++i) set_objective(first + i, row, values[i]);
    }
    for (Index row = 0; row < std::ssize(problem.constraints); ++row) {
      const Constraint& constraint = problem.constraints[row];
      if (!constraint.callback) continue;
      const std::vector<double> values =
          checked_values(constraint.callback, paths,
                         fmt::format("the constraint '{}'", constraint.name), HUGE_VAL);
      for (Index i = 0; i < size; ++i) {
        set_violation(first + i, first_constraint + row,
                      constraint_violation(problem, constraint, values[i]));
      }
    }
  }
}

}  // namespace

void run_callbacks(const Problem& problem, std::span<const double> genes, std::span<Score> scores) {
  for_each_callback_score(
      problem, genes.data(), std::ssize(scores),
      [&](Index path, Index row, double value) { scores[path].objectives[row] = value; },
      [&](Index path, Index row, double violation) {
        Score& score = scores[path];
        score.failures[row] = violation > 0 ? 1 : 0;
        score.violations[row] = violation;
        score.violation += violation;
      });
}

void run_callbacks(const Problem& problem, const Batch& batch) {
  Population& population = *batch.population;
  for_each_callback_score(
      problem, population.genes.data(), batch.count,
      [&](Index path, Index row, double value) {
        population.objectives(row, path) = static_cast<float>(value);
      },
      [&](Index path, Index row, double violation) {
        if (batch.failures != nullptr) (*batch.failures)(row, path) = violation > 0 ? 1 : 0;
        population.violations(row, path) = static_cast<float>(violation);
        population.violation[path] = population.violations.col(path).sum();
      });
}

}  // namespace pathfront::reference
