#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/scenario/scenario.h"

namespace pathfront {

/// The `ground` and the `obstacles` within about `wanted`, as assets/plan_model.js reads them.
nlohmann::json map_data(const Scenario& scenario, const Box& wanted);

}  // namespace pathfront
