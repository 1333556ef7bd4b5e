#include "algorithms/indicators/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pathfront {
namespace {

/// `excess` is the statistic less its mean.
Significance normal_significance(double excess, double variance) {
  if (variance <= 0) return {};
  const double score = std::max(std::abs(excess) - 0.5, 0.0) / std::sqrt(variance);
  return {std::erfc(score / std::sqrt(2.0)), excess < 0};
}

}  // namespace

Moments moments_of(std::span<const double> values) {
  Moments moments;
  double squares = 0;
  for (const double value : values) {  // Welford's update, which is exact for equal values.
    if (!std::isfinite(value)) continue;
    const double step = value - moments.mean;
    moments.mean += step / ++moments.count;
    squares += step * (value - moments.mean);
  }
  if (moments.count > 1) moments.deviation = std::sqrt(squares / (moments.count - 1));
  return moments;
}

std::vector<double> ranks_of(std::span<const double> values) {
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  std::vector<double> ranks;
  ranks.reserve(values.size());
  for (const double value : values) {
    const auto [first, last] = std::equal_range(sorted.begin(), sorted.end(), value);
    ranks.push_back(static_cast<double>((first - sorted.begin()) + (last - sorted.begin()) + 1) /
                    2);
  }
  return ranks;
}

// Both variances are taken from the ranks themselves, which accounts for ties.

Significance rank_sum_test(std::span<const double> first, std::span<const double> second) {
  if (first.empty() || second.empty()) return {};
  std::vector<double> pooled(first.begin(), first.end());
  pooled.insert(pooled.end(), second.begin(), second.end());
  const std::vector<double> ranks = ranks_of(pooled);
  const auto size = static_cast<double>(first.size());
  const auto total = static_cast<double>(pooled.size());
  const double sum = std::accumulate(ranks.begin(), ranks.begin() + std::ssize(first), 0.0);
  const double spread = moments_of(ranks).deviation;
  return normal_significance(sum - size * (total + 1) / 2,
                             spread * spread * size * (total - size) / total);
}

Significance signed_rank_test(std::span<const double> first, std::span<const double> second) {
  std::vector<double> sizes;
  std::vector<double> signs;
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (first[i] == second[i]) continue;
    sizes.push_back(std::abs(first[i] - second[i]));
    signs.push_back(first[i] > second[i] ? 1 : -1);
  }
  const std::vector<double> ranks = ranks_of(sizes);
  return normal_significance(
      std::inner_product(ranks.begin(), ranks.end(), signs.begin(), 0.0) / 2,
      std::inner_product(ranks.begin(), ranks.end(), ranks.begin(), 0.0) / 4);
}

}  // namespace pathfront
