#pragma once

#include <string>
#include <vector>

#include "host/missions/flown_ground.h"

namespace pathfront {

/// A zone of either kind as a ring on the ground, in the problems' frame.
struct NearZone {
  std::string name;
  double distance = 0;   ///< From the mission, over the ground.
  Ring ring;             ///< The forbidden side is to the left of its edges.
  bool keep_in = false;  ///< Whether the mission is inside the ring.
};

/// The zones within `reach` metres of a mission, and any that surround it, the nearest first.
std::vector<NearZone> zones_near(const FlownGround& flown, const Problem& problem, double reach);

}  // namespace pathfront
