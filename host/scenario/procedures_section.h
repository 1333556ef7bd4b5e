#pragma once

#include <span>

#include "host/io/entry.h"
#include "host/scenario/scenario.h"
#include "host/scenario/straight_pass.h"

// Take-offs, landings and holds on wings, as a `[[flight]]` table asks for them. Where there is no
// room, each function throws an `InputError` that says what is in the way.

namespace pathfront {

/// Gives a flight with wings its climb-out, its approach and its circles at stops, and moves its
/// ends and its stops to where those begin. `stops` are the keys that gave the stops.
void fit_flight_to_wings(const Entry& table, std::span<const Entry> stops, Flight& flight,
                         Scenario& scenario);

/// Gives a stop at which a VTOL lands its steps, and returns the level line of its two transitions.
StraightPass fit_vtol_landing(const Entry& entry, Stop& stop, Vec3 previous, Vec3 next,
                              const Problem& problem, const Scenario& scenario);

}  // namespace pathfront
