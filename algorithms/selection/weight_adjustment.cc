#include "algorithms/selection/weight_adjustment.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "algorithms/selection/pool.h"
#include "algorithms/selection/scaling.h"
#include "algorithms/selection/sorting.h"
#include "algorithms/selection/sparsity.h"
#include "algorithms/selection/tchebycheff_search.h"

namespace pathfront {
namespace {

/// Lines 1 to 5. Only a non-dominated individual can be the best for a weight vector.
void give_each_its_best(Decomposition& subproblems, const Population& front) {
  const std::vector<Member> best =
      best_for_weights(subproblems.scaled(front.objectives), subproblems.weights());
  const Eigen::ArrayXf offered = subproblems.values(front.objectives(Eigen::all, best));
  const Eigen::ArrayXf held = subproblems.values(subproblems.population().objectives);
  for (Index i = 0; i < held.size(); ++i) {
    if (offered[i] < held[i] || !subproblems.population().feasible(i))
      subproblems.assign(i, front, best[i]);
  }
}

}  // namespace

void EliteSet::add(const Population& children) {
  constexpr Index kWaitingPerElite = 4;
  if (is_prompt_) return merge_in(children);
  waiting_.resize_like(children, kWaitingPerElite * capacity_);
  for (Index child = 0; child < children.size(); ++child) {
    if (!children.feasible(child)) continue;
    waiting_.assign(waiting_count_++, children, child);
    if (waiting_count_ < waiting_.size()) continue;
    merge_in(waiting_);
    waiting_count_ = 0;
  }
}

const Population& EliteSet::members() {
  if (waiting_count_ > 0) {
    waiting_.resize_like(waiting_, std::exchange(waiting_count_, 0));
    merge_in(waiting_);
  }
  return archive_.members();
}

void EliteSet::merge_in(const Population& candidates) {
  archive_.add(candidates, [](const Columns& objectives, Index keep) {
    return thin_by_vicinity(scaled_to_ranges(objectives), keep);
  });
}

std::vector<Member> adjust_weights(Decomposition& subproblems, const Population& elites,
                                   Index count, Aim aim) {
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
  const std::vector<Member> kept = thin_by_vicinity(members, population.size() - count);
  std::vector<Member> freed;
  std::ranges::set_difference(all_members(population.size()), kept, std::back_inserter(freed));

  const Columns places = subproblems.scaled(candidates.objectives);  // Lines 11 to 15.
  const std::vector<Newcomer> newcomers =
      sparsest_newcomers(members(Eigen::all, kept), places, count);
  Columns weights = subproblems.weights();
  for (Index i = 0; i < count; ++i) {
    const auto& [candidate, centroid] = newcomers[i];
    subproblems.assign(freed[i], candidates, candidate);
    weights.col(freed[i]) =
        weights_towards(aim == Aim::kAtArea ? centroid : places.col(candidate).eval());
  }
  subproblems.set_weights(std::move(weights));
  return freed;
}

}  // namespace pathfront
