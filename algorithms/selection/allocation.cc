#include "algorithms/selection/allocation.h"

#include <algorithm>
#include <functional>

#include "algorithms/selection/mating.h"

namespace pathfront {

ResourceAllocation::ResourceAllocation(const Decomposition& subproblems, Index count, Random random)
    : earlier_objectives_(subproblems.population().objectives),
      utility_(earlier_objectives_.cols(), 1),
      chosen_(count) {
  choose(subproblems.weights(), random);
}

void ResourceAllocation::reallocate(const Decomposition& subproblems, Random& random) {
  constexpr double kUsefulGain = 0.001;
  constexpr double kDecay = 0.95;
  const Eigen::ArrayXf before = subproblems.values(earlier_objectives_);
  earlier_objectives_ = subproblems.population().objectives;
  const Eigen::ArrayXf now = subproblems.values(earlier_objectives_);
  for (Index i = 0; i < now.size(); ++i) {
    // A value can rise, as when a member becomes feasible. That must not turn a utility negative.
    const double gain = now[i] < before[i] ? 1 - double{now[i]} / before[i] : 0;
    utility_[i] =
        gain > kUsefulGain ? 1 : (kDecay + (1 - kDecay) * gain / kUsefulGain) * utility_[i];
  }
  choose(subproblems.weights(), random);
}

void ResourceAllocation::renew(const Decomposition& subproblems, Member subproblem) {
  earlier_objectives_.col(subproblem) = subproblems.population().objectives.col(subproblem);
  utility_[subproblem] = 1;
}

void ResourceAllocation::choose(const Columns& weights, Random& random) {
  std::vector<double> fitness(utility_.size());
  std::ranges::transform(utility_, fitness.begin(), std::negate());
  for (Index i = 0; i < std::ssize(chosen_); ++i) {
    if (i < weights.rows()) {
      weights.row(i).maxCoeff(&chosen_[i]);
    } else {
      chosen_[i] = tournament(fitness, random);
    }
  }
  std::ranges::sort(chosen_);  // Neighbouring subproblems then find their pools in the cache.
}

}  // namespace pathfront
