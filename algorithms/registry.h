#pragma once

#include <span>
#include <string_view>

#include "algorithms/algorithm.h"

namespace pathfront {

std::span<const AlgorithmInfo> algorithm_table();

/// In any letter case. Throws `InputError`, naming the nearest known name, if there is none.
const AlgorithmInfo& algorithm_named(std::string_view name);

/// Throws `InputError` for an unknown parameter, or a value or population out of range.
void check_settings(const AlgorithmInfo& algorithm, const Settings& settings);

}  // namespace pathfront
