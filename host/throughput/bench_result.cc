#include "host/throughput/bench_result.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace pathfront {

RateSummary CaseTiming::summary() const {
  std::vector<double> sorted = rates;
  std::ranges::sort(sorted);
  const auto quantile = [&sorted](double fraction) {
    const double place = fraction * static_cast<double>(sorted.size() - 1);
    return std::lerp(sorted[static_cast<std::size_t>(place)],
                     sorted[static_cast<std::size_t>(std::ceil(place))], place - std::floor(place));
  };
  RateSummary found{quantile(0.5), sorted.front(), sorted.back(), std::nullopt};
  if (sorted.size() >= 3) found.spread = (quantile(0.75) - quantile(0.25)) / 2 / found.median;
  return found;
}

double CaseTiming::share_of(double seconds) const {
  const double all = engine_seconds + host_seconds;
  return all > 0 ? std::clamp(seconds / all, 0.0, 1.0) : 0;
}

const CaseTiming* BenchResult::find(const BenchCase& wanted) const {
  const auto found = std::ranges::find_if(
      measurements, [&wanted](const BenchCase& measured) { return measured == wanted; });
  return found != measurements.end() ? &*found : nullptr;
}

std::vector<std::string> BenchResult::workloads() const {
  std::vector<std::string> names;
  for (const CaseTiming& measured : measurements) {
    if (std::ranges::count(names, measured.workload) == 0) names.push_back(measured.workload);
  }
  return names;
}

std::string noise_of(const BenchResult& result) {
  constexpr double kWideSpread = 0.03;
  constexpr double kMostOtherLoad = 0.1;
  // A steady rival slows every repeat alike, so the spread alone would miss it.
  if (result.other_load > kMostOtherLoad) {
    return fmt::format("other programs took {:.0f}% of the processor's time",
                       100 * *result.other_load);
  }
  const auto wide = std::ranges::count_if(result.measurements, [&](const CaseTiming& measured) {
    return measured.summary().spread > kWideSpread;
  });
  if (4 * wide <= std::ssize(result.measurements)) return "";
  return fmt::format("{} of {} figures spread by more than ±{:.0f}%", wide,
                     result.measurements.size(), 100 * kWideSpread);
}

std::vector<std::string> warnings_of(const BenchResult& result) {
  std::vector<std::string> warnings = result.refusals;
  for (const auto& [backend, hardware, agreement] : result.engines) {
    if (agreement.passed()) continue;
    warnings.push_back(
        fmt::format("{} scores {} of {} paths otherwise than the reference; do not use it", backend,
                    agreement.differing, agreement.paths));
  }
  if (result.interrupted || !result.failure.empty()) {
    warnings.push_back(
        fmt::format("the benchmark ended early, so figures or repeats are missing: {}",
                    result.interrupted ? "it was interrupted" : result.failure));
  }
  if (!result.machine.optimised) {
    warnings.emplace_back("the program was built for debugging, and a release is far quicker");
  }
  if (const std::string noise = noise_of(result); !noise.empty()) {
    warnings.push_back("the machine was too noisy to publish these figures: " + noise);
  }
  if (std::ranges::any_of(result.measurements,
                          [](const CaseTiming& one) { return !one.summary().spread; })) {
    warnings.emplace_back(
        "a figure with fewer than 3 repeats has no spread, so noise may not show");
  }
  return warnings;
}

}  // namespace pathfront
