#pragma once

#include <span>
#include <vector>

namespace pathfront {

/// The mean and standard deviation of the finite values of a sample.
struct Moments {
  int count = 0;
  double mean = 0;
  double deviation = 0;  ///< With the divisor n - 1; 0 for fewer than two values.
};

Moments moments_of(std::span<const double> values);

/// Interpolated between the sorted values, as by NumPy and R. Infinite values take part: a quartile
/// that depends on one is infinite. All are NaN for an empty sample.
struct Quartiles {
  double lower = 0;
  double median = 0;
  double upper = 0;
};

Quartiles quartiles_of(std::span<const double> values);

/// The rank of each value, from 1 for the least. Equal values get the mean of their ranks.
std::vector<double> ranks_of(std::span<const double> values);

/// A two-sided Wilcoxon test by the normal approximation, corrected for ties and for continuity.
/// Values may be infinite.
struct Significance {
  double p = 1;
  bool first_is_lower = false;
};

/// For independent samples; also known as the Mann-Whitney U test.
Significance rank_sum_test(std::span<const double> first, std::span<const double> second);

/// For pairs, so the sizes must be equal. Pairs of equal values are dropped.
Significance signed_rank_test(std::span<const double> first, std::span<const double> second);

/// The effect size A12 of Vargha and Delaney (2000): the chance that a value of `first` is greater
/// than one of `second`, with a tie counted as half. 0.5 if either is empty.
double vargha_delaney(std::span<const double> first, std::span<const double> second);

/// The p-values of a family of tests, in the same order, adjusted by Holm's (1979) method.
/// Rejecting those below a level keeps the chance of any false rejection within that level.
std::vector<double> holm_adjusted(std::span<const double> p_values);

/// Friedman's test of whether treatments (algorithms) differ over blocks (problems), by the
/// chi-squared approximation, corrected for ties.
struct Friedman {
  std::vector<double> mean_ranks;  ///< Of each treatment, from 1 for the least values.
  double statistic = 0;
  double p = 1;
  /// Two-sided and not adjusted, of each mean rank against the last (Demsar 2006, section 3.2.2).
  std::vector<double> p_against_last;
};

/// Each block has a value for each treatment, which may be infinite.
Friedman friedman_test(std::span<const std::vector<double>> blocks);

}  // namespace pathfront
