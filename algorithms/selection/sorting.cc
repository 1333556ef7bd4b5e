#include "algorithms/selection/sorting.h"

#include <algorithm>

#include "kernels/parallel_lists.h"

namespace pathfront {

void Fronts::sort(const Scores& scores, Index wanted) {
  release_if_huge(members_, starts_);
  points_.arrange_feasible(scores);
  const Index feasible = points_.member_count();
  if (!staircases_.rank(scores.objectives, points_, point_ranks_)) {
    dominators_.arrange(scores.objectives, points_);
    dominators_.longest_chains(point_ranks_);
  }
  members_.resize(feasible);
  list_feasible();
  if (feasible < std::min(wanted, scores.size())) list_infeasible(scores);
}

void Fronts::list_feasible() {
  const auto last_front = [this](Index begin, Index end) {
    Member last = -1;
    for (Index point = begin; point < end; ++point) last = std::max(last, point_ranks_[point]);
    return last;
  };
  counting_sort(
      points_.size(), reduce_ranges(points_.size(), last_front, std::ranges::max) + 1,
      [this](Index point) { return point_ranks_[point]; },
      [this](Index point, Member place) {
        const std::span<const Member> equals = points_.members_at(point);
        members_[place] = equals.front();
        if (equals.size() > 1) std::ranges::copy(equals, members_.begin() + place);
      },
      starts_,
      [this](Index point) { return static_cast<Member>(points_.members_at(point).size()); });
  if (is_huge(point_ranks_)) points_ = DistinctPoints();
  release_if_huge(point_ranks_);
}

void Fronts::list_infeasible(const Scores& scores) {
  list_where(scores.size(), [&](Member i) { return scores.violation[i] > 0; }, others_);
  const Index count = std::ssize(others_);
  infeasible_.resize(count);
  for_each_item(count, [&](Member i) {
    infeasible_[i] = sort_key(scores.violation[others_[i]], others_[i]);
  });
  release_if_huge(others_);
  sort_keys(infeasible_);

  const auto feasible = static_cast<Member>(members_.size());
  members_.resize(scores.size());
  for_each_item(count, [&](Member i) { members_[feasible + i] = member_of(infeasible_[i]); });
  std::vector<Member>& steps = others_;  // The last place of each violation but the greatest.
  list_where(
      count - 1, [&](Member i) { return !same_value(infeasible_[i], infeasible_[i + 1]); }, steps);
  release_if_huge(infeasible_);
  const Index before = std::ssize(starts_);
  starts_.resize(before + steps.size() + 1);
  for_each_item(std::ssize(steps),
                [&](Member i) { starts_[before + i] = feasible + steps[i] + 1; });
  starts_.back() = static_cast<Member>(scores.size());
  release_if_huge(others_);
}

Index Fronts::front_at(Index place) const {
  return std::ranges::upper_bound(starts_, place) - starts_.begin() - 1;
}

std::vector<Member> Fronts::ranks() const {
  std::vector<Member> ranks(members_.size());
  for (Member front = 0; front < size(); ++front) {
    for (const Member member : (*this)[front]) ranks[member] = front;
  }
  return ranks;
}

}  // namespace pathfront
