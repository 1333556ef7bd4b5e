#pragma once

#include <span>

#include "kernels/model/problem.h"
#include "kernels/reference/geometry.h"

namespace pathfront::reference {

/// A path as the terms and limits read it.
struct Path {
  const Problem& problem;
  std::span<const Vec3> points;  ///< The start, the free points and the goal.
  std::span<const Vec3> samples;
  std::span<const double> heights;  ///< Of the samples, above ground.
  std::span<const LegClearance>
      clearances;      ///< Of the legs over the floor, if a limit or a term asks.
  bool whole = false;  ///< Whether it is a path of the problem, and not just a leg or a corner.

  int legs() const { return static_cast<int>(samples.size()) - 1; }
  int corners() const { return legs() - 1; }
  Vec3 leg(int index) const { return samples[index + 1] - samples[index]; }
  std::span<const Vec3> free_points() const { return points.subspan(1, points.size() - 2); }
};

/// Counts one limit's checks and failures. `depth` sums by how much they fail, in radians or in
/// units of `Problem::depth_unit()`.
struct Tally {
  int checks = 0;
  int failures = 0;
  double depth = 0;

  void add(bool failed, double by) {
    ++checks;
    if (failed) {
      ++failures;
      depth += by;
    }
  }
};

double term_value(const Path& path, Term term);
double weighted_sum(const Path& path, std::span<const WeightedTerm> terms);
Tally check_limit(const Path& path, Limit limit);
/// How far a value is beyond the bounds, in `Constraint::excess_unit()`; 0 within them.
double constraint_violation(const Problem& problem, const Constraint& constraint, double value);

}  // namespace pathfront::reference
