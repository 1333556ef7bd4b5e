#pragma once

#include <optional>
#include <span>

#include "host/fleet/track.h"
#include "host/scenario/scenario.h"

// When each flight of a fleet is where, and how long it must wait on the ground. Time is counted
// from the fleet's start, the moment at which all its missions are started.

namespace pathfront {

/// Whether flights are timed as their vehicle flies them: with climb rates, wind, take-offs, holds
/// and landings. The papers' models instead fly from the start to the goal at a constant speed.
bool is_timed_as_flown(const Scenario& scenario);

/// The track of a flight (from 0) that is launched at time 0. `path` is one of its routes in the
/// problems' frame, whole or simplified.
Track flight_track(const Scenario& scenario, int flight, std::span<const Vec3> path);

/// The scenario's separation, which it must have. Where flights circle, it is wider by their
/// circles, since a track has only the centres.
Separation separation_of_tracks(const Scenario& scenario);

/// Whether two flights take off or land within `metres` of each other, over the ground.
bool share_a_pad(const Flight& first, const Flight& second, double metres);

/// How far a mission may stray from its planned track, in space and in time, is its *leeway*. Two
/// flights keep their separation if their tracks keep this wider one.
inline Separation with_leeway(const Separation& separation, const Separation& leeway) {
  return {separation.metres + 2 * leeway.metres, separation.seconds + 2 * leeway.seconds};
}

/// What launch delays leave room for: enough to thin a route and to round its holds.
inline constexpr Separation kUsualLeeway{2.25, 2.25};

/// The least whole seconds by which `own` must be delayed to be clear of the `others`, with the
/// usual leeway. With `at_goals` there may be none, since those wait at their goals for ever.
std::optional<double> least_launch_delay(const Track& own, std::span<const Track* const> others,
                                         const Separation& separation, bool at_goals);

/// The largest leeway, from a fixed series, that a flight has against every other; nothing if it is
/// in conflict. If each flight keeps within its own, all keep their separation, whatever the others
/// have made of theirs.
std::optional<Separation> leeway_of(std::span<const Track> tracks, int flight,
                                    const Separation& separation);

}  // namespace pathfront
