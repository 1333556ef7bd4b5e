#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "kernels/backends.h"

namespace pathfront {

/// How an engine's scores of random paths compare with the reference's.
struct Agreement {
  int paths = 0;
  /// Paths with an objective off by over 0.5%, or another count of failed checks. Rounding does
  /// that to a few: those with a sample right on a limit, or a node right on the threat disc's rim.
  int differing = 0;

  bool passed() const { return differing <= paths / 50; }
};

Agreement compare_with_reference(Engine& engine, const Problem& problem);

struct Rate {
  std::int64_t population = 0;
  double paths_per_second = 0;
};

/// Times the scoring of random populations of each size, for at least `seconds` each, copies to and
/// from a device included. Ends before a size of which one batch would take ten times as long.
std::vector<Rate> measure_rates(Engine& engine, std::span<const std::int64_t> populations,
                                double seconds);

}  // namespace pathfront
