#pragma once

#include "kernels/model/problem.h"

// The time and energy of each part of a flight, for a problem's vehicle in its wind. Positions are
// in the problem's frame. docs/vehicles.md has the formulas.

namespace pathfront::reference {

/// What a straight leg takes. In a wind beyond `Performance::wind_limit` it is large, but finite.
TravelCost leg_cost(const Problem& problem, Vec3 from, Vec3 to);
/// The seconds that its ground distance alone takes.
double cruising_time(const Problem& problem, Vec3 from, Vec3 to);
/// A change of altitude by `rise`, over a ground distance that takes `cruising` seconds.
TravelCost leg_cost(const Performance& vehicle, double cruising, double rise);

/// The vehicle when it is flown at another airspeed. Above its own, the power grows with the cube
/// of the speed. Below, it runs linearly to `slow_power`.
Performance at_airspeed(Performance vehicle, double airspeed);
/// A VTOL on its rotors alone: at its hover power, and no faster than the built-in multicopter.
Performance without_wings(Performance vehicle);

/// From the ground to a point in the air, and back down.
TravelCost take_off_cost(const Problem& problem, Vec3 to);
TravelCost landing_cost(const Problem& problem, Vec3 from);
/// Waiting in the air.
TravelCost hold_cost(const Performance& performance, double seconds);

/// The strongest wind along a leg, in m/s. Where the wind is not known, it is at least the limit.
double strongest_wind(const Problem& problem, Vec3 from, Vec3 to);

}  // namespace pathfront::reference
