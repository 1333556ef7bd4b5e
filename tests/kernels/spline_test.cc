#include "kernels/model/spline.h"

#include <gmock/gmock.h>

#include <numeric>

#include "tests/support/property.h"

namespace pathfront {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;

TEST(Spline, FourPointsGiveTheBernsteinPolynomials) {
  EXPECT_THAT(spline_basis(4, 3)[1].weights, ElementsAre(0.125, 0.375, 0.375, 0.125));
}

TEST(Spline, ThreePointsGiveAParabola) {
  EXPECT_THAT(spline_basis(3, 3)[1].weights, ElementsAre(0.25, 0.5, 0.25, 0));
}

TEST(Spline, AnInnerKnotHasTheUniformWeights) {
  const SplineSample middle = spline_basis(9, 7)[3];
  EXPECT_EQ(middle.first, 3);
  EXPECT_THAT(middle.weights,
              ElementsAre(DoubleEq(1.0 / 6), DoubleEq(4.0 / 6), DoubleEq(1.0 / 6), 0));
}

TEST(Spline, RunsFromEndToEndWithWeightsThatSumToOne) {
  test::for_all(50, [](Random& random, int size) {
    const int controls = 3 + size;
    const SplineBasis basis = spline_basis(controls, 2 + static_cast<int>(random.below(300)));
    EXPECT_EQ(basis.front().first, 0);
    EXPECT_EQ(basis.front().weights[0], 1);
    EXPECT_EQ(basis.back().first + basis.back().count, controls);
    EXPECT_EQ(basis.back().weights[basis.back().count - 1], 1);
    for (const SplineSample& sample : basis) {
      EXPECT_NEAR(std::reduce(sample.weights.begin(), sample.weights.end()), 1, 1e-12);
    }
  });
}

}  // namespace
}  // namespace pathfront
