#pragma once

#include <array>
#include <vector>

#include "host/study/indicator_table.h"
#include "host/study/runner.h"

namespace pathfront {

/// How far past the scaled range the reference point of the hypervolume lies, so that the ends of
/// a front count too.
inline constexpr double kReferencePoint = 1.1;

/// The objective values of one flight that become 0 and 1. Empty if no run found a route
/// and the study fixes none.
struct Normalisation {
  Eigen::ArrayXd low;
  Eigen::ArrayXd high;
  Eigen::ArrayXd reference = {};  ///< That of the hypervolume, unscaled.
};

struct MeasuredRun {
  Measures measures;
  std::array<double, kCheckpoints.size()> convergence{};  ///< The hypervolume at each checkpoint.
};

struct Measurement {
  std::vector<std::vector<Normalisation>> normalisations;  ///< By scenario, then by flight.
  std::vector<MeasuredRun> runs;
};

/// The indicators of a study whose runs all have a record. Uses every thread that it may.
Measurement measure_study(const ScenarioCache& cache, const RunRecords& records);

}  // namespace pathfront
