#pragma once

#include <vector>

#include "host/report/bench_report.h"
#include "host/throughput/comparison.h"

namespace pathfront {

/// Measurements of one workload on one back end, by ascending population or thread count.
using BenchSeries = std::vector<const CaseTiming*>;

/// A series for each population that was timed on two or more thread counts.
std::vector<BenchSeries> series_by_threads(const BenchResult& result);

/// Charts that hold every workload, each in its own colour.
void add_charts(BenchReport& report, const BenchResult& result);
/// Charts for each workload, with a colour for each result. What is not comparable is left out.
void add_charts(BenchReport& report, const BenchComparison& comparison);

}  // namespace pathfront
