#include <gtest/gtest.h>

#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

// Fifty points spread perfectly lie about 0.008 from the first two fronts, and 0.075 from the
// sphere.
class Convergence : public testing::TestWithParam<const char*> {};

TEST_P(Convergence, ReachesTheFrontOfZdt1) {
  EXPECT_LT(distance_to_front(GetParam(), zdt1(), 50, 15000), 0.015);
}

TEST_P(Convergence, ReachesAFrontThatALimitForms) {
  EXPECT_LT(distance_to_front(GetParam(), constr(), 50, 15000), 0.015);
}

TEST_P(Convergence, CoversASphere) {
  EXPECT_LT(distance_to_front(GetParam(), dtlz2(), 50, 10000), 0.12);
}

INSTANTIATE_TEST_SUITE_P(Algorithms, Convergence,
                         testing::Values("guided", "nsga2", "appms", "tscea"));

class AdaptiveWeights : public testing::TestWithParam<const char*> {};

// The paper's repair redraws a gene that crosses a bound, and ZDT1's whole optimum lies on bounds.
TEST_P(AdaptiveWeights, ReachTheFrontOfZdt1) {
  EXPECT_LT(distance_to_front(GetParam(), zdt1(5), 50, 25000), 0.015);
}

TEST_P(AdaptiveWeights, ReachAFrontThatALimitFormsAndCoverItBetterThanFixedOnes) {
  const double adapted = distance_to_front(GetParam(), constr(), 50, 15000);
  const Settings fixed = {50, {{"adjustment_start", 1}}};
  EXPECT_LT(adapted, 0.015);
  EXPECT_GT(distance_to_front(solve(GetParam(), constr(), fixed, 15000).best, constr()),
            1.5 * adapted);
}

TEST_P(AdaptiveWeights, CoverASphere) {
  EXPECT_LT(distance_to_front(GetParam(), dtlz2(), 50, 10000), 0.12);
}

INSTANTIATE_TEST_SUITE_P(Algorithms, AdaptiveWeights, testing::Values("moead-aawa", "moead-awa"));

}  // namespace
}  // namespace pathfront::test
