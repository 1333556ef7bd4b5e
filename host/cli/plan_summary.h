#pragma once

#include "host/planning/plan.h"

namespace pathfront::cli {

/// Prints how a plan was made, a table of its notable routes, and how many hold along every leg.
void print_summary(const Plan& plan);

}  // namespace pathfront::cli
