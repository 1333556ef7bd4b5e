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

  void sort(const Scores& scores) { sort(scores, scores.size()); }
  /// The same, but leaves out the infeasible members if at least `wanted` are feasible.
  void sort(const Scores& scores, Index wanted);

  Index size() const { return std::ssize(starts_) - 1; }
  /// The members of a front; 0 is the best. A feasible front is in lexicographic order.
  std::span<const Member> operator[](Index front) const {
    return {members_.data() + starts_[front], members_.data() + starts_[front + 1]};
  }
  /// The number of members in the fronts before this one.
  Index members_before(Index front) const { return starts_[front]; }
  /// The front that holds the member at `place`, if all are listed front after front.
  Index front_at(Index place) const;
  /// The front of each member, if none was left out.
  std::vector<Member> ranks() const;

 private:
  void list_feasible();
  void list_infeasible(const Scores& scores);

  std::vector<Member> members_;  ///< Front after front.
  std::vector<Member> starts_ = {0};

  std::vector<Member> others_;
  std::vector<SortKey> infeasible_;
  DistinctPoints points_;
  std::vector<Member> point_ranks_;
  Staircases staircases_;
  Dominators dominators_;
};

}  // namespace pathfront
