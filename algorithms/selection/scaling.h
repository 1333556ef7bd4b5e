#pragma once

#include "kernels/population.h"

namespace pathfront {

/// Each objective mapped from its range onto 0 to 1; one without a range becomes 0.
Columns scaled_to_ranges(const Columns& objectives);

}  // namespace pathfront
