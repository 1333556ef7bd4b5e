#pragma once

#include <algorithm>
#include <cmath>

#include "kernels/population.h"

namespace pathfront {

/// No weight is less, so that no objective is wholly ignored.
inline constexpr float kLeastWeight = 1e-6F;

/// Exactly `count` vectors spread over the unit simplex: the finest lattice of Das and Dennis that
/// fits; if that has no inner point, a second one at half the size; and for the rest, a sequence
/// of low discrepancy. Fewer than there are objectives lie on the first axes.
Columns even_directions(Index objectives, Index count);

/// The weights whose Tchebycheff optimum lies along each direction from the ideal point: the
/// WS-transformation of Qi et al. 2014.
Columns weights_towards(const Columns& directions);

/// One column for each weight vector: itself, then the nearest others, `size` in all.
using Neighbourhoods = Eigen::Array<Member, Eigen::Dynamic, Eigen::Dynamic>;
Neighbourhoods neighbourhoods_of(const Columns& weights, Index size);

// Both take a point that is measured from the ideal point, and give a value of at least 0.

inline float tchebycheff(const float* weight, const float* point, Index objectives) {
  float value = weight[0] * std::abs(point[0]);
  for (Index i = 1; i < objectives; ++i) value = std::max(value, weight[i] * std::abs(point[i]));
  return value;
}

/// The distance along the weight vector, plus five times the distance from it (Zhang and Li 2007).
float boundary_intersection(const float* weight, const float* point, Index objectives);

}  // namespace pathfront
