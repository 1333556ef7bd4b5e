#include "algorithms/problems/box_problem.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "kernels/error.h"
#include "kernels/reference/reference_engine.h"

namespace pathfront {
namespace {

/// The greatest size of a bound, an objective or a violation. Its square must fit in a float.
constexpr double kLargestValue = 1e18;

void check_range(Index gene, double lower, double upper) {
  constexpr double kLeastRelativeWidth = 1e-5;  // About a hundred floats.
  const auto refuse = [&](std::string_view reason) {
    throw InputError(
        fmt::format("the bounds of gene {} are {} and {}, {}", gene + 1, lower, upper, reason));
  };
  if (!(std::abs(lower) <= kLargestValue) || !(std::abs(upper) <= kLargestValue)) {
    refuse(fmt::format("but must be within {:g} of 0", kLargestValue));
  }
  if (lower > upper) refuse("but the lower one must come first");
  const double size = std::max({std::abs(lower), std::abs(upper), 1 / kLargestValue});
  if (lower < upper && upper - lower < kLeastRelativeWidth * size) {
    refuse("too close for a search in single precision; shift or scale the gene");
  }
}

SearchSpace checked_space(const BoxProblem& problem) {
  problem.check();
  return box_space(problem.lower.cast<float>(), problem.upper.cast<float>(), problem.objectives,
                   problem.constraints);
}

/// Above 0 exactly if the excess is, however small or large that may be.
float violation_in_float(double excess) {
  constexpr double kLeast = std::numeric_limits<float>::min();
  return excess > 0 ? static_cast<float>(std::clamp(excess, kLeast, kLargestValue)) : 0;
}

std::string genes_text(const BoxGenes& genes, Index candidate) {
  constexpr Index kMostShown = 8;
  std::string text;
  for (Index gene = 0; gene < std::min(genes.rows(), kMostShown); ++gene) {
    text += fmt::format("{}{:g}", gene > 0 ? ", " : "", genes(gene, candidate));
  }
  return genes.rows() > kMostShown ? text + ", ..." : text;
}

void require_scores(std::string_view kind, const Points& values, Index rows, double largest,
                    const BoxGenes& genes) {
  if (values.rows() != rows || values.cols() != genes.cols()) {
    throw InputError(fmt::format("the function gave {} {}s for {} candidates, not {} for {}",
                                 values.rows(), kind, values.cols(), rows, genes.cols()));
  }
  for (Index i = 0; i < values.size(); ++i) {
    if (std::abs(values(i)) <= largest) continue;
    throw InputError(fmt::format(
        "{} {} is {} for the genes ({}){}", kind, i % rows + 1, values(i),
        genes_text(genes, i / rows),
        std::isnan(values(i)) ? "" : fmt::format(", but must be within {:g} of 0", largest)));
  }
}

}  // namespace

void BoxProblem::check() const {
  if (!function) throw InputError("the problem has no function");
  if (lower.size() == 0 || lower.size() != upper.size()) {
    throw InputError(fmt::format("each gene needs two bounds; got {} lower and {} upper ones",
                                 lower.size(), upper.size()));
  }
  if (objectives < 1 || constraints < 0) {
    throw InputError(fmt::format("a problem cannot have {} objectives and {} constraints",
                                 objectives, constraints));
  }
  if (true_front.cols() > 0 && (true_front.rows() != objectives || !true_front.allFinite())) {
    throw InputError(
        fmt::format("each point of the true front needs {} finite values", objectives));
  }
  for (Index gene = 0; gene < lower.size(); ++gene) check_range(gene, lower[gene], upper[gene]);
}

void BoxProblem::clamp(Eigen::Ref<Points> genes) const {
  for (auto candidate : genes.colwise()) candidate = candidate.max(lower).min(upper);
}

void BoxProblem::score(const BoxGenes& genes, BoxScores& scores) const {
  // A score that the function forgets is then reported.
  constexpr double kNotSet = std::numeric_limits<double>::quiet_NaN();
  scores.objectives.setConstant(objectives, genes.cols(), kNotSet);
  scores.constraints.setConstant(constraints, genes.cols(), kNotSet);
  if (genes.cols() == 0) return;
  function(genes, scores);
  require_scores("objective", scores.objectives, objectives, kLargestValue, genes);
  require_scores("constraint", scores.constraints, constraints, HUGE_VAL, genes);
}

BoxEngine::BoxEngine(BoxProblem problem, std::uint64_t seed)
    : Engine(checked_space(problem), seed, 0), problem_(std::move(problem)) {}

void BoxEngine::run(const Batch& batch) {
  Population& population = *batch.population;
  for (Index i = 0; i < batch.count; ++i) reference::make_genes(space(), batch, i);
  if (genes_.cols() < batch.count) genes_.resize(space().genes(), batch.count);
  auto given = genes_.leftCols(batch.count);
  given = population.genes.leftCols(batch.count).cast<double>();
  problem_.clamp(given);  // Rounding to float may also have widened the bounds a little.
  problem_.score(given, scores_);

  population.objectives.leftCols(batch.count) = scores_.objectives.cast<float>();
  population.violations.leftCols(batch.count) = scores_.constraints.unaryExpr(&violation_in_float);
  for (Index i = 0; i < batch.count; ++i) {
    const auto genes = population.genes.col(i);
    const float outside = (space().lower - genes).max(genes - space().upper).maxCoeff();
    population.violation[i] = population.violations.col(i).sum() + violation_in_float(outside);
  }
  if (batch.failures != nullptr) {
    batch.failures->leftCols(batch.count) = (scores_.constraints > 0).cast<float>();
  }
}

}  // namespace pathfront
