#include "algorithms/indicators/statistics.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <unsupported/Eigen/SpecialFunctions>

namespace pathfront {
namespace {

double two_sided_p(double score) { return std::erfc(std::abs(score) / std::sqrt(2.0)); }

/// `excess` is the statistic less its mean.
Significance normal_significance(double excess, double variance) {
  if (variance <= 0) return {};
  const double score = std::max(std::abs(excess) - 0.5, 0.0) / std::sqrt(variance);
  return {two_sided_p(score), excess < 0};
}

/// The ranks of both samples as one, with those of `first` first.
std::vector<double> pooled_ranks(std::span<const double> first, std::span<const double> second) {
  std::vector<double> pooled(first.begin(), first.end());
  pooled.insert(pooled.end(), second.begin(), second.end());
  return ranks_of(pooled);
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

Quartiles quartiles_of(std::span<const double> values) {
  if (values.empty()) return {NAN, NAN, NAN};
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  const auto quantile = [&sorted](double fraction) {
    const double place = fraction * static_cast<double>(sorted.size() - 1);
    const double below = sorted[static_cast<std::size_t>(place)];
    const double above = sorted[static_cast<std::size_t>(std::ceil(place))];
    if (std::isinf(below) || std::isinf(above)) return below + above;
    return std::lerp(below, above, place - std::floor(place));
  };
  return {quantile(0.25), quantile(0.5), quantile(0.75)};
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
  const std::vector<double> ranks = pooled_ranks(first, second);
  const auto size = static_cast<double>(first.size());
  const auto total = static_cast<double>(ranks.size());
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

double vargha_delaney(std::span<const double> first, std::span<const double> second) {
  if (first.empty() || second.empty()) return 0.5;
  const std::vector<double> ranks = pooled_ranks(first, second);
  const auto size = static_cast<double>(first.size());
  const double sum = std::accumulate(ranks.begin(), ranks.begin() + std::ssize(first), 0.0);
  return (sum - size * (size + 1) / 2) / (size * static_cast<double>(second.size()));
}

std::vector<double> holm_adjusted(std::span<const double> p_values) {
  std::vector<std::size_t> order(p_values.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t test) { return p_values[test]; });
  std::vector<double> adjusted(p_values.size());
  double greatest = 0;
  for (std::size_t left = order.size(); const std::size_t test : order) {
    greatest = std::max(greatest, static_cast<double>(left--) * p_values[test]);
    adjusted[test] = std::min(greatest, 1.0);
  }
  return adjusted;
}

Friedman friedman_test(std::span<const std::vector<double>> blocks) {
  if (blocks.empty() || blocks.front().empty()) return {};
  const auto count = static_cast<double>(blocks.size());
  const auto treatments = static_cast<double>(blocks.front().size());
  const double middle = (treatments + 1) / 2;
  Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(std::ssize(blocks.front()));
  double squares = 0;
  for (const std::vector<double>& block : blocks) {
    const Eigen::ArrayXd ranks = Eigen::ArrayXd::Map(ranks_of(block).data(), std::ssize(block));
    sums += ranks;
    squares += (ranks - middle).square().sum();
  }
  Friedman test;
  if (squares > 0) {
    test.statistic = (treatments - 1) * (sums - count * middle).square().sum() / squares;
    test.p = Eigen::numext::igammac((treatments - 1) / 2, test.statistic / 2);
  }
  const double error = std::sqrt(count * treatments * (treatments + 1) / 6);
  for (const double sum : sums) {
    test.mean_ranks.push_back(sum / count);
    test.p_against_last.push_back(two_sided_p((sum - sums(Eigen::last)) / error));
  }
  return test;
}

}  // namespace pathfront
