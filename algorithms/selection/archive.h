#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "kernels/population.h"

namespace pathfront {

/// Chooses `keep` of more than `keep` mutually non-dominated points.
using Thinning = std::function<std::vector<Member>(const Columns& objectives, Index keep)>;

/// A `Thinning` that keeps the points of the greatest crowding distance.
std::vector<Member> least_crowded(const Columns& objectives, Index keep);

/// The non-dominated individuals seen so far, no two with the same objectives, up to a capacity.
/// Until one is feasible it holds those of the least violation.
class Archive {
 public:
  explicit Archive(Index capacity) : capacity_(capacity) {}

  /// Takes in candidates, at the cost of one non-dominated sort. Copies only the genes that stay.
  void add(const Population& candidates, const Thinning& thin);

  /// In lexicographic order of their objectives.
  const Population& members() const { return members_; }
  /// The member with the same scores as an individual, if there is one. O(log n).
  std::optional<Member> find(const Population& population, Index individual) const;

 private:
  Index capacity_;
  Population members_;
  Population spare_;  ///< The next members are put in order here.
};

}  // namespace pathfront
