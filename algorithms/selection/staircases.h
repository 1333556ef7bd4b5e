#pragma once

#include <vector>

#include "algorithms/selection/distinct_points.h"

namespace pathfront {

/// Non-dominated sorting for one to three objectives, in one sweep through the points in
/// lexicographic order. Each front keeps only its outline: the staircase of its points that are
/// non-dominated in the objectives after the first. A point joins the first front whose outline
/// does not dominate it. Reuses its memory.
class Staircases {
 public:
  /// Gives each point its front, in O(n log n) for two objectives and O(n log^2 n) for three.
  /// Returns false, with `ranks` undefined, for more objectives or if an outline grows so long that
  /// inserting into it would break that bound.
  bool rank(const Columns& objectives, const DistinctPoints& points, std::vector<Member>& ranks);

 private:
  static constexpr Index kTogether = 8;

  struct Step {
    float second;
    float last;
  };

  void rank_in_plane(std::vector<Member>& ranks);
  bool rank_in_space(std::vector<Member>& ranks);

  std::vector<float> seconds_;  ///< Each point's second objective, if there are three.
  std::vector<float> lasts_;
  std::vector<float> tails_;                 ///< In the plane, an outline is a single value.
  std::vector<std::vector<Step>> outlines_;  ///< `second` rises along each, and `last` falls.
};

}  // namespace pathfront
