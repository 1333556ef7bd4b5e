#include "algorithms/selection/weights.h"

#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <set>

#include "algorithms/selection/front.h"
#include "tests/algorithms/textbook.h"
#include "tests/support/property.h"

namespace pathfront::test {
namespace {

TEST(Directions, AreTheLatticeWhereOneFits) {
  const Columns lattice =
      columns_of({{2, 0, 0}, {1, 1, 0}, {1, 0, 1}, {0, 2, 0}, {0, 1, 1}, {0, 0, 2}});
  const Columns directions = even_directions(3, 9);
  EXPECT_TRUE(directions.leftCols(6).isApprox(lattice / 2, 1e-4F));
  EXPECT_TRUE(directions.col(6).isApprox(Eigen::Array3f(4, 1, 1) / 6));
}

TEST(Directions, AreDistinctPointsOfTheSimplexForAnyCount) {
  for_all(60, [](Random& random, int size) {
    const Columns directions = even_directions(2 + random.below(9), 1 + size);
    EXPECT_EQ(non_dominated(directions).size(), 1 + size);
    EXPECT_LT((directions.colwise().sum() - 1).abs().maxCoeff(), 1e-4);
    EXPECT_GT(directions.minCoeff(), 0);
  });
}

TEST(Weights, FollowTheirFormulas) {
  const Columns weight = weights_towards(columns_of({{1, 3}}));
  EXPECT_TRUE(weight.isApprox(columns_of({{0.75F, 0.25F}})));
  EXPECT_FLOAT_EQ(tchebycheff(weight.data(), columns_of({{2, 8}}).data(), 2), 2);
  // Along (3, 4) / 5 the point lies at 3, and 4 beside it.
  EXPECT_FLOAT_EQ(
      boundary_intersection(columns_of({{3, 4}}).data(), columns_of({{5, 0}}).data(), 2),
      3 + 5 * 4);
  const Neighbourhoods nearest(columns_of({{0}, {3}, {1}, {7}}), 3);
  EXPECT_TRUE(std::ranges::equal(nearest.of(1), std::array{1, 2, 0}));
}

TEST(Weights, OfTwoObjectivesHaveTheirNearestForNeighboursInLargeNumbersToo) {
  constexpr Index kCount = 5000;
  constexpr Index kSize = 7;
  Random random({.seed = 1});
  Columns weights(2, kCount);
  for (auto weight : weights.colwise()) {
    const float first = random.uniform();
    weight << first, 1 - first;
  }
  const Neighbourhoods nearest(weights, kSize);
  for (Index i = 0; i < kCount; i += 17) {
    const Eigen::ArrayXf distances = (weights.row(0) - weights(0, i)).abs().transpose();
    const float farthest = distances(nearest.of(i)).maxCoeff();
    EXPECT_EQ(std::ranges::count(nearest.of(i), i), 1);
    EXPECT_EQ(std::set(nearest.of(i).begin(), nearest.of(i).end()).size(), kSize);
    EXPECT_LT((distances < farthest).count(), kSize) << i;
  }
}

TEST(ReferenceLines, AssociateEachPointWithTheNearestLine) {
  Random random({.seed = 1});
  const ReferenceLines lines(3, 40);
  const Columns points = random_points(random, 3, 200, 20);
  const std::vector<Association> places = lines.associate(points);
  for (Index i = 0; i < points.cols(); ++i) {
    const float along = (lines.units().colwise() * points.col(i)).colwise().sum().maxCoeff();
    EXPECT_NEAR(places[i].along, along, 1e-4);
    EXPECT_NEAR(std::hypot(along, places[i].across), points.col(i).matrix().norm(), 1e-4);
  }
}

TEST(ReferenceLines, TheEmptiestNicheIsFilledFirst) {
  Random random({.seed = 1});
  const std::vector<Association> places = {{0}, {0}, {0}, {1}, {1}};
  // Line 0 takes two before it draws level with line 1; line 2 has no candidate.
  const std::vector<Member> taken =
      fill_niches(std::array{2, 3, 1, 4, 0}, places, {0, 2, 0}, 4, random);
  EXPECT_THAT(taken, testing::UnorderedElementsAre(2, 1, 0, 3));
  EXPECT_EQ(taken[0], 2);
  EXPECT_EQ(taken[1], 1);
}

}  // namespace

}  // namespace pathfront::test
