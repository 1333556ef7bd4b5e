#include "algorithms/selection/sparsity.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "algorithms/selection/neighbours.h"
#include "algorithms/selection/strength_survival.h"
#include "tests/algorithms/textbook.h"
#include "tests/support/property.h"

namespace pathfront::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

/// Few enough that squared distances are exact in float.
constexpr Index kExactLevels = 1024;

std::vector<float> squared_distances(const Columns& points, std::span<const Member> among,
                                     Member from) {
  std::vector<float> distances;
  for (const Member other : among) {
    if (other != from) distances.push_back((points.col(other) - points.col(from)).square().sum());
  }
  std::ranges::sort(distances);
  return distances;
}

double vicinity_of(const std::vector<float>& distances, Index neighbours) {
  double product = 1;
  for (Index i = 0; i < neighbours; ++i) product *= std::sqrt(distances[i]);
  return product;
}

/// Measures all that are left anew after each removal.
template <class Measure>
std::vector<Member> thin_by_all_pairs(const Columns& points, Index count, const Measure& measure) {
  std::vector<Member> left = all_members(points.cols());
  while (std::ssize(left) > count) {
    std::vector<std::pair<decltype(measure({})), Member>> measures;
    measures.reserve(left.size());
    for (const Member i : left)
      measures.emplace_back(measure(squared_distances(points, left, i)), -i);
    std::erase(left, -std::ranges::min(measures).second);
  }
  return left;
}

TEST(Neighbours, EqualThoseOfAllPairsWithDuplicatesAndRemovals) {
  for_all(40, [](Random& random, int size) {
    const Columns points =
        random_points(random, 1 + random.below(4), 1 + size, 2 << random.below(6));
    Neighbours neighbours(points);
    std::vector<Member> left = all_members(points.cols());
    random.shuffle(left);
    std::vector<Neighbour> room(1 + random.below(9));
    for (; !left.empty(); left.pop_back()) {
      const Member from = left.back();
      std::vector<float> expected = squared_distances(points, left, from);
      expected.resize(std::min(expected.size(), room.size()));
      std::vector<float> found;
      for (const Neighbour& neighbour : neighbours.nearest(&points(0, from), room, from)) {
        found.push_back(neighbour.squared_distance);
        EXPECT_EQ(std::count(left.begin(), left.end() - 1, neighbour.member), 1);
      }
      EXPECT_EQ(found, expected);
      neighbours.remove(from);
    }
  });
}

TEST(Truncation, EqualsThatOfAllPairs) {
  for_all(45, [](Random& random, int size) {
    Columns points = random_points(random, 2 + random.below(3), 10 + size / 2, kExactLevels);
    points.rightCols(3) = points.leftCols(3);
    if (points.rows() == 2 && size % 3 > 0) {  // A sorted front, which is truncated without a tree.
      for (Index row = 0; row < 2; ++row) std::sort(points.row(row).begin(), points.row(row).end());
      points.row(1) *= -1;
    }
    const Index count = 5 + random.below(points.cols() - 7);
    EXPECT_EQ(truncate_by_nearest(points, count),
              thin_by_all_pairs(points, count, [](const std::vector<float>& all) { return all; }));
    EXPECT_EQ(truncate_by_vicinity(points, count),
              thin_by_all_pairs(points, count, [&](const std::vector<float>& all) {
                return vicinity_of(all, points.rows());
              }));
  });
}

TEST(Truncation, DropsDuplicatesFirstHoweverManyThereAre) {
  Columns points = Columns::Zero(2, 20000);
  points.rightCols(2) = columns_of({{1, 0}, {1, 1}});
  EXPECT_THAT(truncate_by_nearest(points, 3), ElementsAre(0, 19998, 19999));
  EXPECT_THAT(truncate_by_vicinity(points, 3), ElementsAre(0, 19998, 19999));
}

TEST(Insertions, EqualThoseOfAllPairs) {
  for_all(30, [](Random& random, int size) {
    const Index residents = 4 + size / 8;
    const Columns points =
        random_points(random, 1 + random.below(4), residents + 1 + size / 2, kExactLevels);
    const Index candidates = points.cols() - residents;
    std::vector<Member> settled = all_members(residents);
    for (const Insertion& newcomer : sparsest_insertions(
             points.leftCols(residents), points.rightCols(candidates), candidates)) {
      const auto sparsity = [&](Member i) {
        return vicinity_of(squared_distances(points, settled, i), points.rows());
      };
      const auto chosen = static_cast<Member>(residents + newcomer.candidate);
      for (Member i = 0; i < points.cols(); ++i) {
        EXPECT_TRUE(std::ranges::count(settled, i) > 0 || sparsity(i) <= sparsity(chosen));
      }
      settled.push_back(chosen);
    }
    EXPECT_THAT(settled, testing::UnorderedElementsAreArray(all_members(points.cols())));
  });
}

TEST(RawFitness, EqualsThatOfAllPairs) {
  for_all(50, [](Random& random, int size) {
    const Columns points =
        random_points(random, 1 + random.below(5), 3 * size, 2 << random.below(6));
    std::vector<float> violation(points.cols());
    const Index levels = Index{1} << (2 * random.below(4));
    for (float& value : violation) value = random.chance(0.5) ? random.below(levels) : 0;
    const Population all = population_of(points, violation);
    std::vector<std::int64_t> expected(all.size());
    for (Index i = 0; i < all.size(); ++i) {
      std::vector<Member> victims = all_members(all.size());
      std::erase_if(victims, [&](Member j) { return !dominates(all, i, all, j); });
      for (const Member j : victims) expected[j] += std::ssize(victims);
    }
    EXPECT_THAT(RawFitness().of(scores_of(all)), testing::ElementsAreArray(expected));
  });
}

TEST(StrengthSurvival, FillsUpByStrengthAndThenByDensity) {
  // Strengths 1, 3, 1, 1, 0. Scaled by 1/10, and k = 2.
  const Columns points = columns_of({{0, 10}, {4, 4}, {4, 7}, {9, 4}, {10, 14}});
  EXPECT_THAT(RawFitness().of({points}), ElementsAre(0, 0, 3, 3, 6));
  StrengthSurvival survival;
  EXPECT_THAT(survival.choose({points}, 3), ElementsAre(0, 1, 3));
  EXPECT_THAT(survival.fitness(),
              ElementsAre(DoubleNear(1 / (2 + std::sqrt(0.52)), 1e-6), DoubleNear(1 / 2.5, 1e-6),
                          DoubleNear(3 + 1 / (2 + std::sqrt(0.34)), 1e-6)));
}

TEST(StrengthSurvival, KeepsTheSameMembersWhetherOrNotItRatesThem) {
  for_all(60, [](Random& random, int size) {
    const Columns points = random_points(random, 2 + random.below(2), 4 + size, 20);
    const Index count = 1 + random.below(3 + size);
    StrengthSurvival rating;
    StrengthSurvival choosing(StrengthSurvival::kFarthestNeighbour, false);
    EXPECT_TRUE(std::ranges::is_permutation(choosing.choose({points}, count),
                                            rating.choose({points}, count)));
  });
}

TEST(StrengthSurvival, TruncatesTheCloserOfTheClosestPair) {
  const Columns points = columns_of({{0, 100}, {3, 70}, {4, 60}, {10, 0}, {9, 99}});
  EXPECT_THAT(StrengthSurvival().choose({points}, 3), ElementsAre(0, 2, 3));
}

TEST(StrengthSurvival, CanLeaveAnObjectiveOutOfTheDensity) {
  // Only the third objective saves point 2 from point 1, and it sets the two far apart.
  const Columns points =
      columns_of({{0, 10, 5}, {4, 4, 10}, {4.1F, 4.1F, 0}, {10, 0, 5}, {9, 1, 5}});
  EXPECT_THAT(StrengthSurvival().choose({points}, 4), ElementsAre(0, 1, 2, 3));
  StrengthSurvival in_two = StrengthSurvival::with_density_in(2);
  EXPECT_THAT(in_two.choose({points}, 4), ElementsAre(0, 1, 3, 4));
}

TEST(Front, HoldsDistinctNonDominatedPointsInOrder) {
  EXPECT_THAT(non_dominated(columns_of({{3, 1}, {1, 3}, {3, 1}, {1, 4}, {2, 2}})),
              ElementsAre(1, 4, 0));
  EXPECT_THAT(non_dominated(columns_of({{2}, {1}, {1}})), ElementsAre(1));
  EXPECT_TRUE(non_dominated(Columns(2, 0)).empty());
}

TEST(Front, IsThinnedByDistanceAndNotByCount) {
  Columns line(2, 11);
  line.row(0) << 0, 1, 2, 3, 4, 25, 49, 50, 75, 99, 100;
  line.row(1) = 1000 - 10 * line.row(0);
  EXPECT_THAT(thin_front(line, 3), ElementsAre(0, 7, 10));
  EXPECT_THAT(thin_front(line, 5), ElementsAre(0, 5, testing::AnyOf(6, 7), 8, 10));
}

TEST(Front, ThinningKeepsTheCountAndTheEnds) {
  for_all(60, [](Random& random, int size) {
    Columns points = random_points(random, 2 + random.below(3), 8 + size, kExactLevels);
    points.row(0) -= points.colwise().sum().eval();
    const Columns front = points(Eigen::all, non_dominated(points));
    const Index count = front.rows() + 1 + random.below(front.cols());
    const std::vector<Member> kept = thin_front(front, count);
    EXPECT_EQ(kept.size(), std::min(count, front.cols()));
    EXPECT_EQ(std::ranges::adjacent_find(kept, std::greater_equal()), kept.end());
    EXPECT_EQ(kept.back(), front.cols() - 1);
    EXPECT_TRUE((front(Eigen::all, kept).rowwise().minCoeff() == front.rowwise().minCoeff()).all());
  });
}

TEST(Front, HasAKneeByDistanceThatIgnoresAKinkNearItsTip) {
  const Columns front = columns_of(
      {{0, 100}, {0.01F, 95}, {3, 94.9F}, {6, 94}, {12, 60}, {30, 30}, {60, 12}, {100, 0}});
  EXPECT_EQ(knee_of(front), 1);
  EXPECT_EQ(knee_by_distance(front), 5);
  EXPECT_EQ(knee_by_distance(columns_of({{5, 5}})), 0);
}

TEST(Front, HasItsKneeAtTheSharpestBendWhateverTheUnits) {
  EXPECT_EQ(knee_of(columns_of({{0, 9000}, {1, 5000}, {2, 1000}, {6, 500}, {10, 0}})), 2);
  // The bend at the second point is sharper, but away from the ideal point.
  EXPECT_EQ(knee_of(columns_of({{0, 10}, {8, 9.9F}, {8.1F, 2}, {10, 0}})), 2);
  EXPECT_EQ(knee_of(columns_of({{9, 0, 0}, {0, 90, 0}, {0, 0, 9}, {2, 20, 2}, {1, 60, 1}})), 3);
  EXPECT_EQ(knee_of(columns_of({{5, 1}, {1, 5}})), 1);
  EXPECT_EQ(knee_of(columns_of({{5}})), 0);
}

}  // namespace
}  // namespace pathfront::test
