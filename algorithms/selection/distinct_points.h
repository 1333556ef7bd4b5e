#pragma once

#include <span>
#include <vector>

#include "algorithms/selection/dominance.h"
#include "algorithms/selection/keys.h"

namespace pathfront {

/// Sorts members lexicographically by their objectives, and groups equal ones into one point. In
/// this order only an earlier point can dominate a later one.
class DistinctPoints {
 public:
  /// O(n log n) for each objective that has ties. Reuses its memory.
  void arrange(const Columns& objectives, std::span<const Member> members);
  /// The same for the members that are feasible.
  void arrange_feasible(const Scores& scores);

  Index size() const { return std::ssize(starts_) - 1; }
  Index member_count() const { return starts_.back(); }
  /// The members that lie at a point, ascending.
  std::span<const Member> members_at(Index point) const {
    return {members_.data() + starts_[point], members_.data() + starts_[point + 1]};
  }
  Member first_at(Index point) const { return members_[starts_[point]]; }

 private:
  void make_keys(const Columns& objectives, std::span<const Member> members);
  void order(const Columns& objectives);

  std::vector<SortKey> keys_;
  std::vector<std::uint8_t> differs_;  ///< Whether each key begins a new point.
  std::vector<Member> members_;
  std::vector<Member> starts_ = {0};
};

}  // namespace pathfront
