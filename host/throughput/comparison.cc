#include "host/throughput/comparison.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

namespace pathfront {
namespace {

bool is_same_problem(const BenchResult& one, const BenchResult& other) {
  if (one.samples != other.samples) return false;
  if (one.signature.empty() || other.signature.empty()) {
    return one.scenario == other.scenario && one.overrides == other.overrides;
  }
  // Processors and their maths libraries round differently.
  return std::ranges::equal(one.signature, other.signature, [](double a, double b) {
    return std::abs(a - b) <= 1e-5 * std::abs(a) + 1e-9;
  });
}

const CaseTiming* quickest_case(const BenchResult& result, const std::string& workload) {
  const CaseTiming* best = nullptr;
  for (const CaseTiming& measured : result.measurements) {
    if (measured.workload != workload) continue;
    if (best == nullptr || measured.summary().median > best->summary().median) best = &measured;
  }
  return best;
}

void make_labels_distinct(std::vector<BenchResult>& results) {
  for (auto result = results.begin(); result != results.end(); ++result) {
    const std::string label = result->label;
    for (int copy = 2;
         std::ranges::count(results.begin(), result, result->label, &BenchResult::label) > 0;
         ++copy) {
      result->label = fmt::format("{} ({})", label, copy);
    }
  }
}

/// Every case on each result's most threads, and at each thread count that some result varied.
std::vector<BenchCase> compared_cases(const std::vector<BenchResult>& results) {
  std::vector<BenchCase> cases;
  const auto add = [&cases](const BenchCase& one) {
    if (std::ranges::count(cases, one) == 0) cases.push_back(one);
  };
  for (const BenchResult& result : results) {
    for (const CaseTiming& measured : result.measurements) {
      BenchCase one = measured;
      if (one.threads == result.threads) one.threads = 0;
      add(one);
    }
  }
  const std::vector<BenchCase> as_found = cases;
  const auto place = [&as_found](const BenchCase& one) {
    return std::tuple(std::ranges::find(as_found, one.workload, &BenchCase::workload),
                      std::string_view(one.backend), one.threads, one.population);
  };
  std::ranges::sort(cases, {}, place);
  return cases;
}

BenchComparison::Row compared_row(
    const BenchComparison& comparison, const BenchCase& what,
    const std::function<const CaseTiming*(const BenchResult&)>& pick) {
  BenchComparison::Row row{what, {}};
  const CaseTiming* baseline = pick(comparison.results.front());
  for (const BenchResult& result : comparison.results) {
    BenchComparison::Cell& cell = row.cells.emplace_back();
    const CaseTiming* measured = pick(result);
    if (measured == nullptr) continue;
    cell.measured = *measured;
    if (baseline == nullptr || !comparison.obstacle(result, what.workload).empty()) continue;
    const RateSummary own = measured->summary();
    const RateSummary base = baseline->summary();
    cell.ratio = own.median / base.median;
    cell.within_noise = own.least <= base.greatest && base.least <= own.greatest;
  }
  return row;
}

void warn_of_differences(BenchComparison& comparison, const BenchResult& result) {
  const BenchResult& baseline = comparison.results.front();
  const auto warn = [&](const std::string& text) {
    const std::string warning = fmt::format("{}: {}", result.label, text);
    if (std::ranges::count(comparison.warnings, warning) == 0)
      comparison.warnings.push_back(warning);
  };
  for (const std::string& workload : result.workloads()) {
    if (const std::string why = comparison.obstacle(result, workload); !why.empty()) {
      warn(fmt::format("not comparable with {}, since {}", baseline.label, why));
    }
  }
  if (result.signature.empty()) {
    warn(fmt::format("version {} saved only its scenario's name, so any --set or --dem is unknown",
                     result.version));
  }
  if (result.version != baseline.version) {
    warn(fmt::format("version {} against {}, so a ratio compares the programs too", result.version,
                     baseline.version));
  }
  for (const std::string& text : warnings_of(result)) warn(text);
}

}  // namespace

std::string BenchComparison::obstacle(const BenchResult& result,
                                      const std::string& workload) const {
  const BenchResult& baseline = results.front();
  if (!is_same_problem(baseline, result)) {
    return result.scenario == baseline.scenario
               ? fmt::format("its {} has another map or other settings", result.scenario)
               : fmt::format("it ran {} and not {}", result.scenario, baseline.scenario);
  }
  const auto own = std::ranges::find(result.measurements, workload, &BenchCase::workload);
  const auto base = std::ranges::find(baseline.measurements, workload, &BenchCase::workload);
  if (own == result.measurements.end() || base == baseline.measurements.end()) return "";
  if (own->is_search() && result.generations != baseline.generations) {
    return fmt::format("its algorithms ran with --generations {} and not {}", result.generations,
                       baseline.generations);
  }
  return own->parameters == base->parameters ? ""
                                             : fmt::format("its {} had other parameters", workload);
}

BenchComparison compare_results(std::vector<BenchResult> results) {
  make_labels_distinct(results);
  BenchComparison comparison{std::move(results)};
  for (const BenchCase& what : compared_cases(comparison.results)) {
    if (comparison.best.empty() || comparison.best.back().what.workload != what.workload) {
      comparison.best.push_back(compared_row(
          comparison, {what.workload, ""},
          [&what](const BenchResult& result) { return quickest_case(result, what.workload); }));
    }
    comparison.rows.push_back(compared_row(comparison, what, [&what](const BenchResult& result) {
      const int threads = what.threads > 0 ? what.threads : result.threads;
      return result.find({what.workload, what.backend, threads, what.population});
    }));
  }
  for (const BenchResult& result : comparison.results) warn_of_differences(comparison, result);
  return comparison;
}

}  // namespace pathfront
