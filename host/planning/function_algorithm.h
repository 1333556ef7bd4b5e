#pragma once

#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "algorithms/algorithm.h"
#include "host/planning/evaluation.h"

// An algorithm that is one function with a loop of its own, as Python users write it. The search
// loop gets its turn, for progress, the clock and Ctrl-C, whenever the function has genes scored.

namespace pathfront {

/// What such a function works with. Genes are doubles in the scenario's coordinates, one candidate
/// after the other, and only `evaluate` spends the budget. Bad genes throw `InputError`.
class FunctionEngine {
 public:
  /// The arguments must outlive it.
  FunctionEngine(const Scenario& scenario, Engine& engine, const Settings& settings,
                 const NextStep& next, Population& best);

  const Settings& settings() const { return settings_; }
  const SearchSpace& space() const { return engine_.space(); }
  /// The lower bounds, and then the upper ones.
  std::vector<double> bounds() const;
  /// The plan's seed for its first search, and a number made from it for a fleet's others.
  std::uint64_t seed() const { return seed_; }
  /// Evaluations to come; 0 once the search is over. Under a time limit it is an estimate, and
  /// without a limit on evaluations it starts at one population.
  std::int64_t left() const { return left_; }

  /// The first call begins with the warm start, if there is one.
  std::vector<double> draw(Index count);
  /// `matings` has the indices of each child's parents, child after child.
  std::vector<double> breed(std::span<const double> parents, std::span<const Member> matings,
                            const Variation& variation);
  /// Candidates beyond the budget come back unscored, and those out of bounds infeasible. Gives
  /// nothing if the search was over before the call, or has failed: the function must then end.
  std::optional<Evaluation> evaluate(std::span<const double> genes);

  /// Makes the function's result the search's, or with none, the best of all that were evaluated.
  /// Throws whatever made `evaluate` fail.
  void finish(const std::optional<std::vector<double>>& result);

 private:
  Columns engine_genes(std::span<const double> genes) const;
  std::vector<double> users_genes(const Columns& genes) const;
  std::vector<double> make(const Move& move, const Operands& operands);
  /// Scores as many as the budget allows, and reports to the search loop.
  void score_part(Columns genes, Evaluation& scores);
  void keep_best(const Population& scored);
  /// Scores a result. Only candidates that were never evaluated cost anything.
  Population score_result(const Columns& genes);

  const Scenario& scenario_;
  Engine& engine_;
  const Settings& settings_;
  const NextStep& next_;
  Population& best_;
  std::uint64_t seed_;
  std::int64_t left_;
  bool drawn_ = false;
  std::vector<std::size_t> evaluated_;  ///< A hash of each candidate.
  std::exception_ptr failure_;
};

/// Returns the genes from which the front is taken, or nothing if it was stopped.
using SearchFunction = std::function<std::optional<std::vector<double>>(FunctionEngine&)>;

/// `description` with the function as its search, on a scenario that must outlive the result.
AlgorithmInfo function_algorithm(AlgorithmInfo description, const Scenario& scenario,
                                 SearchFunction function);

}  // namespace pathfront
