#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "algorithms/indicators/indicators.h"
#include "kernels/engine.h"

namespace pathfront {

/// The genes of a batch, with a column for each candidate.
using BoxGenes = Eigen::Ref<const Points>;

/// The scores of a batch, with a column for each candidate.
struct BoxScores {
  Points objectives;   ///< Minimised.
  Points constraints;  ///< Each holds where it is 0 or less.
};

/// A problem that is not a path: any function of genes that each lie between two bounds.
struct BoxProblem {
  Eigen::ArrayXd lower;
  Eigen::ArrayXd upper;
  int objectives = 1;
  int constraints = 0;
  /// Fills in `scores`, which already has its size, for a batch. The genes are always within the
  /// bounds.
  std::function<void(const BoxGenes& genes, BoxScores& scores)> function;
  Points true_front = {};  ///< Points spread over the Pareto front, if it is known.

  /// Throws `InputError` for bounds or sizes that cannot be searched.
  void check() const;
  /// Moves each candidate to the nearest point within the bounds.
  void clamp(Eigen::Ref<Points> genes) const;
  /// Calls `function`. Throws `InputError` for a NaN, or an objective that is too large to compare.
  void score(const BoxGenes& genes, BoxScores& scores) const;
};

/// Lets any algorithm search a `BoxProblem`. It breeds on the host, and calls the function
/// once a batch, on the caller's thread. Each constraint is one limit of the search space.
///
/// A candidate outside the bounds is scored at the nearest point inside, and is infeasible.
class BoxEngine : public Engine {
 public:
  /// Throws what `BoxProblem::check` does.
  explicit BoxEngine(BoxProblem problem, std::uint64_t seed = 1);

  std::string name() const override { return "box"; }
  std::string hardware() const override { return "host"; }

 private:
  void run(const Batch& batch) override;

  BoxProblem problem_;
  Points genes_;  ///< It only grows.
  BoxScores scores_;
};

}  // namespace pathfront
