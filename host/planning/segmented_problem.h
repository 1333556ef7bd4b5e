#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/scenario/segments.h"
#include "kernels/population.h"

namespace pathfront {

/// Splits a problem with fixed points into segments to search, and joins what the searches find.
///
/// A constraint bounds the whole path, and means nothing for a part of it. So the segments have
/// none. Each sum with a `max` is one more objective for them, and the bound applies when their
/// fronts are added up. Callbacks see only whole paths.
class SegmentedProblem {
 public:
  /// The scenario must outlive it. `whole` is one of its problems, perhaps with more zones.
  SegmentedProblem(const Scenario& scenario, Problem whole);

  const std::vector<Segment>& segments() const { return segments_; }
  /// Whether every objective and every bound is a sum over the segments, and no bound is a `min`.
  /// If not, the best segments need not make the best whole.
  bool separable() const { return separable_; }

  /// One segment's genes of each whole candidate.
  std::vector<double> genes_of(const Segment& segment, std::span<const double> candidates) const;

  /// At most `count` whole paths, scored in double, from the best of each segment's population. A
  /// segment with no feasible path gives its least infeasible one. Empty if any population is.
  Population join(std::span<const Population> found, int count) const;

  /// Makes the genes of the fixed points, which engines ignore, say where those points are.
  void write_fixed_points(Columns& genes) const;

 private:
  /// The paths of one segment that a whole may be made of.
  Population options_for(const Segment& segment, Population found, int count) const;
  Columns joined_genes(std::span<const Population> options,
                       std::span<const std::vector<Member>> choices) const;
  /// For each of the segments' objectives, the most that they may add up to.
  Eigen::ArrayXf bounds_on_sums(std::span<const Population> options) const;

  const Scenario& scenario_;
  Problem whole_;
  Problem summed_;            ///< The whole, with the segments' objectives and no constraints.
  std::vector<double> most_;  ///< The bound on each of those; infinite for none.
  bool separable_ = true;
  std::vector<Segment> segments_;
};

/// For a message about a flight with no feasible route: names the first segment that even the least
/// infeasible candidate fails on, as `describe_segment` does. Empty if it fails only as a whole.
std::string failing_segment(const Flight& flight, const Population& population);

}  // namespace pathfront
