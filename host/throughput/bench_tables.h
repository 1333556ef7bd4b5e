#pragma once

#include "host/report/bench_report.h"
#include "host/throughput/comparison.h"

namespace pathfront {

/// The tables, which the terminal and the page share, and the charts.
BenchReport report_of(const BenchResult& result);
BenchReport report_of(const BenchComparison& comparison);

}  // namespace pathfront
