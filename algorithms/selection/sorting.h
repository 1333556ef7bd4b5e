#pragma once

#include <span>
#include <vector>

#include "algorithms/selection/distinct_points.h"
#include "algorithms/selection/dominance.h"
#include "algorithms/selection/dominators.h"
#include "algorithms/selection/staircases.h"

namespace pathfront {

/// Non-dominated sorting. Feasible members come first, in Pareto fronts; the others follow, one
/// front for each violation, from the least up. Equal members share a front.
///
/// Exact, in linear memory that is reused. O(n log n) for one or two objectives, and
/// O(n log^(m-1) n) for m of them.
class Fronts {
 public:
  Fronts() = default;
  explicit Fronts(const Scores& scores) { sort(scores); }

  void sort(const Scores& scores);

  Index size() const { return std::ssize(starts_) - 1; }
  /// The members of a front; 0 is the best. A feasible front is in lexicographic order.
  std::span<const Member> operator[](Index front) const {
    return {members_.data() + starts_[front], members_.data() + starts_[front + 1]};
  }
  /// The front of each member.
  std::vector<Member> ranks() const;

 private:
  void list_feasible();

  std::vector<Member> members_;  ///< Front after front.
  std::vector<Member> starts_ = {0};

  std::vector<SortKey> infeasible_;
  DistinctPoints points_;
  std::vector<Member> point_ranks_;
  Staircases staircases_;
  Dominators dominators_;
};

}  // namespace pathfront
