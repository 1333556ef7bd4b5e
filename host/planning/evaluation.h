#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "host/scenario/scenario.h"
#include "kernels/backends.h"
#include "kernels/engine.h"

namespace pathfront {

/// The scores of a batch of candidates, each list candidate by candidate.
struct Evaluation {
  std::string backend;
  std::vector<double> objectives;
  std::vector<double> violation;  ///< 0 exactly for a feasible candidate.
  std::vector<int> failures;      ///< Failed checks, in the order of `Problem::limit_names()`.
  std::vector<double> violations = {};  ///< Each limit's part of `violation`, in the same order.
  /// How many genes lie outside the range in which they are searched. That is no violation, but a
  /// plan or a study never accepts such a candidate.
  std::vector<int> out_of_bounds = {};
};

/// Throws `InputError` unless these are whole candidates of `each` genes, none of absurd size.
void require_candidates(std::span<const double> genes, Index each);

/// Scores candidates for one flight of a scenario, against the exact limits (no slack). It keeps
/// its engine, so the map is uploaded to a device only once. It must not outlive its scenario, and
/// only one thread at a time may call it.
class Evaluator {
 public:
  /// Flights count from 0. Throws `InputError` for an unusable back end.
  Evaluator(const Scenario& scenario, const EngineOptions& options, int flight = 0);

  /// `genes` holds one candidate after the other, in the scenario's coordinates. The reference back
  /// end reads them as doubles, the others as floats. Throws `InputError` for a wrong count or a
  /// gene of absurd size.
  Evaluation evaluate(std::span<const double> genes);

 private:
  const Scenario& scenario_;
  const Problem& problem_;
  SearchSpace space_;
  std::unique_ptr<Engine> engine_;  ///< Null for the reference, since an engine's arrays are float.
};

/// Scores one batch, on the back end that suits its size.
Evaluation evaluate_genes(const Scenario& scenario, std::span<const double> genes,
                          EngineOptions options);

/// The samples of each candidate's path, one path after the other, in the scenario's coordinates.
/// Throws as `Evaluator::evaluate` does.
std::vector<Vec3> trace_genes(const Scenario& scenario, std::span<const double> genes,
                              int flight = 0);

}  // namespace pathfront
