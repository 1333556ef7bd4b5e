#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "host/flight/cruise_band.h"
#include "host/scenario/scenario.h"

// The shapes that a climb-out or an approach may have. Both are laid out from the pad outwards: a
// straight part on the heading, perhaps more straight legs, and then either turns until the route
// can go on towards its target, or a circle.

namespace pathfront {

/// A place on the ground, and what a plane or a VTOL is to do there.
struct Site {
  enum class Use : std::uint8_t {
    kTakeOff,
    kLanding,
    kStop,  ///< A VTOL lands and takes off again, on one straight and level line.
  };

  Use use = Use::kTakeOff;
  Vec3 pad;
  double least_altitude = 0;  ///< At which the route should begin or end, if the limits allow.
  std::vector<Vec3> targets;  ///< Where the route goes next or comes from; at a stop, both in turn.
  double hold = 0;            ///< Seconds on the ground, at a stop.
};

struct Pattern {
  std::vector<Vec3> points;          ///< In the air, from the pad outwards.
  std::optional<double> circle_top;  ///< If it circles at the last point, up to this altitude.
  Vec3 onward;                       ///< A point beyond its end, to show that a route can go on.
  double cost = 0;                   ///< About the metres of flight to the targets.

  /// Where the route begins or ends.
  Vec3 end() const;
};

class PatternMaker {
 public:
  /// `site` must outlive the maker.
  PatternMaker(const Vehicle& vehicle, const Problem& problem, const Site& site);

  /// The angle of a plane's climb or of its steepest glide, in degrees.
  double slope() const { return slope_; }
  /// The straight part along a level unit vector: a plane's climb or glide between the ground and
  /// the band, or a VTOL's transition. If it never reaches the band, it ends where that is clear.
  Pattern straight_part(Vec3 outward, double slope) const;
  /// Every pattern that begins with this straight part and keeps within the band.
  std::vector<Pattern> continuations(Pattern straight) const;
  /// In the order flown. With `onward`, they include that point.
  std::vector<FlightStep> steps_of(const Pattern& pattern, bool onward) const;

 private:
  Pattern transition(Vec3 outward) const;
  Vec3 across_the_pad(Vec3 point) const;
  bool finish_stop(Pattern& pattern) const;
  Vec3 direction_at_end(const Pattern& pattern) const;
  double turn_to_target(const Pattern& pattern) const;
  double wanted_altitude(Vec3 at) const;
  bool add_leg(Pattern& pattern, double turn) const;
  bool add_turns(Pattern& pattern, double side) const;
  bool add_circle(Pattern& pattern) const;
  double cost_from(Vec3 end, std::optional<Vec3> direction, Vec3 target) const;
  bool finish(Pattern& pattern) const;

  const Site& site_;
  CruiseBand band_;
  bool hovers_;
  double transition_length_;
  double leg_length_;
  double slope_;
};

/// A change of altitude that is worth circling for, in metres.
inline constexpr double kLeastCircledChange = 30;

}  // namespace pathfront
