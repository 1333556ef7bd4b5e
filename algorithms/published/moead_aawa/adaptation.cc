#include "algorithms/published/moead_aawa/adaptation.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cfloat>
#include <limits>
#include <span>
#include <utility>

#include "algorithms/selection/archive.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/sorting.h"
#include "algorithms/selection/sparsity.h"
#include "algorithms/selection/weights.h"
#include "kernels/parallel_lists.h"

namespace pathfront::moead_aawa {
namespace {

/// A k-d tree in which each node keeps the least corner of its bounding box. No point in the node
/// has a lower Tchebycheff value than that corner, which bounds the search. The children of node i
/// are 2i and 2i + 1.
class CornerTree {
 public:
  explicit CornerTree(const Columns& points)
      : points_(points),
        order_(all_members(points.cols())),
        corners_(points.rows(), 2 * std::bit_ceil(order_.size() / kLeaf + 1)) {
    build(1, order_);
  }

  Member best_for(const float* weight) const {
    Best best;
    search(1, order_, weight, best);
    return best.member;
  }

 private:
  static constexpr std::size_t kLeaf = 8;

  struct Best {
    float value = std::numeric_limits<float>::infinity();
    Member member = 0;
  };

  void build(Index node, std::span<Member> members) {
    Index widest = 0;
    float widest_range = 0;
    for (Index objective = 0; objective < points_.rows(); ++objective) {
      const auto value = [&](Member member) { return points_(objective, member); };
      const auto [least, most] = std::ranges::minmax(members, {}, value);
      corners_(objective, node) = value(least);
      if (value(most) - value(least) <= widest_range) continue;
      widest_range = value(most) - value(least);
      widest = objective;
    }
    if (members.size() <= kLeaf) return;
    const std::size_t half = members.size() / 2;
    std::ranges::nth_element(
        members, members.begin() + static_cast<Index>(half), {},
        [&](Member member) { return std::pair(points_(widest, member), member); });
    build(2 * node, members.first(half));
    build(2 * node + 1, members.subspan(half));
  }

  void search(Index node, std::span<const Member> members, const float* weight, Best& best) const {
    if (members.size() <= kLeaf) {
      for (const Member member : members) {
        const float value = tchebycheff(weight, &points_(0, member), points_.rows());
        if (value < best.value) best = {value, member};
      }
      return;
    }
    const std::size_t half = members.size() / 2;
    const std::span<const Member> halves[] = {members.first(half), members.subspan(half)};
    const float bounds[] = {tchebycheff(weight, &corners_(0, 2 * node), points_.rows()),
                            tchebycheff(weight, &corners_(0, 2 * node + 1), points_.rows())};
    const int first = bounds[1] < bounds[0] ? 1 : 0;
    for (const int side : {first, 1 - first}) {
      if (bounds[side] < best.value) search(2 * node + side, halves[side], weight, best);
    }
  }

  const Columns& points_;
  std::vector<Member> order_;
  Columns corners_;
};

/// On a sorted front of two objectives the first weighted objective rises and the second falls, so
/// the greater of the two is least where they cross.
Member best_on_sorted_front(const Columns& front, const float* weight) {
  const auto after = static_cast<Member>(leading_passes(front.cols() - 1, [&](Index i) {
    return weight[0] * front(0, i) < weight[1] * front(1, i);
  }));
  const auto value = [&](Member i) { return tchebycheff(weight, &front(0, i), 2); };
  return after > 0 && value(after - 1) <= value(after) ? after - 1 : after;
}

/// Lines 1 to 5. Only a non-dominated individual can be the best for a weight vector.
void give_each_its_best(Decomposition& subproblems, const Population& front) {
  const Population best =
      pick(front, best_for_weights(subproblems.scaled(front.objectives), subproblems.weights()));
  const Eigen::ArrayXf best_values = subproblems.values(best.objectives);
  const Eigen::ArrayXf values = subproblems.values(subproblems.population().objectives);
  for_each_item(values.size(), [&](Member i) {
    if (best_values[i] < values[i] || !subproblems.population().feasible(i)) {
      subproblems.assign(i, best, i);
    }
  });
}

}  // namespace

ResourceAllocation::ResourceAllocation(const Decomposition& subproblems, Index count, Random random)
    : earlier_objectives_(subproblems.population().objectives),
      utility_(earlier_objectives_.cols(), 1),
      chosen_(count) {
  choose(subproblems, random);
}

void ResourceAllocation::reallocate(const Decomposition& subproblems, Random& random) {
  constexpr double kUsefulGain = 0.001;
  constexpr double kDecay = 0.95;
  const Eigen::ArrayXf before = subproblems.values(earlier_objectives_);
  earlier_objectives_ = subproblems.population().objectives;
  const Eigen::ArrayXf now = subproblems.values(earlier_objectives_);
  for_each_item(now.size(), [&](Member i) {
    // A value can rise, as when a member becomes feasible. That must not turn a utility negative.
    // Neither choice is a branch, which could not be predicted.
    const double gain = double{std::max(before[i] - now[i], 0.0F)} / std::max(before[i], FLT_MIN);
    const std::array choices = {(kDecay + (1 - kDecay) / kUsefulGain * gain) * utility_[i], 1.0};
    utility_[i] = choices[gain > kUsefulGain ? 1 : 0];
  });
  choose(subproblems, random);
}

void ResourceAllocation::renew(const Decomposition& subproblems, Member subproblem) {
  earlier_objectives_.col(subproblem) = subproblems.population().objectives.col(subproblem);
  utility_[subproblem] = 1;
}

void ResourceAllocation::choose(const Decomposition& subproblems, Random& random) {
  const Columns& weights = subproblems.weights();
  const auto gains_more = [this](Member a, Member b) { return utility_[a] > utility_[b]; };
  for_each_item(std::ssize(chosen_), random, [&](Member i, Random& own) {
    chosen_[i] = i < weights.rows() ? subproblems.most_weighted(i)
                                    : tournament(weights.cols(), own, gains_more);
  });
  // In order, neighbouring subproblems find their pools in the cache.
  std::vector<SortKey> keys(chosen_.begin(), chosen_.end());
  sort_keys(keys);
  std::ranges::transform(keys, chosen_.begin(), member_of);
}

std::vector<Member> best_for_weights(const Columns& points, const Columns& weights) {
  constexpr Index kSearchesForAThread = 1024;
  std::vector<Member> best(weights.cols());
  if (is_sorted_front(points)) {
    for_each_item(weights.cols(),
                  [&](Member i) { best[i] = best_on_sorted_front(points, &weights(0, i)); });
    return best;
  }
  const CornerTree tree(points);
  parallel_for(weights.cols(), kSearchesForAThread, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) best[i] = tree.best_for(&weights(0, i));
  });
  return best;
}

void EliteSet::add(const Population& children) {
  constexpr Index kWaitingPerElite = 4;
  if (merges_at_once_) return merge_in(children);
  std::vector<Member> feasible;
  list_where(children.size(), [&](Member child) { return children.feasible(child); }, feasible);
  const Index count = std::ssize(feasible);
  const Index before = waiting_.size();
  waiting_.resize_like(children, before + count);
  for_each_item(count, [&](Member i) { waiting_.assign(before + i, children, feasible[i]); });
  if (waiting_.size() >= kWaitingPerElite * capacity_) merge_waiting();
}

const Population& EliteSet::members() {
  merge_waiting();
  return archive_.members();
}

void EliteSet::merge_waiting() { merge_in(std::exchange(waiting_, {})); }

void EliteSet::merge_in(const Population& candidates) {
  archive_.add(candidates, [](const Columns& objectives, Index keep) {
    return truncate_by_vicinity(scaled_to_ranges(objectives), keep);
  });
}

std::vector<Member> adjust_weights(Decomposition& subproblems, const Population& elites,
                                   Index count, WeightTarget target) {
  if (!(elites.violation == 0).any()) return {};
  const Population& population = subproblems.population();
  const Pool both(population, elites);
  const Fronts fronts(both.scores());
  std::vector<Member> front(fronts[0].begin(), fronts[0].end());
  give_each_its_best(subproblems, both.pick(front));

  std::erase_if(front, [&](Member member) { return member < population.size(); });  // Line 10.
  const Population candidates = both.pick(front);
  count = std::min({count, candidates.size(), population.size() - 1});
  if (count == 0) return {};

  const Columns members = subproblems.scaled(population.objectives);  // Lines 6 to 9.
  const std::vector<Member> kept = truncate_by_vicinity(members, population.size() - count);
  std::vector<std::uint8_t> stays(population.size());
  for_each_item(std::ssize(kept), [&](Member i) { stays[kept[i]] = 1; });
  std::vector<Member> freed;
  list_where(population.size(), [&](Member i) { return stays[i] == 0; }, freed);

  const Columns elite_points = subproblems.scaled(candidates.objectives);  // Lines 11 to 15.
  const std::vector<Insertion> insertions =
      sparsest_insertions(columns_at(members, kept), elite_points, count);
  Columns weights = subproblems.weights();
  for (Index i = 0; i < count; ++i) {
    const auto& [candidate, centroid] = insertions[i];
    subproblems.assign(freed[i], candidates, candidate);
    weights.col(freed[i]) = weights_towards(
        target == WeightTarget::kArea ? centroid : elite_points.col(candidate).eval());
  }
  subproblems.set_weights(std::move(weights));
  return freed;
}

}  // namespace pathfront::moead_aawa
