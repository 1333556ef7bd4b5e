#pragma once

#include <vector>

#include "host/io/entry.h"
#include "host/scenario/scenario.h"

// The keys `via`, `return` and `land` of a `[[flight]]` table. Each function throws `InputError`.

namespace pathfront {

/// The positions that a flight's table names, in the order flown.
std::vector<Entry> position_entries(const Entry& table);

/// Fills in the start, the stops and the goal, and whether the flight lands there. The problem gets
/// one fixed point for each stop, but its samples are not yet counted.
void read_itinerary(const Entry& table, Flight& flight, Scenario& scenario);

/// Numbers the samples of a flight with stops, and gives a straight pass to each stop at which the
/// vehicle can neither halt nor turn freely. With `by_length`, the segments get points to suit
/// their lengths; otherwise each gets as many as the problem has now.
void lay_out_stops(const Entry& table, bool by_length, Flight& flight, const Scenario& scenario);

}  // namespace pathfront
