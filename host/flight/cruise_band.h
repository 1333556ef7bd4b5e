#pragma once

#include <optional>

#include "host/scenario/vehicle.h"
#include "kernels/model/problem.h"

namespace pathfront {

/// The altitudes at which a route on wings may begin, end or stop: a little inside those that its
/// search allows. They come from samples of the map, so they propose, and the exact check decides.
class CruiseBand {
 public:
  CruiseBand(const Vehicle& vehicle, const Problem& problem);

  /// The limits that the search holds.
  const Limits& limits() const { return searched_.limits; }
  /// The steepest climb to count on, as a rise over a distance.
  double gradient() const { return gradient_; }

  /// Nothing off the map, over missing data, or where the limits leave no altitude.
  std::optional<Interval> at(Vec3 place) const;
  /// The same for a circle about a place, from the altitude of `centre` up to `top`.
  std::optional<Interval> on_circle(Vec3 centre, double top) const;

  /// The altitude for the end of a leg that keeps within the band, as near that of `to` as it can.
  std::optional<double> end_of_leg(Vec3 from, Vec3 to) const;

  /// Where to go from a place, and how high to be first.
  struct WayOut {
    Vec3 direction;  ///< A level unit vector.
    double altitude = 0;
  };
  /// The straight way, within 45 degrees of that to `target`, whose ground needs the least climb
  /// before setting out. The altitude is never below that of `from`.
  WayOut way_out(Vec3 from, Vec3 target) const;

 private:
  Problem searched_;
  double gradient_;
};

}  // namespace pathfront
