#include "host/planning/minimize.h"

#include <gmock/gmock.h>

#include "algorithms/problems/test_problems.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// Schaffer's problem, x^2 against (x - 2)^2, where x must be at least 1.
BoxProblem schaffer_from_one() {
  return {.lower = Eigen::ArrayXd::Constant(1, -10),
          .upper = Eigen::ArrayXd::Constant(1, 10),
          .objectives = 2,
          .constraints = 1,
          .function = [](const BoxGenes& x, BoxScores& scores) {
            scores.objectives << x.square(), (x - 2).square();
            scores.constraints = 1 - x;
          }};
}

TEST(Minimize, FindsTheFeasiblePartOfAFront) {
  const Minimum found =
      minimize(schaffer_from_one(), {.population = 20, .evaluations = 1000, .routes = 10});
  ASSERT_EQ(found.genes.cols(), 10);
  EXPECT_GE(found.genes(0), 1);
  EXPECT_NEAR(found.genes(0), 1, 0.02);
  EXPECT_NEAR(found.genes(9), 2, 0.02);
  EXPECT_TRUE((found.scores.objectives.row(0) == found.genes.square()).all());
  EXPECT_EQ(found.evaluations, 1000);
}

TEST(Minimize, NamesAScoreThatTheFunctionForgets) {
  BoxProblem problem = schaffer_from_one();
  problem.function = [](const BoxGenes& /*x*/, BoxScores& scores) { scores.objectives = 0; };
  EXPECT_THAT([&] { minimize(problem); },
              testing::ThrowsMessage<InputError>(testing::HasSubstr("constraint 1 is nan")));
}

TEST(BoxEngine, FindsGenesOutOfBoundsInfeasible) {
  BoxEngine engine(zdt1(2));
  const Population scored = engine.score(Columns{{0.25F, 0.25F}, {0, -1}});
  EXPECT_FLOAT_EQ(scored.objectives(1, 0), 0.5);
  EXPECT_TRUE(scored.feasible(0));
  EXPECT_FALSE(scored.feasible(1));
}

}  // namespace
}  // namespace pathfront
