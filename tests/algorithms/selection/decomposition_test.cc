#include "algorithms/selection/decomposition.h"

#include <gmock/gmock.h>

#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

using testing::ElementsAre;

/// Members 0, 1, ..., each on the direction of its own weight vector.
Decomposition decomposition_of(const Columns& points, const DecompositionRules& rules = {},
                               std::span<const float> violation = {}) {
  return {population_of(points, violation), weights_towards(points), rules};
}

/// The members after subproblem 2 has had one child, whose gene is 9.
std::vector<float> after_child(const DecompositionRules& rules, const Columns& child,
                               float violation = 0, std::span<const float> violations = {}) {
  Decomposition subproblems =
      decomposition_of(columns_of({{0, 8}, {2, 6}, {4, 4}, {6, 2}, {8, 0}}), rules, violations);
  Random random(Draw{});
  subproblems.mate(std::vector<Member>{2}, random);
  subproblems.update(population_of(child, {&violation, 1}, 9), random);
  return first_genes(subproblems.population());
}

TEST(Decomposition, AChildReplacesThoseOfItsPoolThatItBeats) {
  const DecompositionRules rules = {.neighbours = 3, .replacements = 5};
  EXPECT_THAT(after_child(rules, columns_of({{3, 3}})), ElementsAre(0, 1, 9, 3, 4));
  EXPECT_THAT(after_child(rules, columns_of({{0, 0}})), ElementsAre(0, 9, 9, 9, 4));
  EXPECT_THAT(after_child({.local_rate = 0, .replacements = 5}, columns_of({{0, 0}})),
              testing::Each(9));
}

TEST(Decomposition, AChildStopsAtEitherLimit) {
  const Columns ideal = columns_of({{0, 0}});
  EXPECT_EQ(std::ranges::count(after_child({.local_rate = 0, .replacements = 2}, ideal), 9), 2);
  EXPECT_EQ(std::ranges::count(
                after_child({.local_rate = 0, .replacements = 5, .comparisons = 3}, ideal), 9),
            3);
}

TEST(Decomposition, LessViolationWinsAndTiesFollowTheRules) {
  const std::vector<float> violations = {0, 2, 1, 0, 0};
  DecompositionRules rules = {.neighbours = 3, .replacements = 5};
  EXPECT_THAT(after_child(rules, columns_of({{0, 0}}), 1, violations), ElementsAre(0, 9, 2, 3, 4));
  EXPECT_THAT(after_child(rules, columns_of({{4, 4}})), ElementsAre(0, 1, 2, 3, 4));
  rules.ties_replace = true;
  EXPECT_THAT(after_child(rules, columns_of({{0, 0}}), 1, violations), ElementsAre(0, 9, 9, 3, 4));
  EXPECT_THAT(after_child(rules, columns_of({{4, 4}})), ElementsAre(0, 1, 9, 3, 4));
}

TEST(Decomposition, AViolationWithinEpsilonCountsAsNone) {
  const auto after_child_of = [](float violation) {
    const std::vector<float> violations = {0, 3, 2};
    Decomposition subproblems = decomposition_of(columns_of({{1, 8}, {4, 4}, {8, 1}}),
                                                 {.local_rate = 0, .replacements = 3}, violations);
    subproblems.set_epsilon(2);
    Random random(Draw{});
    subproblems.mate(std::vector<Member>{1}, random);
    subproblems.update(population_of(columns_of({{0, 0}}), {&violation, 1}, 9), random);
    return first_genes(subproblems.population());
  };
  EXPECT_THAT(after_child_of(2), ElementsAre(9, 9, 9));
  EXPECT_THAT(after_child_of(2.5), ElementsAre(0, 9, 2));
}

TEST(Decomposition, ScalesFromTheIdealPointToTheWorstFeasibleMember) {
  const Columns points = columns_of({{2, 50}, {4, 30}, {0, 10}, {90, 90}});
  const std::vector<float> violation = {0, 0, 1, 1};
  const Columns probe = columns_of({{3, 40}});
  EXPECT_TRUE(decomposition_of(points, {}, violation).scaled(probe).isApproxToConstant(0.75F));
  EXPECT_TRUE(decomposition_of(points, {.feasible_ideal = true}, violation)
                  .scaled(probe)
                  .isApproxToConstant(0.5F));
}

}  // namespace
}  // namespace pathfront::test
