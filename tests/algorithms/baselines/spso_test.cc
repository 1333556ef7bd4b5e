#include "algorithms/baselines/spso.h"

#include <gmock/gmock.h>

#include "algorithms/registry.h"
#include "kernels/backends.h"
#include "tests/algorithms/textbook.h"
#include "tests/support/hard_maps.h"

namespace pathfront::test {
namespace {

/// From (300, 1500, 80) east to (2700, 1500, 80), with points up to 300 m high.
Problem plain_of_three_points() {
  Problem problem = route_over_a_plain();
  problem.points = 3;
  return problem;
}

void expect_point(Vec3 actual, Vec3 expected) {
  EXPECT_NEAR(actual.x, expected.x, 0.01);
  EXPECT_NEAR(actual.y, expected.y, 0.01);
  EXPECT_NEAR(actual.z, expected.z, 0.01);
}

// Magnitudes are from 0 to 1,600 m. The legs: 800 m at 30 degrees to the left; 400 m at 30 degrees
// up; and the same again, which meets the top of the range.
TEST(Spso, ChainsVectorsWhoseAnglesDoNotAddUp) {
  const Problem problem = plain_of_three_points();
  const spso::SphericalVectors spherical(problem, search_space(problem), 60);
  const Eigen::Array3Xf vectors = columns_of({{0, 0.5, 0}, {-0.5, 0, 0.5}, {-0.5, 0, 0.5}});
  const Polyline path = spherical.path_of(vectors);
  ASSERT_EQ(path.size(), 5);
  expect_point(path[1], {992.82, 1900, 80});
  expect_point(path[2], {1339.23, 1900, 280});
  expect_point(path[3], {1685.64, 1900, 300});
  expect_point(path[4], problem.goal);
  EXPECT_LT((spherical.vectors_of(path) - vectors).leftCols(2).abs().maxCoeff(), 1e-5);
}

// Westwards, where azimuths wrap around. The first leg is 90 degrees off, and is held at 45.
TEST(Spso, RejoinsAPathAfterALegThatIsOutOfRange) {
  Problem problem = plain_of_three_points();
  std::swap(problem.start, problem.goal);
  const spso::SphericalVectors spherical(problem, search_space(problem), 45);
  const Polyline path = spherical.path_of(spherical.vectors_of(
      {problem.start, {2700, 1400, 80}, {2000, 1300, 80}, {1000, 1600, 90}, problem.goal}));
  expect_point(path[1], {2629.29, 1429.29, 80});
  expect_point(path[2], {2000, 1300, 80});
  expect_point(path[3], {1000, 1600, 90});
}

TEST(Spso, FindsTheStraightLineInEitherEncoding) {
  for (const Encoding encoding : {Encoding::kCartesian, Encoding::kNavigation}) {
    Problem problem = plain_of_three_points();
    problem.encoding = encoding;
    const auto engine = make_engine(problem, {.backend = Backend::kCpu});
    const Population found =
        run_search(*engine, algorithm_named("spso"), {20, {{"weight_2", 0}}}, {.evaluations = 1500})
            .best;
    EXPECT_TRUE(found.feasible(0));
    EXPECT_NEAR(found.objectives(0), 2400, 1);
  }
}

}  // namespace
}  // namespace pathfront::test
