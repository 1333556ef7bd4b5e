#pragma once

#include <cmath>

#include "algorithms/guided/elite.h"

namespace pathfront::guided {

/// Individuals that break a limit, but cost less in the first objective than any feasible one: the
/// front of that cost against the violation. Their children find ways through gaps so narrow that
/// no feasible route leads up to them.
class Shortcuts {
 public:
  explicit Shortcuts(const SearchSpace& space);

  /// Takes in an individual if it deserves a place, and returns its worth, or else 0.
  float offer(const Population& source, Index individual);
  /// From now on, keeps only those that save clearly on this elite. Call it between batches.
  void undercut(const Elite& elite);

  /// The objectives of its members are the cost and the violation.
  const Elite& front() const { return front_; }

 private:
  Elite front_;
  Population offered_;
  float bound_ = HUGE_VALF;
};

}  // namespace pathfront::guided
