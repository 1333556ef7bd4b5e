#pragma once

#include <vector>

#include "host/missions/mission_tracks.h"

namespace pathfront {

/// Cuts the climb from the ground off the front of `points` and returns it; both keep the point
/// where they meet. Reversed, a landing is the same.
///
/// The climb lasts until the clearance first holds, provided that it stays above a slope of 1 in
/// 10 from the pad (1 in 20 for a fixed wing) and gets there by the time that slope does. Failing
/// that it is only the first metre over the ground, so a long low leg is judged like any other.
std::vector<TrackPoint> cut_take_off(const Problem& problem, bool fixed_wing,
                                     std::vector<TrackPoint>& points);

}  // namespace pathfront
