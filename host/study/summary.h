#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "algorithms/indicators/statistics.h"
#include "host/study/measurement.h"

// Ranks and tests the algorithms of a study. summary_tables.h puts the outcome into words.

namespace pathfront {

/// How an algorithm fares against the last of the study, the control, at the 0.05 level.
enum class Mark : std::uint8_t { kBetter, kWorse, kSame, kControl, kUntested };

/// One algorithm's results in one indicator on one scenario.
struct Comparison {
  Moments moments;      ///< Of the runs that have a value.
  Quartiles quartiles;  ///< Of all runs.
  /// From 1 for the best, and on the side of the control that the mark says. Algorithms that tie
  /// share the mean of their ranks.
  double rank = Measures::kUnknown;
  Mark mark = Mark::kUntested;
  double p = 1;
  double p_holm = 1;  ///< Adjusted for the other tests against the control on this scenario.
  double a12 = 0.5;   ///< The chance that a run is better than one of the control.

  bool measured() const { return !std::isnan(rank); }
  bool tested() const { return mark < Mark::kControl; }
};

/// Ranks the algorithms, and tests each against the last. `samples` has a value for each run of
/// each algorithm; an infinite value is the worst. A sample with an unknown value is left out.
std::vector<Comparison> compare_samples(std::span<const std::vector<double>> samples,
                                        bool higher_is_better, const ComparisonRules& rules);

/// The comparisons in one indicator.
struct IndicatorSummary {
  IndicatorInfo indicator;
  std::vector<std::vector<Comparison>> standings;  ///< By scenario and then by algorithm.
  /// On the ranks. It needs two scenarios, two algorithms, and every one of them measured.
  std::optional<Friedman> friedman;
  std::vector<double> friedman_p_holm;  ///< For each algorithm but the control.

  bool is_measured_anywhere() const;
};

/// The value of each seed.
std::vector<double> sample_of(const Study& study, const Measurement& measurement, int scenario,
                              int algorithm, const IndicatorInfo& indicator);

IndicatorSummary summarise(const Study& study, const Measurement& measurement,
                           const IndicatorInfo& indicator);

/// A row for each indicator, scenario and algorithm, with every digit.
std::string comparison_csv(const ScenarioCache& cache, std::span<const IndicatorSummary> summaries);

/// A row for each algorithm in each indicator that has Friedman's test.
std::string friedman_csv(const Study& study, std::span<const IndicatorSummary> summaries);

}  // namespace pathfront
