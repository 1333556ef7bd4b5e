#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/model/terrain.h"
#include "kernels/model/vec3.h"

namespace pathfront::reference {

/// The grid lines of one axis that a leg crosses, in order.
class GridLines {
 public:
  GridLines(double from, double to, double cell, int nodes)
      : origin_(from / cell),
        span_((to - from) / cell),
        last_(nodes - 1),
        line_(span_ > 0 ? std::max(std::floor(origin_) + 1, 0.0)
                        : std::min(std::ceil(origin_) - 1, last_)) {}

  /// The first crossing after this fraction of the leg, or 1.
  double after(double fraction) {
    for (; span_ != 0 && line_ >= 0 && line_ <= last_; line_ += span_ > 0 ? 1 : -1) {
      const double crossing = (line_ - origin_) / span_;
      if (crossing > fraction) return std::min(crossing, 1.0);
    }
    return 1;
  }

 private:
  double origin_, span_, last_, line_;  ///< In cells.
};

/// The mean of `value_at` along a leg, by the two-point Gauss rule in each cell of a grid.
template <class Value>
double mean_along(const Terrain& grid, Vec3 from, Vec3 to, const Value& value_at) {
  GridLines columns(from.x, to.x, grid.cell_x(), grid.columns());
  GridLines rows(from.y, to.y, grid.cell_y(), grid.rows());
  double mean = 0;
  for (double begin = 0; begin < 1;) {
    const double end = std::min(columns.after(begin), rows.after(begin));
    const double half = (end - begin) / 2;
    const double offset = half * std::numbers::inv_sqrt3;
    mean += half * (value_at(between(from, to, begin + half - offset)) +
                    value_at(between(from, to, begin + half + offset)));
    begin = end;
  }
  return mean;
}

}  // namespace pathfront::reference
