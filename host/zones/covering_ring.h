#pragma once

#include <functional>
#include <vector>

#include "kernels/model/polygon.h"

namespace pathfront {

/// A ring that covers another, and the area that it adds to it.
struct CoveringRing {
  Ring ring;
  double added_area = 0;
};

/// Simplifies a ring outwards only. What lies to the left of its edges is covered; that may be its
/// outside. Each step drops one corner, by filling a dent or by extending two edges until they
/// meet, whichever adds the least area. `may_cover` is asked about each triangle that would be
/// added. Returns the stages that have at most `most_corners`, the one with the fewest first.
std::vector<CoveringRing> covering_rings(const Ring& ring, int most_corners,
                                         const std::function<bool(const Ring&)>& may_cover);

/// Positive if the ring runs anticlockwise.
double signed_area(const Ring& ring);

}  // namespace pathfront
