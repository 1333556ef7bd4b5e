#pragma once

#include <optional>

#include "host/verification/leg_heights.h"

namespace pathfront {

/// The metres by which `margin_fault` may understate a clearance. It never overstates one.
inline constexpr double kMarginTolerance = 1e-4;

struct MarginFault {
  AlongLeg lowest;
  bool no_data = false;
};

/// The least height of a leg above any ground within `margin` to any side of it, if that is no more
/// than `clearance`; or a place where missing data lies that near. The cost is that of the nodes
/// within the margin, and some dozens of `leg_heights` for a leg that comes close to failing.
std::optional<MarginFault> margin_fault(const Terrain& terrain, double margin, double clearance,
                                        Vec3 from, Vec3 to);

}  // namespace pathfront
