#pragma once

#include <span>
#include <vector>

#include "algorithms/selection/decomposition.h"

namespace pathfront {

/// Spends the children on the subproblems that still improve (Zhang, Liu and Li 2009; Algorithm 3
/// of MOEA/D-AAWA).
class ResourceAllocation {
 public:
  /// Makes the first choice of `count` subproblems, with all equally useful.
  ResourceAllocation(const Decomposition& subproblems, Index count, Random random);

  /// Rates each subproblem by its gain since the last call, and chooses anew: for each objective
  /// the one that weighs it most, and the rest by tournament. O(population).
  void reallocate(const Decomposition& subproblems, Random& random);
  /// Starts a subproblem afresh, after it was given another weight vector.
  void renew(const Decomposition& subproblems, Member subproblem);

  std::span<const Member> chosen() const { return chosen_; }
  double utility(Member subproblem) const { return utility_[subproblem]; }

 private:
  void choose(const Columns& weights, Random& random);

  Columns earlier_objectives_;
  std::vector<double> utility_;
  std::vector<Member> chosen_;
};

}  // namespace pathfront
