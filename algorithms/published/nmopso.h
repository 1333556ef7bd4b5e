#pragma once

#include <cmath>
#include <vector>

#include "algorithms/algorithm.h"
#include "algorithms/selection/hypergrid.h"
#include "kernels/model/problem.h"

// The equations of NMOPSO's comparisons, leader selection and mutation (Duong, Bui and Phung).

namespace pathfront::nmopso {

/// The dominance by which the authors' program keeps personal bests and mutants. In their model a
/// broken limit makes one objective infinite, and such a position dominates none. It is dominated
/// only by a feasible one that is no worse in the other objectives, so a particle can cross an
/// obstacle to a better route behind it.
class InfiniteCostDominance {
 public:
  /// Without a path problem, no objective counts as infinite.
  explicit InfiniteCostDominance(const Problem* problem);

  bool operator()(const Population& first, Index i, const Population& second, Index j) const;

 private:
  struct InfiniteCost {
    Index objective;
    Index limit;  ///< The row of the violation that makes it infinite.
  };

  std::vector<InfiniteCost> infinite_costs_;
};

/// The paper's t / T once a share of the budget is spent. It lags behind the share, because early
/// iterations also score more mutants.
double fraction_of_iterations(double budget_share, double mutation_decay);

/// The weight of each limit's violation. That of the zones is a sum over them, which by default
/// becomes a mean, so that every limit counts by the fraction of its checks that fail.
Eigen::ArrayXf limit_weights(const Engine& engine, const Settings& settings);

/// Eq. 16: the weight of each cell, exp(-pressure * count), divided by the greatest weight.
inline Eigen::ArrayXf crowd_measures(const Hypergrid& grid, double pressure) {
  const Eigen::ArrayXf excess = (grid.counts() - grid.counts().minCoeff()).cast<float>();
  return (static_cast<float>(-pressure) * excess).exp();
}

/// Eq. 26: the fewer cells the repository occupies, the longer the steps.
inline float mutation_gain(double coefficient, Index occupied_cells) {
  return static_cast<float>(std::tanh(coefficient / static_cast<double>(occupied_cells)));
}

}  // namespace pathfront::nmopso
