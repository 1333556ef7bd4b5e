#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/flight/flight_model.h"
#include "host/scenario/scenario.h"
#include "host/verification/verification.h"

// The whole mission of a plane or a VTOL, as one list of steps: its climb-out, a searched route
// with what is done at the stops, and its approach.

namespace pathfront {

/// Whether the flight has any step that is not a point of its routes.
bool has_fixed_steps(const Flight& flight);

/// Whether a point of a route is this stop, whose genes may have been rounded to float.
inline bool is_at(const Stop& stop, Vec3 point) { return norm(point - stop.at) < 0.25; }

/// The steps of a flight along `path`, which is one of its routes, whole or simplified. If there
/// are fixed steps, legs are divided as by `with_short_legs`.
std::vector<FlightStep> mission_steps(const Flight& flight, std::span<const Vec3> path);

/// `steps` with waypoints added, so that no leg is too long for older releases of PX4.
std::vector<FlightStep> with_short_legs(std::span<const FlightStep> steps);

/// The whole mission along `path` as one line, for drawing. A circle becomes a spiral.
std::vector<Vec3> line_along(std::span<const Vec3> path, const Flight& flight,
                             const Vehicle& vehicle);

/// The radius that a mission states for its circles, in metres.
double circle_radius(const Limits& limits);

/// The tracks that `model` flies for the steps, from one landing to the next. A point's `item` is
/// the index of its step.
std::vector<MissionTrack> tracks_of(std::span<const FlightStep> steps, const FlightModel& model,
                                    const Limits& limits);

/// Checks steps in every way that the scenario's vehicle may fly them.
Verdict verify_steps(const Scenario& scenario, const Problem& problem,
                     std::span<const FlightStep> steps);

/// Checks the whole mission along a planned path, with the turns and ramps of a plane or a VTOL. A
/// multicopter can be made to keep to the legs, so for it this finds nothing.
Verdict verify_as_flown(const Scenario& scenario, const Flight& flight, std::span<const Vec3> path);

}  // namespace pathfront
