#pragma once

#include <cmath>
#include <vector>

#include "host/missions/mission_file.h"
#include "host/scenario/scenario.h"

namespace pathfront {

/// Everywhere that a mission may be flown, seen from above: its legs, turns and circles.
class FlownGround {
 public:
  FlownGround(const MissionFile& mission, const Scenario& scenario);

  /// The distance over the ground, whatever the heights: 0 or less where they meet, and infinite
  /// beyond `reach`.
  double distance_to(const std::vector<Ring>& footprint, double reach) const;
  double distance_to(Zone zone, double reach) const;

  /// Some point that is flown over.
  Vec3 any_point() const { return strips_.empty() ? Vec3{} : strips_.front().from; }
  double highest_altitude() const { return highest_; }

 private:
  struct Strip {
    Vec3 from;
    Vec3 to;
    double half_width = 0;
  };

  void add(const std::vector<Vec3>& line, double half_width);
  template <class Approach>
  double least_distance(double reach, const Approach& approach) const;

  std::vector<Strip> strips_;
  double highest_ = -HUGE_VAL;
};

}  // namespace pathfront
