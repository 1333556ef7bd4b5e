#include "algorithms/selection/distinct_points.h"

#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

/// Orders keys whose members agree in all objectives before `objective`, and sets `differs` for
/// each whose member differs from the one before.
void break_tie(const Columns& objectives, Index objective, std::span<SortKey> tie,
               std::span<std::uint8_t> differs) {
  if (tie.size() < 2 || objective == objectives.rows()) return;
  for_each_item(std::ssize(tie), [&](Member i) {
    tie[i] = sort_key(objectives(objective, member_of(tie[i])), member_of(tie[i]));
  });
  sort_keys(tie);
  for_each_tie(tie, [&](std::span<SortKey> part) {
    const std::span<std::uint8_t> own = differs.subspan(part.data() - tie.data(), part.size());
    own.front() = 1;
    break_tie(objectives, objective + 1, part, own);
  });
}

}  // namespace

void DistinctPoints::arrange(const Columns& objectives, std::span<const Member> members) {
  make_keys(objectives, members);
  order(objectives);
}

void DistinctPoints::arrange_feasible(const Scores& scores) {
  list_where(scores.size(), [&](Member i) { return !(scores.violation_of(i) > 0); }, members_);
  make_keys(scores.objectives, members_);
  release_if_huge(members_);
  order(scores.objectives);
}

void DistinctPoints::make_keys(const Columns& objectives, std::span<const Member> members) {
  const Index count = std::ssize(members);
  keys_.resize(count);
  for_each_item(count,
                [&](Member i) { keys_[i] = sort_key(objectives(0, members[i]), members[i]); });
}

void DistinctPoints::order(const Columns& objectives) {
  const Index count = std::ssize(keys_);
  sort_keys(keys_);

  differs_.resize(count + 1);
  differs_[count] = 1;
  for_each_item(count, [&](Member i) {
    differs_[i] = i == 0 || !same_value(keys_[i - 1], keys_[i]) ? 1 : 0;
  });
  std::vector<Member>& ties = members_;  // Where they begin.
  list_where(count, [&](Member i) { return differs_[i] > differs_[i + 1]; }, ties);
  std::vector<Member>& ends = starts_;  // And their last places.
  list_where(count, [&](Member i) { return differs_[i] < differs_[i + 1]; }, ends);
  parallel_for(std::ssize(ties), kItemsForAThread / 16, [&](Index begin, Index end) {
    for (Index tie = begin; tie < end; ++tie) {
      const Index size = ends[tie] + 1 - ties[tie];
      break_tie(objectives, 1, std::span(keys_).subspan(ties[tie], size),
                std::span(differs_).subspan(ties[tie], size));
    }
  });

  members_.resize(count);
  for_each_item(count, [&](Member i) { members_[i] = member_of(keys_[i]); });
  release_if_huge(keys_);
  list_where(count + 1, [&](Member i) { return differs_[i] != 0; }, starts_);
  release_if_huge(differs_);
}

}  // namespace pathfront
