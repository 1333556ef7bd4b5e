#include "host/zones/area.h"

#include <cmath>

namespace pathfront {
namespace {

/// Along a great circle; the bearing and the arc are in radians.
LatLon place_towards(LatLon from, double bearing, double arc) {
  const double latitude = radians(from.latitude);
  const double sine =
      std::sin(latitude) * std::cos(arc) + std::cos(latitude) * std::sin(arc) * std::cos(bearing);
  const double turn = std::atan2(std::sin(bearing) * std::sin(arc) * std::cos(latitude),
                                 std::cos(arc) - std::sin(latitude) * sine);
  return {degrees(std::asin(sine)), from.longitude + degrees(turn)};
}

}  // namespace

Outline circle_outline(LatLon centre, double radius, bool inside) {
  constexpr int kCorners = 72;
  constexpr double kStep = radians(360) / kCorners;
  // A whole step, not a half, also covers the bend of an edge that is straight in degrees.
  const double reach = inside ? radius : radius / std::cos(kStep);
  Outline outline;
  for (int corner = 0; corner < kCorners; ++corner) {
    constexpr double kMeanRadius = 6'371'000;
    double arc = reach / kMeanRadius;
    arc *= reach / distance_between(centre, place_towards(centre, corner * kStep, arc));
    outline.push_back(place_towards(centre, corner * kStep, arc));
  }
  return outline;
}

}  // namespace pathfront
