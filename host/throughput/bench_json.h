#pragma once

#include <string>
#include <string_view>

#include "host/throughput/bench_result.h"
#include "host/throughput/comparison.h"

// docs/bench.md describes the keys.

namespace pathfront {

std::string bench_json(const BenchResult& result);
std::string comparison_json(const BenchComparison& comparison);

/// Reads what `bench_json` wrote, in this version or an earlier one. Throws `InputError`, calling
/// the text `name`.
BenchResult parse_bench_result(std::string_view text, std::string_view name);

}  // namespace pathfront
