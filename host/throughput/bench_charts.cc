#include "host/throughput/bench_charts.h"

#include <fmt/core.h>

#include <algorithm>

#include "host/io/number.h"

namespace pathfront {
namespace {

/// Groups the measurements that differ only in `varied`.
template <class Whole>
std::vector<BenchSeries> series_along(const BenchResult& result, Whole BenchCase::* varied) {
  std::vector<BenchSeries> all;
  for (const CaseTiming& measured : result.measurements) {
    const auto home = std::ranges::find_if(all, [&](const BenchSeries& series) {
      BenchCase moved = *series.front();
      moved.*varied = measured.*varied;
      return moved == measured;
    });
    (home != all.end() ? *home : all.emplace_back()).push_back(&measured);
  }
  for (BenchSeries& series : all) std::ranges::sort(series, {}, varied);
  return all;
}

/// The chart by population and the chart by threads, of the same workloads.
class BenchChartPair {
 public:
  BenchChartPair(BenchReport& report, const std::string& subject)
      : report_(report),
        by_population_{subject + ", by population"},
        by_threads_{subject + ", by thread count", true} {}

  /// Adds a result's curves for a workload, and its shares of time. `name` tells them from others.
  void add(const BenchResult& result, const std::string& workload, const std::string& name,
           std::size_t colour) {
    for (const BenchSeries& series : series_along(result, &BenchCase::population)) {
      const CaseTiming& first = *series.front();
      if (first.workload != workload || first.threads != result.threads) continue;
      add_curve(by_population_, series, fmt::format("{}, {}", name, first.backend), colour);
      if (first.is_search()) add_shares(series, name == workload ? "" : ": " + name);
    }
    // Of several populations, the largest shows best what threads can do.
    const std::vector<BenchSeries> all = series_by_threads(result);
    for (const BenchSeries& series : all) {
      const CaseTiming& first = *series.front();
      const auto is_larger = [&first](const BenchSeries& other) {
        return other[0]->workload == first.workload && other[0]->backend == first.backend &&
               other[0]->population > first.population;
      };
      if (first.workload != workload || std::ranges::any_of(all, is_larger)) continue;
      add_curve(
          by_threads_, series,
          fmt::format("{}, {}, population {}", name, first.backend, grouped(first.population)),
          colour);
    }
  }

  void finish() {
    for (BenchReport::Chart* chart : {&by_population_, &by_threads_}) {
      if (!chart->curves.empty()) report_.charts.push_back(std::move(*chart));
    }
  }

 private:
  static void add_curve(BenchReport::Chart& chart, const BenchSeries& series, std::string name,
                        std::size_t colour) {
    BenchReport::Curve curve{std::move(name), colour, series.front()->backend, {}};
    curve.points.reserve(series.size());
    for (const CaseTiming* measured : series) {
      const RateSummary rate = measured->summary();
      const auto x =
          static_cast<double>(chart.by_threads ? measured->threads : measured->population);
      curve.points.push_back({x, rate.median, rate.least, rate.greatest});
    }
    chart.curves.push_back(std::move(curve));
  }

  void add_shares(const BenchSeries& series, const std::string& suffix) {
    for (const CaseTiming* one : series) {
      report_.shares.push_back({fmt::format("{}, {}, {}{}", one->workload, one->backend,
                                            grouped(one->population), suffix),
                                one->share_of(one->engine_seconds)});
    }
  }

  BenchReport& report_;
  BenchReport::Chart by_population_;
  BenchReport::Chart by_threads_;
};

}  // namespace

std::vector<BenchSeries> series_by_threads(const BenchResult& result) {
  std::vector<BenchSeries> all = series_along(result, &BenchCase::threads);
  std::erase_if(all, [](const BenchSeries& series) { return series.size() < 2; });
  return all;
}

void add_charts(BenchReport& report, const BenchResult& result) {
  BenchChartPair charts(report, "Speed");
  std::size_t colour = 0;
  for (const std::string& workload : result.workloads()) {
    charts.add(result, workload, workload, colour++);
  }
  charts.finish();
}

void add_charts(BenchReport& report, const BenchComparison& comparison) {
  for (const BenchComparison::Row& row : comparison.best) {
    const std::string& workload = row.what.workload;
    BenchChartPair charts(report, row.what.is_search() ? workload : "Scoring");
    for (std::size_t i = 0; i < comparison.results.size(); ++i) {
      const BenchResult& result = comparison.results[i];
      if (comparison.obstacle(result, workload).empty())
        charts.add(result, workload, result.label, i);
    }
    charts.finish();
  }
}

}  // namespace pathfront
