// The paths that selection takes only when there is enough work to share among threads.

#include <gmock/gmock.h>

#include <algorithm>

#include "algorithms/published/moead_aawa/adaptation.h"
#include "algorithms/selection/crowding.h"
#include "algorithms/selection/decomposition.h"
#include "algorithms/selection/dominance_sums.h"
#include "algorithms/selection/sorting.h"
#include "kernels/parallel_lists.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

constexpr Index kEnoughToShare = 2 * kItemsForAThread + 300;

TEST(LongLists, AreFilteredAndGroupedInOrder) {
  Random random(Draw{.seed = 1});
  std::vector<Member> buckets(3 * kEnoughToShare);
  for (Member& bucket : buckets) bucket = static_cast<Member>(random.below(5));
  std::fill_n(buckets.begin(), kEnoughToShare, 3);
  const auto bucket_of = [&](Index item) { return buckets[item]; };

  std::vector<Member> expected = all_members(std::ssize(buckets));
  std::ranges::stable_sort(expected, {}, bucket_of);
  std::vector<Member> grouped(buckets.size());
  std::vector<Member> starts;
  counting_sort(
      std::ssize(buckets), 5, bucket_of,
      [&](Index item, Member place) { grouped[place] = static_cast<Member>(item); }, starts);
  EXPECT_EQ(grouped, expected);

  for (const Member bucket : {0, 3}) {
    std::vector<Member> listed;
    list_where(std::ssize(buckets), [&](Member item) { return buckets[item] == bucket; }, listed);
    EXPECT_THAT(listed, testing::ElementsAreArray(&expected[starts[bucket]],
                                                  starts[bucket + 1] - starts[bucket]));
  }
}

TEST(LongLists, GiveTheKeyThatSortingPutsAtAPlace) {
  Random random(Draw{.seed = 2});
  for (const Index values : {1, 2, 30, 1 << 30}) {
    std::vector<SortKey> keys(60'000);
    for (SortKey& key : keys) key = random.below(values);
    std::vector<SortKey> sorted = keys;
    sort_keys(sorted);
    for (const Index place : {0, 24, 30'000, 59'999})
      EXPECT_EQ(nth_key(keys, place), sorted[place]);
  }
}

TEST(LargeFronts, EqualTheLongestChainsOfDominators) {
  Random random(Draw{.seed = 3});
  const Columns points = random_points(random, 2, 2 * kEnoughToShare, 150);
  std::vector<float> violation(points.cols());
  for (Index i = 0; i < points.cols(); i += 2)
    violation[i] = static_cast<float>(1 + random.below(40));

  // On a grid, the longest chain up to a node follows from those of the two nodes before it.
  Eigen::ArrayXXi chains = Eigen::ArrayXXi::Zero(151, 151);
  const auto chain_at = [&](Index i) -> int& {
    return chains(static_cast<Index>(points(0, i)) + 1, static_cast<Index>(points(1, i)) + 1);
  };
  for (Index i = 1; i < points.cols(); i += 2) chain_at(i) = 1;
  for (Index x = 1; x < chains.rows(); ++x) {
    for (Index y = 1; y < chains.cols(); ++y)
      chains(x, y) += std::max(chains(x - 1, y), chains(x, y - 1));
  }
  std::vector<Member> expected(points.cols());
  for (Index i = 0; i < points.cols(); ++i) {
    expected[i] =
        (i % 2 == 1 ? chain_at(i) : chains(150, 150) + static_cast<int>(violation[i])) - 1;
  }
  EXPECT_EQ(Fronts({points, violation}).ranks(), expected);
}

TEST(LargeFronts, HaveTheCrowdingOfTheirEvenSpacing) {
  Columns points(2, kEnoughToShare);
  for (Index i = 0; i < points.cols(); ++i) points.col(i) = Eigen::Array2i(i, -3 * i).cast<float>();
  Crowding crowding;
  const std::span<const float> distances = crowding.distances(points, all_members(points.cols()));
  EXPECT_EQ(distances.front(), HUGE_VALF);
  EXPECT_EQ(distances.back(), HUGE_VALF);
  EXPECT_THAT(distances.subspan(1, points.cols() - 2),
              testing::Each(testing::FloatEq(4.0F / (kEnoughToShare - 1))));
}

TEST(DominanceSums, EqualThoseOfAllPairs) {
  Random random(Draw{.seed = 4});
  DominanceSums solver;
  for (const Index count : {0, 1, 64, 65, 513, 9000}) {
    std::vector<Member> seconds = all_members(count);
    std::vector<Member> thirds = all_members(count);
    random.shuffle(seconds);
    std::span<Member> mixed = std::span(thirds).subspan(count / 2);  // The rest repeats the first.
    random.shuffle(mixed);
    std::vector<std::int64_t> weights(count);
    for (std::int64_t& weight : weights) weight = random.below(1 << 30) << 8;
    std::vector<std::int64_t> sums;
    solver.sum(seconds, thirds, weights, sums);
    ASSERT_EQ(std::ssize(sums), count);
    for (Index i = 0; i < count; i += 1 + count / 300) {
      std::int64_t expected = 0;
      for (Index j = 0; j < i; ++j) {
        if (seconds[j] < seconds[i] && thirds[j] < thirds[i]) expected += weights[j];
      }
      ASSERT_EQ(sums[i], expected) << i << " of " << count;
    }
  }
}

TEST(Decomposition, GivesEachSubproblemTheBestChildOfItsNeighboursInLargeBatchesToo) {
  constexpr Index kSize = 5;
  Random random(Draw{.seed = 6});
  const Columns weights = even_directions(2, kEnoughToShare);
  const Population members = population_of(random_points(random, 2, kEnoughToShare, 1000));
  const Population children = population_of(random_points(random, 2, kEnoughToShare, 1000));
  Decomposition subproblems(members, weights, {.neighbours = kSize, .replacements = kSize});
  subproblems.mate(all_members(kEnoughToShare), random);
  subproblems.update(children, random);

  Eigen::ArrayXf least = subproblems.values(members.objectives);
  const Columns scaled = subproblems.scaled(children.objectives);
  const Neighbourhoods neighbourhoods(weights, kSize);
  for (Index child = 0; child < kEnoughToShare; ++child) {
    for (const Member rival : neighbourhoods.of(child)) {
      least[rival] = std::min(least[rival], tchebycheff(&weights(0, rival), &scaled(0, child), 2));
    }
  }
  EXPECT_TRUE((subproblems.values(subproblems.population().objectives) == least).all());
}

TEST(BestForWeights, OnASortedFrontEqualThoseOfAllPairs) {
  Random random(Draw{.seed = 7});
  Columns front = random_points(random, 2, 50, 40);
  std::sort(front.row(0).begin(), front.row(0).end());
  std::sort(front.row(1).begin(), front.row(1).end(), std::greater());
  const Columns weights = even_directions(2, 200);
  const std::vector<Member> best = moead_aawa::best_for_weights(front, weights);
  for (Index i = 0; i < weights.cols(); ++i) {
    const Eigen::ArrayXf values = (front.colwise() * weights.col(i)).colwise().maxCoeff();
    EXPECT_EQ(values[best[i]], values.minCoeff());
  }
}

TEST(LargePopulations, EndAlikeOnOneThreadAndOnTwo) {
  for (const char* algorithm : {"nsga2", "moead-aawa", "appms", "nmopso", "tskac-nsga2", "tscea"}) {
    const Index population = std::string_view(algorithm) == "moead-aawa" ? 21'000 : kEnoughToShare;
    const auto best_on = [&](int threads) {
      Population best;
      with_threads(threads, [&] {
        best =
            solve(algorithm, constr(), {.population = population}, population + 5 * kEnoughToShare)
                .best;
      });
      return std::vector(best.genes.data(), best.genes.data() + best.genes.size());
    };
    EXPECT_TRUE(best_on(1) == best_on(2)) << algorithm;
  }
}

}  // namespace
}  // namespace pathfront::test
