#include "algorithms/selection/strength_survival.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "algorithms/selection/front.h"
#include "algorithms/selection/neighbours.h"
#include "algorithms/selection/sparsity.h"
#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

/// Adds the density among all `points` to the fitness of `members`.
void add_density(const Columns& points, std::span<const Member> members, Index farthest,
                 std::span<double> fitness) {
  constexpr Index kSearchesForAThread = 256;
  const auto root = static_cast<Index>(std::sqrt(points.cols()));
  const Index wanted = std::min({root, farthest, points.cols() - 1});
  const auto add = [&](Member member, float squared_distance) {
    fitness[member] += 1 / (2.0 + std::sqrt(squared_distance));
  };
  // For a few members, measuring to every point is less work than building a tree.
  constexpr Index kMostWithoutATree = 32;
  if (std::ssize(members) <= kMostWithoutATree) {
    Eigen::Array<SortKey, Eigen::Dynamic, 1> keys(points.cols());
    Eigen::ArrayXf squares(points.cols());
    for (const Member member : members) {
      for_each_item(points.cols(), [&](Member other) {
        float square = 0;
        for (Index row = 0; row < points.rows(); ++row) {
          const float gap = points(row, other) - points(row, member);
          square += gap * gap;
        }
        squares[other] = square;
        keys[other] = sort_key(square, other);
      });
      add(member, squares[member_of(nth_key({keys.data(), keys.data() + keys.size()},
                                            wanted))]);  // The member itself is the 0th.
    }
    return;
  }
  const Neighbours neighbours(points);
  parallel_for(std::ssize(members), kSearchesForAThread, [&](Index begin, Index end) {
    std::vector<Neighbour> buffer(wanted);
    for (const Member member : members.subspan(begin, end - begin)) {
      const std::span<Neighbour> nearest = neighbours.nearest(&points(0, member), buffer, member);
      add(member, nearest.back().squared_distance);
    }
  });
}

}  // namespace

std::span<const std::int64_t> RawFitness::of(const Scores& scores) {
  raw_.resize(scores.size());
  if (scores.violation.empty()) {
    rate_group(scores.objectives, all_members(scores.size()), 0, 0);
    return raw_;
  }
  std::vector<SortKey> by_violation(scores.size());
  for_each_item(scores.size(),
                [&](Member i) { by_violation[i] = sort_key(scores.violation[i], i); });
  sort_keys(by_violation);
  Index members_after = scores.size();
  std::int64_t strength_before = 0;
  std::vector<Member> group;
  for_each_tie(by_violation, [&](std::span<const SortKey> tie) {
    group.resize(tie.size());
    std::ranges::transform(tie, group.begin(), member_of);
    members_after -= std::ssize(group);
    strength_before += rate_group(scores.objectives, group, strength_before, members_after);
  });
  return raw_;
}

/// Rates members of equal violation, and returns the sum of their strengths. Each is dominated by
/// members with `strength_before` in all, and dominates the `members_after` the group.
std::int64_t RawFitness::rate_group(const Columns& objectives, std::span<const Member> group,
                                    std::int64_t strength_before, Index members_after) {
  if (group.size() == 1) {
    raw_[group[0]] = strength_before;
    return members_after;
  }
  points_.arrange(objectives, group);
  const Index count = points_.size();
  const auto members_at = [this](Index point) { return std::ssize(points_.members_at(point)); };
  weights_.resize(count);
  dominators_.arrange(objectives, points_);

  dominators_.reverse();
  for_each_item(count, [&](Member point) { weights_[count - 1 - point] = members_at(point); });
  dominators_.sum(weights_, sums_);
  for_each_item(count, [&](Member point) {
    weights_[point] = members_at(point) * (members_after + sums_[count - 1 - point]);
  });

  dominators_.reverse();
  dominators_.sum(weights_, sums_);
  for_each_item(count, [&](Member point) {
    for (const Member member : points_.members_at(point))
      raw_[member] = strength_before + sums_[point];
  });
  const auto strength_of = [this](Index begin, Index end) {
    return std::reduce(weights_.begin() + begin, weights_.begin() + end);
  };
  return reduce_ranges(count, strength_of, std::plus<>());
}

Columns StrengthSurvival::density_points(const Columns& objectives) const {
  if (objectives.rows() <= density_objectives_) return scaled_to_ranges(objectives);
  return scaled_to_ranges(objectives.topRows(density_objectives_));
}

void StrengthSurvival::judge(const Scores& scores, Index count, std::span<double> fitness) {
  if (count == 0) return;
  const std::span<const std::int64_t> raw = raw_fitness_.of(scores);

  // The density only orders members of equal raw fitness, so sure losers need none.
  const std::span keys(reinterpret_cast<const SortKey*>(raw.data()),
                       raw.size());  // None is negative.
  const auto cut = static_cast<std::int64_t>(nth_key(keys, count - 1));
  std::vector<Member> contenders;
  list_where(scores.size(), [&](Member member) { return raw[member] <= cut; }, contenders);
  const bool needs_density = rates_survivors_ || std::ssize(contenders) > count;
  const Columns scaled = needs_density ? density_points(scores.objectives) : Columns();
  if (cut == 0 && std::ssize(contenders) > count) {
    std::vector<Member> kept = truncate_by_nearest(columns_at(scaled, contenders), count);
    for (Member& member : kept) member = contenders[member];
    contenders = std::move(kept);
  }
  for_each_item(std::ssize(contenders), [&](Member i) {
    fitness[contenders[i]] = static_cast<double>(raw[contenders[i]]);
  });
  const Index excess = std::ssize(contenders) - count;
  if (!rates_survivors_ && excess == 0) return;

  std::vector<Member> tied;
  if (excess > 0)
    list_where(scores.size(), [&](Member member) { return raw[member] == cut; }, tied);
  add_density(scaled, rates_survivors_ ? contenders : tied, farthest_neighbour_, fitness);
  std::ranges::nth_element(tied, tied.end() - excess, {},
                           [fitness](Member member) { return std::pair(fitness[member], member); });
  for (const Member member : std::span(tied).last(excess)) fitness[member] = kLoser;
}

}  // namespace pathfront
