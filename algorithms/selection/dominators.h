#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/selection/distinct_points.h"

namespace pathfront {

/// Gathers a value over all the points that dominate each point, without visiting the pairs: the
/// divide and conquer of Bentley 1980 and Jensen 2003. O(n log^(m-1) n) for m objectives.
class Dominators {
 public:
  /// Takes the points that later calls speak of. Reuses its memory.
  void arrange(const Columns& objectives, const DistinctPoints& points);

  /// For each point, the length of the longest chain of dominators, which is its front.
  void longest_chains(std::vector<Member>& lengths);
  /// For each point, the sum of the weights of its dominators.
  void sum(std::span<const std::int64_t> weights, std::vector<std::int64_t>& sums);

 private:
  template <class Rule>
  class Sweep;

  /// So few points are compared directly, side by side in vector lanes.
  static constexpr Index kBlock = 32;

  /// Each point's place in the order of each objective, one column an objective. Ties go to the
  /// earlier point, so a point dominates another exactly if all its places are lower.
  std::vector<Member> places_;
  Index count_ = 0;
  Index objectives_ = 0;
  std::vector<SortKey> keys_;
  std::vector<Member> block_;  ///< The places of the points that are compared directly.
  std::vector<std::vector<Member>> lists_;  ///< One for each level of the recursion.
};

}  // namespace pathfront
