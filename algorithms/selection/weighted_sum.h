#pragma once

#include <utility>
#include <vector>

#include "algorithms/algorithm.h"

namespace pathfront {

/// One cost for the single-objective algorithms: the weighted sum of the objectives, each in units
/// of its range in the first population. Less violation always wins.
class WeightedSum {
 public:
  /// `others`, and then the weights, for an entry of the table.
  static std::vector<Parameter> after(std::vector<Parameter> others);

  WeightedSum(const Settings& settings, const Population& first);

  double cost(const Population& population, Index member) const {
    return (population.objectives.col(member).cast<double>() * factors_).sum();
  }
  /// Violation and cost; less is better.
  std::pair<float, double> standing(const Population& population, Index member) const {
    return {population.violation[member], cost(population, member)};
  }

  Member best_of(const Population& population) const;
  /// A population of that member alone.
  Population winner(const Population& population) const;
  /// Replaces each of `holders` by the rival in the same place, if that is strictly better.
  void keep_better(Population& holders, const Population& rivals) const;

 private:
  Eigen::ArrayXd factors_;
};

}  // namespace pathfront
