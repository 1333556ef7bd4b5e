#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/selection/distinct_points.h"
#include "algorithms/selection/dominance_sums.h"

namespace pathfront {

/// Computes, for each point, a sum or a maximum over all the points that dominate it, without
/// visiting every pair. This is the divide and conquer of Bentley 1980 and Jensen 2003, which takes
/// O(n log^(m-1) n) for m objectives.
class Dominators {
 public:
  /// Sets the points for the calls below. Reuses its memory.
  void arrange(const Columns& objectives, const DistinctPoints& points);

  /// Reverses who dominates whom, and the order of the points: the last becomes the first.
  void reverse();

  /// For each point, the length of the longest chain of dominators, which is its front.
  void longest_chains(std::vector<Member>& lengths);
  /// For each point, the sum of the weights of its dominators.
  void sum(std::span<const std::int64_t> weights, std::vector<std::int64_t>& sums);

 private:
  template <class Rule>
  class Sweep;

  /// Up to this many points are compared directly, with SIMD instructions.
  static constexpr Index kBlock = 32;

  /// Each point's rank in each objective, stored objective after objective. Ties go to the earlier
  /// point, so one point dominates another exactly if all its ranks are lower.
  std::vector<Member> ranks_;
  Index count_ = 0;
  Index objectives_ = 0;
  std::vector<SortKey> keys_;
  std::vector<Member> block_;               ///< The ranks of the points that are compared directly.
  std::vector<std::vector<Member>> lists_;  ///< One for each level of the recursion.
  DominanceSums in_three_;                  ///< Quicker for up to three objectives.
};

}  // namespace pathfront
