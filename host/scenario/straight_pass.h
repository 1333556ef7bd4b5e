#pragma once

#include <optional>

#include "algorithms/geometry/motion_validator.h"

namespace pathfront {

/// A straight line with a stop in its middle. A vehicle that cannot turn on the spot turns before
/// the `entry` and after the `exit`, and so flies right over the stop.
struct StraightPass {
  Vec3 entry;
  Vec3 exit;
};

/// The pass through `stop` with the shortest turns from `previous` and on to `next`, among those
/// whose turns the ground and the zones leave room for, if any does. Nothing if every straight line
/// through the stop breaks a limit.
std::optional<StraightPass> choose_straight_pass(const MotionValidator& validator,
                                                 double turn_radius, Vec3 previous, Vec3 stop,
                                                 Vec3 next);

}  // namespace pathfront
