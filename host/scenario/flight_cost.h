#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/scenario/scenario.h"

// The time and energy of a whole flight. kernels/reference/travel_cost.h has those of its parts.

namespace pathfront {

/// The take-off, the stops and any last landing, which belong in `Problem::overhead`.
TravelCost overhead_of(const Flight& flight);

/// What a flight has taken on reaching a sample of its route, and on leaving it. These differ at
/// a stop, and at the goal if it lands.
struct Passage {
  TravelCost arrival;
  TravelCost departure;
};

/// One for each sample of a route, in the problems' frame, counted from the launch. The first
/// arrival is thus the take-off's cost, and the last departure the whole flight's.
std::vector<Passage> timetable(const Flight& flight, std::span<const Vec3> route);

/// Such as "7 min 05 s".
std::string duration_text(double seconds);
/// What is left in a battery, such as "41.0 Wh (53%)".
std::string charge_text(double used, double left);

}  // namespace pathfront
