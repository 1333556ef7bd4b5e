#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "algorithms/selection/neighbours.h"
#include "kernels/population.h"
#include "kernels/random.h"
#include "kernels/state_visitor.h"

// Directions in objective space: the weight vectors of MOEA/D and the reference lines of NSGA-III.

namespace pathfront {

/// The least weight, so that no objective is wholly ignored.
inline constexpr float kLeastWeight = 1e-6F;

/// Exactly `count` vectors spread over the unit simplex. First comes the finest lattice of Das and
/// Dennis that fits. If it has no inner point, a second lattice of half the size follows. A
/// low-discrepancy sequence gives the rest. With fewer vectors than objectives, they lie on the
/// first axes.
Columns even_directions(Index objectives, Index count);

/// The weights whose Tchebycheff optimum lies along each direction from the ideal point: the
/// WS-transformation of Qi et al. 2014.
Columns weights_towards(const Columns& directions);

/// For each weight vector, the `size` nearest ones, itself among them.
class Neighbourhoods {
 public:
  Neighbourhoods(const Columns& weights, Index size);

  Index size() const { return size_; }
  std::span<const Member> of(Index vector) const {
    return std::span(members_).subspan(starts_[vector], size_);
  }

  void visit(StateVisitor& visitor) { visitor(members_, starts_); }

 private:
  void find_on_a_line(const Columns& weights);

  Index size_;
  std::vector<Member> members_;
  std::vector<Index> starts_;  ///< Where each neighbourhood begins in `members_`. They may overlap.
};

// Two scalarising functions. Both take a point relative to the ideal point, and are at least 0.

inline float tchebycheff(const float* weight, const float* point, Index objectives) {
  float value = weight[0] * std::abs(point[0]);
  for (Index i = 1; i < objectives; ++i) value = std::max(value, weight[i] * std::abs(point[i]));
  return value;
}

/// Penalty-based boundary intersection (Zhang and Li 2007): the distance along the weight vector,
/// plus five times the distance from it.
float boundary_intersection(const float* weight, const float* point, Index objectives);

/// A point's nearest reference line, and its position relative to that line.
struct Association {
  Member line = 0;
  float along = 0;   ///< The length of its projection on the line.
  float across = 0;  ///< Its distance from the line.
};

/// Rays from the origin, spread evenly over the positive orthant.
class ReferenceLines {
 public:
  ReferenceLines(Index objectives, Index count);

  Index size() const { return units_.cols(); }
  /// One column a line, of length 1.
  const Columns& units() const { return units_; }
  /// The line at the least angle to each point. Exact, in about O(log lines) for each.
  std::vector<Association> associate(const Columns& points) const;

 private:
  Columns units_;
  Neighbours nearest_;
};

/// The niching of NSGA-III. Takes `count` of `candidates`, each time for the line with the lowest
/// niche count that still has a candidate; ties are broken at random. A line takes its candidates
/// in their order. `niche_counts` has the members that each line starts with. O(n log n).
std::vector<Member> fill_niches(std::span<const Member> candidates,
                                std::span<const Association> associations,
                                std::vector<Member> niche_counts, Index count, Random& random);

}  // namespace pathfront
