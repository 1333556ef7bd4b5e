#pragma once

#include <cstdint>
#include <vector>

#include "host/fleet/conflict_table.h"

namespace pathfront {

struct FleetChoice {
  std::vector<int> routes;  ///< An option of each flight; empty if no choice was found.
  bool exact = true;  ///< Whether no cheaper choice exists, or if none was found, none at all.
};

/// One option of each flight, no two in conflict, at the least total cost.
///
/// Flights are taken in groups, at first one each, which merge only when their best choices
/// conflict. A group is solved by branch and bound. The problem is NP-hard, so a group that takes
/// more than `effort` branchings ends the proof, and the best choice found is returned. `known`
/// may hold a choice without conflicts for all flights, or all but the last; the result is then no
/// worse than the best that completes it.
FleetChoice choose_routes(ConflictTable& table, std::int64_t effort,
                          const std::vector<int>& known = {});

}  // namespace pathfront
