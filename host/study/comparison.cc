#include "host/study/comparison.h"

#include <utility>

namespace pathfront {

std::vector<Standing> compare_samples(std::span<const std::vector<double>> samples,
                                      bool higher_is_better, bool paired) {
  constexpr double kLevel = 0.05;
  std::vector<Standing> standings;
  for (const std::vector<double>& sample : samples) {
    Standing& standing = standings.emplace_back(Standing{moments_of(sample)});
    if (&sample == &samples.back()) continue;
    const Significance test = (paired ? signed_rank_test : rank_sum_test)(sample, samples.back());
    standing.p = test.p;
    standing.mark = test.first_is_lower != higher_is_better ? Mark::kBetter : Mark::kWorse;
    if (test.p >= kLevel) standing.mark = Mark::kSame;
  }

  const auto merit = [higher_is_better](const Standing& standing) {
    const Moments& moments = standing.moments;
    return std::pair(moments.count, higher_is_better ? moments.mean : -moments.mean);
  };
  for (Standing& standing : standings) {
    standing.rank = 0.5;
    for (const Standing& other : standings) {
      if (merit(other) >= merit(standing))
        standing.rank += merit(other) > merit(standing) ? 1 : 0.5;
    }
  }
  return standings;
}

}  // namespace pathfront
