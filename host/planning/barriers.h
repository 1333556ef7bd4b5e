#pragma once

#include <optional>
#include <string>

#include "kernels/model/problem.h"

namespace pathfront {

/// Why no route can exist, in an operator's terms, if that can be proved: every way crosses ground
/// that is too high for the ceiling, missing data or a no-fly area. Nothing says only that there is
/// no such proof, as for a problem whose limits hold at samples alone. At worst it visits each
/// cell.
std::optional<std::string> proof_of_no_route(const Problem& problem);

}  // namespace pathfront
