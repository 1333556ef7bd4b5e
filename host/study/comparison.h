#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "algorithms/indicators/statistics.h"

namespace pathfront {

/// How an algorithm fares against the last of the study, at the 0.05 level.
enum class Mark : std::uint8_t { kBetter, kWorse, kSame, kControl };

/// One algorithm's results in one indicator on one scenario.
struct Standing {
  Moments moments;  ///< Of the runs that have a value.
  /// From 1 for the best. Fewer runs without a value come first, then the better mean. Algorithms
  /// that tie share the mean of their ranks.
  double rank = 0;
  double p = 1;
  Mark mark = Mark::kControl;
};

/// Takes for each algorithm a value a run, of which an infinite one is the worst.
std::vector<Standing> compare_samples(std::span<const std::vector<double>> samples,
                                      bool higher_is_better, bool paired);

}  // namespace pathfront
