#pragma once

#include <span>
#include <string>
#include <vector>

#include "host/scenario/scenario.h"
#include "kernels/backends.h"

namespace pathfront {

/// The scores of a batch of candidates, each list candidate by candidate.
struct Evaluation {
  std::string backend;
  std::vector<double> objectives;
  std::vector<double> violation;  ///< 0 exactly for a feasible candidate.
  std::vector<int> failures;      ///< Failed checks, in the order of `Problem::active_limits()`.
};

/// Scores candidates for the first flight, without slack. `genes` holds one after the other, in the
/// scenario's coordinates. The reference back end reads them as doubles, the others as floats.
/// Throws `InputError` for a wrong count, a gene of absurd size, or an unusable back end.
Evaluation evaluate_genes(const Scenario& scenario, std::span<const double> genes,
                          EngineOptions options);

}  // namespace pathfront
