#pragma once

#include "algorithms/selection/archive.h"
#include "algorithms/selection/hypergrid.h"

namespace pathfront {

/// The `Thinning` of PESA-II and the swarms, which drops random members of the fullest cells.
/// `random` must outlive it.
inline Thinning from_fullest_cells(GridShape shape, Random& random) {
  return [shape, &random](const Columns& objectives, Index keep) {
    return Hypergrid(objectives, shape).thin(keep, random);
  };
}

}  // namespace pathfront
