#include <gtest/gtest.h>

#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

// Fifty points spread perfectly lie about 0.008 from the first two fronts, and 0.075 from the
// sphere.
class Convergence : public testing::TestWithParam<const char*> {};

TEST_P(Convergence, ReachesTheFrontOfZdt1) {
  EXPECT_LT(distance_to_front(GetParam(), zdt1(10), 50, 15000), 0.015);
}

TEST_P(Convergence, ReachesAFrontThatALimitForms) {
  EXPECT_LT(distance_to_front(GetParam(), constr(), 50, 15000), 0.015);
}

TEST_P(Convergence, CoversASphere) {
  EXPECT_LT(distance_to_front(GetParam(), dtlz2(3, 5), 50, 10000), 0.12);
}

INSTANTIATE_TEST_SUITE_P(Algorithms, Convergence,
                         testing::Values("guided", "nsga2", "appms", "tscea"));

}  // namespace
}  // namespace pathfront::test
