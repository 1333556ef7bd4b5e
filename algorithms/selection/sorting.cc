#include "algorithms/selection/sorting.h"

#include <algorithm>
#include <numeric>

namespace pathfront {
namespace {

/// `std::upper_bound` without branches, which here could not be predicted.
Index count_up_to(std::span<const float> ascending, float value) {
  if (ascending.empty()) return 0;
  Index first = 0;
  for (Index left = std::ssize(ascending); left > 1; left -= left / 2) {
    first += ascending[first + left / 2 - 1] <= value ? left / 2 : 0;
  }
  return first + (ascending[first] <= value ? 1 : 0);
}

}  // namespace

void Fronts::sort(const Scores& scores) {
  members_.clear();
  infeasible_.clear();
  for (Member member = 0; member < scores.size(); ++member) {
    if (const float violation = scores.violation_of(member); violation > 0) {
      infeasible_.push_back(sort_key(violation, member));
    } else {
      members_.push_back(member);
    }
  }

  points_.arrange(scores.objectives, members_);
  if (scores.objectives.rows() <= 2) {
    rank_in_plane(scores.objectives);
  } else {
    dominators_.arrange(scores.objectives, points_);
    dominators_.longest_chains(point_ranks_);
  }
  list_feasible();

  sort_keys(infeasible_);
  for_each_tie(infeasible_, [this](std::span<const SortKey> tie) {
    for (const SortKey key : tie) members_.push_back(member_of(key));
    starts_.push_back(static_cast<Member>(members_.size()));
  });
}

/// A point joins the first front whose latest member is above it in the last objective.
void Fronts::rank_in_plane(const Columns& objectives) {
  point_ranks_.resize(points_.size());
  tails_.resize(points_.size());
  std::size_t fronts = 0;
  for (Index point = 0; point < points_.size(); ++point) {
    const float value = objectives(objectives.rows() - 1, points_.first_at(point));
    const Index front = count_up_to({tails_.data(), fronts}, value);
    fronts = std::max<std::size_t>(fronts, front + 1);
    tails_[front] = value;
    point_ranks_[point] = static_cast<Member>(front);
  }
}

/// A counting sort by rank, from the back, which leaves each front's end moved to its start.
void Fronts::list_feasible() {
  const Member fronts = point_ranks_.empty() ? 0 : std::ranges::max(point_ranks_) + 1;
  starts_.assign(fronts + 1, 0);
  for (Index point = 0; point < points_.size(); ++point) {
    starts_[point_ranks_[point]] += static_cast<Member>(points_.members_at(point).size());
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (Index point = points_.size() - 1; point >= 0; --point) {
    const std::span<const Member> equals = points_.members_at(point);
    Member& start = starts_[point_ranks_[point]];
    for (auto member = equals.rbegin(); member != equals.rend(); ++member) {
      members_[--start] = *member;
    }
  }
}

std::vector<Member> Fronts::ranks() const {
  std::vector<Member> ranks(members_.size());
  for (Member front = 0; front < size(); ++front) {
    for (const Member member : (*this)[front]) ranks[member] = front;
  }
  return ranks;
}

}  // namespace pathfront
