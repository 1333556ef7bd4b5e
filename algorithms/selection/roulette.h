#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "kernels/population.h"
#include "kernels/random.h"

namespace pathfront {

/// Draws places in proportion to their weights, each in O(log n).
class Roulette {
 public:
  /// The weights must be finite and not negative, and one at least positive.
  void set_weights(const Eigen::ArrayXf& weights) {
    totals_.resize(weights.size());
    std::inclusive_scan(weights.begin(), weights.end(), totals_.begin(), std::plus<>(), 0.0);
  }

  Index spin(Random& random) const {
    const double ball = random.uniform() * totals_.back();
    return std::upper_bound(totals_.begin(), totals_.end() - 1, ball) - totals_.begin();
  }

 private:
  std::vector<double> totals_;
};

}  // namespace pathfront
