#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "kernels/engine.h"

// The range of each gene is part of the task: an algorithm that leaves it could fly where its
// rivals may not. Engines score any genes, so the range is checked here.

namespace pathfront {

/// How many genes of one candidate, in the problems' frame, lie outside their range by more than
/// rounding to float explains.
template <class Number>
int genes_out_of_bounds(const SearchSpace& space, std::span<const Number> genes) {
  int count = 0;
  for (Index g = 0; g < space.genes(); ++g) {
    const double low = space.lower[g];
    const double high = space.upper[g];
    const double rounding = 1e-6 * std::max(std::abs(low), std::abs(high));
    if (!(genes[g] >= low - rounding && genes[g] <= high + rounding)) ++count;
  }
  return count;
}

inline int genes_out_of_bounds(const SearchSpace& space, const Population& population, Index i) {
  return genes_out_of_bounds(space, std::span(&population.genes(0, i), space.genes()));
}

/// Marks the individuals with a gene out of bounds as unscored, so that none becomes a route. It
/// leaves a resident population as it is, since it cannot see the genes.
inline Population without_out_of_bounds(const SearchSpace& space, Population population) {
  for (Index i = 0; !population.resident() && i < population.size(); ++i) {
    if (genes_out_of_bounds(space, population, i) > 0) population.violation[i] = Engine::kUnscored;
  }
  return population;
}

}  // namespace pathfront
