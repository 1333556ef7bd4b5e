#pragma once

#include <Eigen/Core>
#include <array>

#include "algorithms/geometry/ground_track.h"
#include "kernels/model/problem.h"

namespace pathfront::guided {

/// Four positions over one place on the map.
struct Stack {
  static constexpr int kSize = 4;

  Vec3 operator[](int index) const { return {x, y, altitudes[index]}; }

  double x = 0;
  double y = 0;
  std::array<double, kSize> altitudes{};
};

/// The 16 legs from one stack to another. Each value has a row for each position of the first
/// stack, and a column for each of the second.
struct LegBundle {
  Eigen::Array44f length;
  Eigen::Array44f risk;  ///< The terrain risk, or 0 if it was not asked for.
  // As `MotionValidator` measures them: in metres, and 0 where the limits hold.
  Eigen::Array44f height_violation;  ///< Of the clearance, the greatest height and the ceiling.
  Eigen::Array44f shape_violation;   ///< Of the climb limit and the shortest leg.
};

/// Measures bundles of legs. They share a ground track, so the map is walked once for all 16, and
/// they take about as long as one leg takes `MotionValidator`. The arithmetic is in float, which
/// suits an optimiser; an engine decides whether a route is feasible.
class BundleEvaluator {
 public:
  /// A stack, made ready for all the bundles that begin or end there.
  struct End {
    Vec3 place;
    GridPoint on_grid;
    float datum;  ///< The altitudes below are above this, which keeps them small enough for floats.
    float lowest;
    float highest;
    Eigen::Array44f by_row;
    Eigen::Array44f by_column;
  };

  /// The problem must outlive it.
  BundleEvaluator(const Problem& problem, bool with_risk);

  /// The stack must be on the map.
  End end_at(const Stack& stack) const;
  LegBundle evaluate(const End& from, const End& to) const;

 private:
  struct Lines;

  void follow_ground(const End& from, const End& to, const Lines& lines, LegBundle& bundle) const;

  const Terrain& floor_;
  const Terrain* ground_;  ///< Null without a limit on the height above it.
  float risk_scale_;       ///< The clearance, or 0 for no risk.
  float least_height_;
  float most_height_;
  double ceiling_;
  float max_gradient_;
  float least_length_;
  float metres_a_radian_;
};

}  // namespace pathfront::guided
