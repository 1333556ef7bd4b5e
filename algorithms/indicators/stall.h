#pragma once

#include <cstdint>

#include "kernels/population.h"
#include "kernels/state_visitor.h"

namespace pathfront {

/// Tells when a search's feasible front last improved, by the R2 indicator (Hansen and Jaszkiewicz
/// 1998): the mean, over a fixed set of weight vectors, of the best Tchebycheff value. Small gains
/// add up until they count. O(individuals) a call, for any number of objectives.
class StallTest {
 public:
  explicit StallTest(Index objectives);

  /// Looks at the best individuals after `spent` evaluations.
  void observe(const Population& best, std::int64_t spent);
  /// The evaluations since the last improvement; 0 until an individual has been feasible.
  std::int64_t idle(std::int64_t spent) const {
    return front_.cols() > 0 ? spent - improved_at_ : 0;
  }

  void visit(StateVisitor& visitor) { visitor(front_, improved_at_); }

 private:
  Columns weights_;
  Columns front_;  ///< The best point for each weight vector, as of the last improvement.
  std::int64_t improved_at_ = 0;
};

}  // namespace pathfront
