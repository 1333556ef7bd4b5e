#pragma once

#include <vector>

#include "algorithms/selection/distinct_points.h"

namespace pathfront {

/// Ranks points of one to three objectives in one sweep of their lexicographic order. Each front
/// keeps only its outline in the later objectives, and a point joins the first front whose outline
/// does not cover it. Reuses its memory.
class Staircases {
 public:
  /// Gives each point its front, in O(n log n) for two objectives and O(n log^2 n) for three.
  /// Returns false, with `ranks` undefined, for more objectives or if an outline grows so long that
  /// inserting into it would break that bound.
  bool rank(const Columns& objectives, const DistinctPoints& points, std::vector<Member>& ranks);

 private:
  struct Step {
    float second;
    float last;
  };

  void rank_in_plane(std::vector<Member>& ranks);
  bool rank_in_space(std::vector<Member>& ranks);

  std::vector<Step> points_;
  std::vector<float> tails_;                 ///< In the plane, an outline is a single value.
  std::vector<std::vector<Step>> outlines_;  ///< `second` rises along each, and `last` falls.
};

}  // namespace pathfront
