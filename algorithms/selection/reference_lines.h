#pragma once

#include <span>
#include <vector>

#include "algorithms/selection/neighbours.h"
#include "kernels/random.h"

namespace pathfront {

/// Where a point lies beside the reference line that is nearest to it.
struct Attachment {
  Member line = 0;
  float along = 0;   ///< The length of its projection on the line.
  float across = 0;  ///< Its distance from the line.
};

/// Rays from the origin, spread evenly over the positive orthant.
class ReferenceLines {
 public:
  ReferenceLines(Index objectives, Index count);

  Index size() const { return units_.cols(); }
  /// One column a line, of length 1.
  const Columns& units() const { return units_; }
  /// The line at the least angle to each point. Exact, in about O(log lines) for each.
  std::vector<Attachment> attach(const Columns& points) const;

 private:
  Columns units_;
  Neighbours nearest_;
};

/// Takes `count` of `candidates`, each time for a line that holds the fewest and still has one, at
/// random where lines tie. A line takes its candidates in their order. `held` has the number that
/// each line starts with. O(n log n).
std::vector<Member> fill_niches(std::span<const Member> candidates,
                                std::span<const Attachment> attachments, std::vector<Member> held,
                                Index count, Random& random);

}  // namespace pathfront
