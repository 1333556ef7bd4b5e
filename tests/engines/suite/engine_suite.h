#pragma once

#include <gtest/gtest.h>

#include <memory>
#include <string>
#include <vector>

#include "kernels/backends.h"
#include "kernels/engine.h"
#include "kernels/model/problem.h"

namespace pathfront {

/// Keeps GoogleTest from printing the options as bytes.
inline std::ostream& operator<<(std::ostream& out, const EngineOptions& options) {
  return out << options.instruction_set;
}

}  // namespace pathfront

namespace pathfront::test {

/// The tests that every engine must pass. Each test program instantiates them for its engines.
class EngineSuite : public testing::TestWithParam<EngineOptions> {
 protected:
  /// Skips a test that has no device to run on, or fails it if PATHFRONT_REQUIRE_GPU is set.
  void SetUp() override;

  /// The engine under test, with chunks small enough that modest batches need several.
  static std::unique_ptr<Engine> engine_for(const Problem& problem, std::uint64_t seed = 1);

  /// Of the path through `points`.
  static float term_of(Problem problem, Term term, const std::vector<Vec3>& points);
  static int failures_of(Problem problem, Limit limit, const std::vector<Vec3>& points);
};

std::string engine_label(const testing::TestParamInfo<EngineOptions>& info);

/// A polyline of one free point from (10, 10, 20) to (90, 10, 20), over level ground at 0 that has
/// 11 x 11 nodes 10 m apart.
Problem level_problem();

/// The same ground with one node changed.
std::shared_ptr<const Terrain> level_ground_but(int column, int row, float height);

/// Rough ground with holes, zones of every shape, every limit, and every term as an objective.
Problem random_problem(Random& random, int size);

}  // namespace pathfront::test
