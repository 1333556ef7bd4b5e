#pragma once

#include <cmath>
#include <memory>

#include "kernels/model/terrain.h"
#include "kernels/model/vec3.h"

// What the time and the energy of a flight depend on. docs/vehicles.md has the model, and
// kernels/reference/travel_cost.h works it out.

namespace pathfront {

inline constexpr double kSecondsAnHour = 3600;

/// How fast a vehicle flies, and what that takes. The defaults are the built-in multicopter's.
struct Performance {
  /// A vehicle must be this much faster than the wind, as a fraction of its airspeed.
  static constexpr double kLeastHeadway = 0.01;

  double airspeed = 10;  ///< In m/s, as are the rates.
  double climb_rate = 2.5;
  double descent_rate = 1.5;
  bool hovers = true;     ///< Whether it takes off and lands vertically.
  bool on_wings = false;  ///< Whether it cruises as a plane, and so never slows down on a leg.

  double mass = 0;          ///< In kg.
  double cruise_power = 0;  ///< In W; 0 if the power is not known.
  double hover_power = 0;
  double efficiency = 0.5;  ///< The fraction of a climb's extra energy that becomes height.
  double battery = 0;       ///< In Wh; 0 if it is not known.
  double reserve = 0.2;     ///< The fraction of the battery that a mission must leave.

  bool knows_power() const { return cruise_power > 0; }
  /// The power while it waits in the air, or is held back by its climb or descent rate.
  double slow_power() const { return on_wings ? cruise_power : hover_power; }
  /// The extra Wh that a climb takes. A descent gives none back.
  double energy_to_rise(double metres) const {
    constexpr double kGravity = 9.80665;
    return knows_power() ? mass * kGravity * metres / efficiency / kSecondsAnHour : 0;
  }
  double usable_energy() const { return battery * (1 - reserve); }
  /// In any weaker wind it makes headway in every direction, and can hold its place.
  double wind_limit() const { return airspeed * (1 - kLeastHeadway); }
};

/// The air's velocity over the ground in m/s, towards true east and true north. It is steady, and
/// the same at every height.
struct Wind {
  double east = 0;
  double north = 0;
  /// If set, these replace the two numbers. They are on the terrain's grid, and bilinear like it.
  std::shared_ptr<const Terrain> east_raster;
  std::shared_ptr<const Terrain> north_raster;
  /// The speed at each node of those. Between nodes it is never less than the true speed.
  std::shared_ptr<const Terrain> speed_raster;

  bool uniform() const { return speed_raster == nullptr; }
  double strongest() const { return uniform() ? std::hypot(east, north) : speed_raster->highest(); }
};

/// The metres to true east and true north that one metre along each axis of a map spans.
struct GroundAxes {
  Vec3 x{1, 0, 0};
  Vec3 y{0, 1, 0};

  /// A step on the map, as east, north and up.
  Vec3 on_ground(Vec3 step) const { return step.x * x + step.y * y + Vec3{0, 0, step.z}; }
};

struct TravelCost {
  double time = 0;    ///< In seconds.
  double energy = 0;  ///< In Wh; 0 if the power is not known.

  TravelCost& operator+=(const TravelCost& other) {
    time += other.time;
    energy += other.energy;
    return *this;
  }
  friend TravelCost operator+(TravelCost a, const TravelCost& b) { return a += b; }
};

}  // namespace pathfront
