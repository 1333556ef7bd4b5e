#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>

#include "host/report/downsample.h"
#include "host/scenario/scenario.h"

// The map and the lines on it, as assets/plan_model.js reads them. Positions are in the problems'
// frame.

namespace pathfront {

/// A square about one or more points, with room around them.
Box square_about(std::span<const Vec3> points);

/// The `ground` and the `obstacles` of one of the scenario's problems, within about `wanted`.
nlohmann::json map_data(const Scenario& scenario, const Problem& problem, const Box& wanted);

/// A route's `path`, and what lies `under` it. A station at NaN is a gap in the line.
nlohmann::json path_data(std::span<const Station> stations);
nlohmann::json ground_under(const Problem& problem, std::span<const Station> stations);

/// The bounds that are set, by their keys.
nlohmann::json limits_data(const Limits& limits);

}  // namespace pathfront
