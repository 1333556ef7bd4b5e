#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/population.h"

namespace pathfront {

/// Sums over dominators in three objectives, in O(n log^2 n). Reuses its memory.
///
/// The points are halved by their third rank, again and again. Each split passes the weights of its
/// lower half to its upper half, which is a problem in two ranks: a sweep in the order of the
/// first, with a tree of prefix sums over the second.
class DominanceSums {
 public:
  /// Point i has the ranks i, `seconds[i]` and `thirds[i]`, each a permutation of 0 .. n - 1. Its
  /// sum is that of the `weights` of the points whose three ranks are all lower.
  void sum(std::span<const Member> seconds, std::span<const Member> thirds,
           std::span<const std::int64_t> weights, std::vector<std::int64_t>& sums);

  /// Within a part, the points are in the order of the first rank, and the others count from 0.
  struct Point {
    Member second;
    Member third;
    std::int64_t weight;
    std::int64_t sum;
  };

 private:
  /// The points of consecutive third ranks. It has this range of each array.
  struct Part {
    Index first = 0;
    Index size = 0;
  };

  std::array<Part, 2> divide(Part part, int depth);
  void finish(Part part, int depth);

  std::array<std::vector<Point>, 2> points_;  ///< For even depths and for odd ones.
  std::vector<Member> new_ranks_;
  std::vector<std::int64_t> sums_;  ///< By third rank.
};

}  // namespace pathfront
