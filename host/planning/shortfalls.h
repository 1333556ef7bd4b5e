#pragma once

#include <optional>
#include <span>
#include <string>

#include "host/scenario/scenario.h"

// Why a vehicle cannot make a flight, with the number that it would need.

namespace pathfront {

/// If the wind is too strong at the start, the goal or a stop.
std::optional<std::string> wind_at_stops(const Scenario& scenario, int flight);

/// If some candidates, whose genes follow one another, fail only for the wind or the battery.
std::optional<std::string> shortfall_of_vehicle(const Problem& problem,
                                                std::span<const double> genes);

}  // namespace pathfront
