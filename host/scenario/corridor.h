#pragma once

#include <optional>
#include <span>

#include "host/scenario/scenario.h"

// Of a huge map, a scenario holds only a corridor along its flights. These say when to read more.

namespace pathfront {

/// A wider corridor, if ground or zones close the present one and memory allows another.
std::optional<double> wider_corridor(const Scenario& scenario);

/// The scenario, loaded again if its corridor lacks any ground within `radius` metres of `places`.
/// Its problems' frame may then have another origin.
Scenario with_ground_at(Scenario scenario, std::span<const LatLon> places, double radius);

}  // namespace pathfront
