#include "algorithms/selection/dominators.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

// Values pass from each point to the points that it dominates. A rule says which value a point
// passes on, given what it has received, and how two received values combine.

struct ChainRule {
  using Value = Member;
  static Value passed_on(Member /*point*/, Value gathered) { return gathered + 1; }
  static Value combine(Value first, Value second) { return std::max(first, second); }
};

struct SumRule {
  using Value = std::int64_t;
  Value passed_on(Member point, Value /*gathered*/) const { return weights[point]; }
  static Value combine(Value first, Value second) { return first + second; }
  std::span<const Value> weights;
};

}  // namespace

/// The recursion. Every list of points is ascending, which is the order of the first objective.
template <class Rule>
class Dominators::Sweep {
 public:
  using Value = typename Rule::Value;
  using List = std::span<const Member>;

  static void apply(Dominators& owner, Rule rule, std::vector<Value>& gathered) {
    gathered.assign(owner.count_, 0);
    Sweep sweep(owner, rule, gathered);
    sweep.within({sweep.ranks(0), sweep.ranks(1)}, 0, 0);
  }

 private:
  Sweep(Dominators& owner, Rule rule, std::span<Value> gathered)
      : owner_(owner), rule_(rule), gathered_(gathered) {}

  const Member* ranks(Index objective) const {
    return owner_.ranks_.data() + objective * owner_.count_;
  }
  Value passed_on(Member point) const { return rule_.passed_on(point, gathered_[point]); }
  void gather(Member point, Value value) {
    gathered_[point] = Rule::combine(gathered_[point], value);
  }

  /// Completes the values of `points`, which have already received from all points outside the
  /// list. Their ranks in the last objective are consecutive, from `first` on.
  void within(List points, Member first, std::size_t level) {
    const Index last = owner_.objectives_ - 1;
    if (std::ssize(points) <= kBlock) {
      load_block(points, last);
      for (std::size_t i = 0; i < points.size(); ++i) {
        gather_from_block(points[i], last);
        block_values_[i] = passed_on(points[i]);
      }
      return;
    }
    const auto middle = static_cast<Member>(first + points.size() / 2);
    const auto [low, high] = split(points, last, middle, level);
    within(low, first, level + 1);
    across(low, high, last - 1, level + 1);
    within(high, middle, level + 1);
  }

  /// Passes values from `sources`, which are complete, to the `targets` that they dominate. The
  /// targets are known to rank higher in every objective after `objective`.
  void across(List sources, List targets, Index objective, std::size_t level) {
    if (sources.empty() || targets.empty()) return;
    if (objective == 0) return merge(sources, targets);
    if (std::ssize(sources) <= kBlock * objective) return compare(sources, targets, objective);

    const auto [least_source, most_source] = extent(sources, objective);
    const auto [least_target, most_target] = extent(targets, objective);
    if (least_source > most_target) return;
    if (most_source < least_target) return across(sources, targets, objective - 1, level);

    // Rounded up, so that some point lies on either side.
    const Member middle =
        std::midpoint(std::min(most_source, most_target), std::max(least_source, least_target));
    const auto [low_sources, high_sources] = split(sources, objective, middle, level);
    const auto [low_targets, high_targets] = split(targets, objective, middle, level + 1);
    across(low_sources, low_targets, objective, level + 2);
    across(high_sources, high_targets, objective, level + 2);
    across(low_sources, high_targets, objective - 1, level + 2);
  }

  /// With only the first objective left, each target gathers from all the sources before it.
  void merge(List sources, List targets) {
    Value running = 0;
    auto source = sources.begin();
    for (const Member target : targets) {
      for (; source != sources.end() && *source < target; ++source) {
        running = Rule::combine(running, passed_on(*source));
      }
      gather(target, running);
    }
  }

  void compare(List sources, List targets, Index objective) {
    for (Index at = 0; at < std::ssize(sources); at += kBlock) {
      const List block = sources.subspan(at, std::min(kBlock, std::ssize(sources) - at));
      load_block(block, objective);
      while (!targets.empty() && targets.front() < block.front()) targets = targets.subspan(1);
      for (const Member target : targets) gather_from_block(target, objective);
    }
  }

  void load_block(List points, Index last_objective) {
    block_values_.fill(0);
    for (std::size_t i = 0; i < points.size(); ++i) block_values_[i] = passed_on(points[i]);
    for (Index objective = 0; objective <= last_objective; ++objective) {
      Member* lanes = block_ranks(objective);
      for (std::size_t i = 0; i < points.size(); ++i) lanes[i] = ranks(objective)[points[i]];
    }
  }

  void gather_from_block(Member target, Index last_objective) {
    std::array<Member, kBlock> below;  // Negative while a lane is below in every objective.
    below.fill(-1);
    for (Index objective = 0; objective <= last_objective; ++objective) {
      const Member* lanes = block_ranks(objective);
      const Member rank = ranks(objective)[target];
#pragma GCC unroll 8
      for (Index i = 0; i < kBlock; ++i) below[i] &= lanes[i] - rank;
    }
    Value total = 0;
    for (Index i = 0; i < kBlock; ++i) {
      total = Rule::combine(total, block_values_[i] & Value{below[i] >> 31});
    }
    gather(target, total);
  }

  Member* block_ranks(Index objective) { return owner_.block_.data() + objective * kBlock; }

  std::pair<Member, Member> extent(List points, Index objective) const {
    const Member* rank = ranks(objective);
    Member least = rank[points.front()];
    Member most = least;
    for (const Member point : points) {
      least = std::min(least, rank[point]);
      most = std::max(most, rank[point]);
    }
    return {least, most};
  }

  /// Splits `points` into those that rank below `middle` and the others. Both lists are valid until
  /// `level` is used again.
  std::pair<List, List> split(List points, Index objective, Member middle, std::size_t level) {
    if (owner_.lists_.size() <= level) owner_.lists_.resize(level + 1);
    std::vector<Member>& room = owner_.lists_[level];
    if (room.size() < 2 * points.size()) room.resize(2 * points.size());
    Member* const low = room.data();
    Member* const high = low + points.size();
    const Member* rank = ranks(objective);
    std::size_t lows = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {  // Writing to both sides avoids a branch.
      const Member point = points[i];
      low[lows] = high[i - lows] = point;
      lows += rank[point] < middle ? 1 : 0;
    }
    return {{low, lows}, {high, points.size() - lows}};
  }

  Dominators& owner_;
  Rule rule_;
  std::span<Value> gathered_;
  std::array<Value, kBlock> block_values_{};
};

void Dominators::arrange(const Columns& objectives, const DistinctPoints& points) {
  count_ = points.size();
  objectives_ = std::max<Index>(objectives.rows(), 2);  // A lone objective is taken twice.
  ranks_.resize(count_ * objectives_);
  block_.resize(kBlock * objectives_);
  keys_.resize(count_);
  std::iota(ranks_.begin(), ranks_.begin() + count_, 0);
  for (Index objective = 1; objective < objectives_; ++objective) {
    const Index row = std::min(objective, objectives.rows() - 1);
    for_each_item(count_,
                  [&](Member i) { keys_[i] = sort_key(objectives(row, points.first_at(i)), i); });
    sort_keys(keys_);
    for_each_item(count_, [&](Member i) { ranks_[objective * count_ + member_of(keys_[i])] = i; });
  }
}

void Dominators::longest_chains(std::vector<Member>& lengths) {
  Sweep<ChainRule>::apply(*this, {}, lengths);
}

void Dominators::sum(std::span<const std::int64_t> weights, std::vector<std::int64_t>& sums) {
  if (objectives_ > 3) return Sweep<SumRule>::apply(*this, {weights}, sums);
  const auto ranks = [this](Index objective) {
    return std::span(ranks_).subspan(objective * count_, count_);
  };
  in_three_.sum(ranks(1), ranks(objectives_ == 3 ? 2 : 0), weights, sums);
}

void Dominators::reverse() {
  const auto last = static_cast<Member>(count_ - 1);
  for (Index objective = 1; objective < objectives_; ++objective) {
    Member* const ranks = ranks_.data() + objective * count_;
    for_each_item((count_ + 1) / 2, [=](Member i) {
      ranks[i] = last - std::exchange(ranks[last - i], last - ranks[i]);
    });
  }
}

}  // namespace pathfront
