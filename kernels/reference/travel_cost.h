#pragma once

#include "kernels/model/problem.h"

// The time and energy of each part of a flight, for a problem's vehicle in its wind. Positions are
// in the problem's frame. docs/vehicles.md has the formulas.

namespace pathfront::reference {

/// What a straight leg takes. In a wind beyond `Performance::wind_limit` it is large, but finite.
TravelCost leg_cost(const Problem& problem, Vec3 from, Vec3 to);
/// The same for a vehicle that keeps to a speed over the ground, as a multicopter's autopilot does,
/// and flies slower only where the wind leaves it no choice.
TravelCost leg_cost_at(const Problem& problem, double ground_speed, Vec3 from, Vec3 to);

/// From the ground to a point in the air, and back down.
TravelCost take_off_cost(const Problem& problem, Vec3 to);
TravelCost landing_cost(const Problem& problem, Vec3 from);
/// Waiting in the air.
TravelCost hold_cost(const Performance& performance, double seconds);

/// The strongest wind along a leg, in m/s. Where the wind is not known, it is at least the limit.
double strongest_wind(const Problem& problem, Vec3 from, Vec3 to);

}  // namespace pathfront::reference
