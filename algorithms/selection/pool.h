#pragma once

#include <span>

#include "algorithms/selection/dominance.h"

namespace pathfront {

/// Two populations seen as one, `first` and then `second`, without copying their genes. Both must
/// outlive it, and either may be empty.
class Pool {
 public:
  Pool(const Population& first, const Population& second);

  Scores scores() const { return scores_of(both_); }
  /// Copies of the given members, in that order.
  Population pick(std::span<const Member> members) const;

 private:
  const Population& first_;
  const Population& second_;
  Population both_;  ///< Without genes.
};

}  // namespace pathfront
