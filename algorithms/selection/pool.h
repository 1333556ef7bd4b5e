#pragma once

#include <span>
#include <vector>

#include "algorithms/selection/dominance.h"
#include "algorithms/selection/joined.h"

namespace pathfront {

/// Two populations to choose from as one. Only their scores are copied. Both must outlive it, and
/// either may be empty.
class Pool {
 public:
  Pool(const Population& first, const Population& second);

  Scores scores() const { return {objectives_, violation_}; }
  /// Copies of the given members, in that order.
  Population pick(std::span<const Member> members) const;
  /// The same in the memory of `picked`, which must be neither of the two.
  void pick(std::span<const Member> members, Population& picked) const;

 private:
  Joined both_;
  Columns objectives_;
  std::vector<float> violation_;
};

}  // namespace pathfront
