#pragma once

#include <array>
#include <vector>

namespace pathfront {

/// The control points that shape one sample of a B-spline: up to four in a row, from `first`.
struct SplineSample {
  int first = 0;
  int count = 0;
  std::array<double, 4> weights{};
};

using SplineBasis = std::vector<SplineSample>;

/// The clamped uniform B-spline on `controls` points, at `samples` equal parameter steps from end
/// to end. It is cubic, or quadratic on three points. Empty for no samples.
SplineBasis spline_basis(int controls, int samples);

}  // namespace pathfront
