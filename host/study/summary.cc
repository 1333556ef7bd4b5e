#include "host/study/summary.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <utility>

#include "host/results/csv.h"

namespace pathfront {
namespace {

bool is_known(const std::vector<double>& sample) {
  return std::ranges::none_of(sample, [](double value) { return std::isnan(value); });
}

void test_against_control(std::span<const std::vector<double>> samples, bool higher_is_better,
                          const ComparisonRules& rules, std::vector<Comparison>& standings) {
  constexpr double kLevel = 0.05;
  const std::vector<double>& control = samples.back();
  standings.back().mark = Mark::kControl;
  if (!is_known(control)) return;
  std::vector<double> p_values;
  for (std::size_t i = 0; i + 1 < samples.size(); ++i) {
    if (!is_known(samples[i])) continue;
    const Significance test =
        (rules.paired ? signed_rank_test : rank_sum_test)(samples[i], control);
    standings[i].mark = test.first_is_lower != higher_is_better ? Mark::kBetter : Mark::kWorse;
    standings[i].p = p_values.emplace_back(test.p);
    standings[i].a12 = higher_is_better ? vargha_delaney(samples[i], control)
                                        : vargha_delaney(control, samples[i]);
  }
  const std::vector<double> adjusted = holm_adjusted(p_values);
  for (auto next = adjusted.begin(); Comparison & standing : standings) {
    if (!standing.tested()) continue;
    standing.p_holm = *next++;
    if ((rules.holm ? standing.p_holm : standing.p) >= kLevel) standing.mark = Mark::kSame;
  }
}

/// The rank-based test and the average can disagree, mostly where some runs fail. The test then
/// decides on which side of the control an algorithm stands, and the average orders each side.
void assign_ranks(std::span<const std::vector<double>> samples, bool higher_is_better,
                  const ComparisonRules& rules, std::vector<Comparison>& standings) {
  const double sign = higher_is_better ? 1 : -1;
  const bool has_control = is_known(samples.back());
  const auto merit = [&](const Comparison& standing) {
    return std::tuple(rules.by_median ? sign * standing.quartiles.median : 0,
                      standing.moments.count, sign * standing.moments.mean);
  };
  const auto order = [&](const Comparison& standing) {
    const auto own = merit(standing);
    const auto control = merit(standings.back());
    int side = own > control ? 1 : own < control ? -1 : 0;
    if (standing.mark == Mark::kBetter) side = 1;
    if (standing.mark == Mark::kWorse) side = -1;
    return std::pair(has_control ? side : 0, own);
  };
  std::vector<Comparison*> known;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (is_known(samples[i])) known.push_back(&standings[i]);
  }
  for (Comparison* standing : known) {
    standing->rank = 0.5;
    for (const Comparison* other : known) {
      if (order(*other) < order(*standing)) continue;
      standing->rank += order(*other) > order(*standing) ? 1 : 0.5;
    }
  }
}

void add_friedman_test(IndicatorSummary& summary) {
  std::vector<std::vector<double>> ranks;
  for (const std::vector<Comparison>& row : summary.standings) {
    ranks.emplace_back();
    for (const Comparison& standing : row) ranks.back().push_back(standing.rank);
  }
  if (ranks.size() < 2 || ranks.front().size() < 2 || !std::ranges::all_of(ranks, is_known)) return;
  const std::span p_values(summary.friedman.emplace(friedman_test(ranks)).p_against_last);
  summary.friedman_p_holm = holm_adjusted(p_values.first(p_values.size() - 1));
}

std::string comparison_cells(const Comparison& standing) {
  constexpr std::array kMarks = {"better", "worse", "same", "", ""};
  const auto cell = [](bool given, double value) {
    return csv_number(given ? value : Measures::kUnknown);
  };
  const auto [count, mean, deviation] = standing.moments;
  const auto [lower, median, upper] = standing.quartiles;
  const bool tested = standing.tested();
  return fmt::format("{},{},{},{},{},{},{},{},{},{},{}", count, cell(count > 0, mean),
                     cell(count > 0, deviation), csv_number(standing.rank),
                     cell(tested, standing.p), kMarks[static_cast<std::size_t>(standing.mark)],
                     csv_number(median), csv_number(lower), csv_number(upper),
                     cell(tested, standing.p_holm), cell(tested, standing.a12));
}

}  // namespace

std::vector<Comparison> compare_samples(std::span<const std::vector<double>> samples,
                                        bool higher_is_better, const ComparisonRules& rules) {
  std::vector<Comparison> standings;
  for (const std::vector<double>& sample : samples) {
    const auto values = is_known(sample) ? std::span(sample) : std::span<const double>();
    standings.push_back({moments_of(values), quartiles_of(values)});
  }
  test_against_control(samples, higher_is_better, rules, standings);
  assign_ranks(samples, higher_is_better, rules, standings);
  return standings;
}

bool IndicatorSummary::is_measured_anywhere() const {
  return std::ranges::any_of(standings, [](const std::vector<Comparison>& row) {
    return std::ranges::any_of(row, &Comparison::measured);
  });
}

std::vector<double> sample_of(const Study& study, const Measurement& measurement, int scenario,
                              int algorithm, const IndicatorInfo& indicator) {
  std::vector<double> sample(study.runs);
  const int first = study.first_run(scenario, algorithm);
  for (int i = 0; i < study.runs; ++i) {
    sample[i] = measurement.runs[first + i].measures.*indicator.value;
  }
  return sample;
}

IndicatorSummary summarise(const Study& study, const Measurement& measurement,
                           const IndicatorInfo& indicator) {
  IndicatorSummary summary{indicator};
  for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
    std::vector<std::vector<double>> samples(study.algorithms.size());
    for (int i = 0; i < std::ssize(samples); ++i) {
      samples[i] = sample_of(study, measurement, scenario, i, indicator);
    }
    summary.standings.push_back(compare_samples(samples, indicator.higher_is_better, study.rules));
  }
  add_friedman_test(summary);
  return summary;
}

std::string comparison_csv(const ScenarioCache& cache,
                           std::span<const IndicatorSummary> summaries) {
  const Study& study = cache.study();
  std::string csv =
      "indicator,scenario,algorithm,values,mean,deviation,rank,p,mark,"
      "median,lower_quartile,upper_quartile,p_holm,a12,reads_map\n";
  for (const IndicatorSummary& summary : summaries) {
    for (int scenario = 0; scenario < std::ssize(study.scenarios); ++scenario) {
      for (std::size_t i = 0; i < study.algorithms.size(); ++i) {
        csv += fmt::format(
            "{},{},{},{},{:d}\n", summary.indicator.name, csv_text(study.scenarios[scenario].label),
            csv_text(study.algorithms[i].label), comparison_cells(summary.standings[scenario][i]),
            cache.facts(scenario).algorithms[i].reads_map);
      }
    }
  }
  return csv;
}

std::string friedman_csv(const Study& study, std::span<const IndicatorSummary> summaries) {
  std::string csv = "indicator,algorithm,mean_rank,p,p_holm,chi_squared,friedman_p\n";
  for (const auto& [indicator, standings, test, p_holm] : summaries) {
    for (std::size_t i = 0; test && i < study.algorithms.size(); ++i) {
      csv += fmt::format(
          "{},{},{},{},{},{}\n", indicator.name, csv_text(study.algorithms[i].label),
          test->mean_ranks[i],
          i < p_holm.size() ? fmt::format("{},{}", test->p_against_last[i], p_holm[i]) : ",",
          test->statistic, test->p);
    }
  }
  return csv;
}

}  // namespace pathfront
