#include "algorithms/indicators/indicators.h"

#include <gmock/gmock.h>

#include <array>
#include <cmath>

#include "algorithms/indicators/statistics.h"
#include "tests/support/property.h"

namespace pathfront {
namespace {

Points five_point_front() { return Points{{0, 0.1, 0.3, 0.7, 1}, {1, 0.6, 0.3, 0.1, 0}}; }

/// 60 points of the unit sphere: for i from 1, frac(i sqrt(prime)) + 0.05, scaled to length 1.
Points prime_sphere_front(int objectives) {
  constexpr std::array kPrimes = {2, 3, 5, 7, 11, 13};
  Points points(objectives, 60);
  for (int i = 0; i < 60; ++i) {
    for (int k = 0; k < objectives; ++k) {
      points(k, i) = std::fmod((i + 1) * std::sqrt(kPrimes[k]), 1) + 0.05;
    }
    points.col(i) /= std::sqrt(points.col(i).square().sum());
  }
  return points;
}

TEST(Hypervolume, AddsUpTheStepsOfAFront) {
  // 0.2 * 0.4 + 0.4 * 0.7 + 0.3 * 0.9, and 0.21 more under the farther reference.
  EXPECT_NEAR(hypervolume(five_point_front(), Eigen::ArrayXd::Ones(2)), 0.63, 1e-15);
  EXPECT_NEAR(hypervolume(five_point_front() / 1.1, Eigen::ArrayXd::Ones(2)), 0.84 / 1.21, 1e-15);
  EXPECT_EQ(hypervolume(Points(), Eigen::ArrayXd::Ones(3)), 0);
}

TEST(Hypervolume, AgreesWithMoocore) {
  // moocore 0.3.2, hypervolume(points, ref=[0.95] * objectives), for two to six objectives.
  constexpr std::array kExpected = {0.12986534400621688, 0.23197909695929872, 0.2660729351873944,
                                    0.25344200435445047, 0.23552600917108069};
  for (int objectives = 2; objectives <= 6; ++objectives) {
    const Eigen::ArrayXd reference = Eigen::ArrayXd::Constant(objectives, 0.95);
    EXPECT_NEAR(hypervolume(prime_sphere_front(objectives), reference), kExpected[objectives - 2],
                1e-13);
  }
}

TEST(Hypervolume, CountsTheDominatedCellsOfAGridFullOfTies) {
  constexpr int kSide = 4;
  test::for_all(150, [](Random& random, int size) {
    const auto objectives = static_cast<int>(1 + random.below(5));
    Points points(objectives, 1 + size / 4);
    for (double& value : points.reshaped()) value = static_cast<double>(random.below(kSide + 2));
    int dominated = 0;
    Eigen::ArrayXd corner(objectives);
    for (int cell = 0; cell < 1 << (2 * objectives); ++cell) {
      for (int k = 0; k < objectives; ++k) corner[k] = (cell >> (2 * k)) % kSide;
      dominated += (points.colwise() - corner).colwise().maxCoeff().minCoeff() <= 0 ? 1 : 0;
    }
    EXPECT_EQ(hypervolume(points, Eigen::ArrayXd::Constant(objectives, kSide)), dominated);
  });
}

TEST(Igd, AgreesWithMoocoreAndPymoo) {
  // moocore 0.3.2 and pymoo 0.6.2 give the same digits.
  const Points targets = prime_sphere_front(3);
  EXPECT_NEAR(igd(targets.leftCols(10), targets), 0.13085373832555564, 1e-14);
  EXPECT_EQ(igd(targets, targets), 0);
  EXPECT_EQ(igd(Points(), targets), HUGE_VAL);
}

TEST(IgdPlus, AgreesWithMoocoreAndIsZeroForADominatingFront) {
  const Points targets = prime_sphere_front(3);
  EXPECT_NEAR(igd_plus(targets.leftCols(10), targets), 0.09309293964278156, 1e-14);
  EXPECT_EQ(igd_plus(targets - 1, targets), 0);
  EXPECT_EQ(igd_plus(Points(), targets), HUGE_VAL);
}

TEST(ParetoFront, TellsApartWhatAFloatCannot) {
  const Points points{{1 + 1e-12, 1, 2, 1, 3}, {4, 5, 4, 5, 4 - 1e-12}};
  EXPECT_THAT(pareto_front(points), testing::ElementsAre(1, 0, 4));
  EXPECT_THAT(pareto_front(Points(2, 0)), testing::IsEmpty());
}

TEST(PureDiversity, FollowsTheGreedyLinking) {
  EXPECT_NEAR(pure_diversity(Points{{0, 1}, {1, 0}}), 1024, 1e-9);  // (1 + 1)^10
  EXPECT_NEAR(pure_diversity(Points{{0, 0.5, 1}, {1, 0.5, 0}}), 1024, 1e-9);
  // From a separate implementation of the same procedure.
  EXPECT_NEAR(pure_diversity(five_point_front()), 1202.276833, 1e-6);
  EXPECT_EQ(pure_diversity(Points::Ones(2, 1)), 0);
  EXPECT_EQ(pure_diversity(Points::Ones(2, 6)), 0);
  EXPECT_EQ(pure_diversity(Points()), 0);
  EXPECT_TRUE(std::isnan(pure_diversity(Points{{0, HUGE_VAL}, {1, 0}})));
}

TEST(Spacing, IsTheDeviationOfTheNearestDistances) {
  // The Manhattan distances are 0.5, 0.5, 0.5, 0.4 and 0.4.
  EXPECT_NEAR(spacing(five_point_front(), Metric::kManhattan), std::sqrt(0.003), 1e-12);
  EXPECT_NEAR(spacing(five_point_front(), Metric::kEuclidean), 0.039800, 1e-6);
  EXPECT_EQ(spacing(Points::Ones(2, 1), Metric::kManhattan), HUGE_VAL);
}

TEST(SolutionDistribution, IsThePointsForEachOccupiedCell) {
  EXPECT_EQ(solution_distribution(five_point_front()), 1);
  EXPECT_EQ(solution_distribution(Points{{0, 0.01, 0.02, 1}, {1, 0.56, 0.55, 0}}), 4.0 / 3);
  EXPECT_EQ(solution_distribution(Points::Ones(2, 1)), HUGE_VAL);
  EXPECT_EQ(solution_distribution(Points()), HUGE_VAL);
}

TEST(Statistics, MomentsPassOverInfiniteValuesAndRanksAreSharedInTies) {
  const Moments moments = moments_of(std::array{1.0, HUGE_VAL, 3.0, 5.0});
  EXPECT_EQ(moments.count, 3);
  EXPECT_EQ(moments.mean, 3);
  EXPECT_EQ(moments.deviation, 2);
  EXPECT_THAT(ranks_of(std::array{7.0, 1.0, HUGE_VAL, 7.0}), testing::ElementsAre(2.5, 1, 4, 2.5));
}

// SciPy 1.17.1: mannwhitneyu(method="asymptotic") and wilcoxon(method="approx", correction=True).
TEST(Statistics, WilcoxonTestsAgreeWithScipy) {
  using Values = std::vector<double>;
  const Values low = {1.5, 2, 2, 3.5, 4, 7, 7, 9};
  const Values high = {2, 4.5, 7, 8, 8, 10, 6, 12};
  EXPECT_NEAR(rank_sum_test(low, high).p, 0.10127448348755691, 1e-12);
  EXPECT_NEAR(signed_rank_test(low, high).p, 0.02977287634303921, 1e-12);
  constexpr double kNone = HUGE_VAL;
  EXPECT_NEAR(
      rank_sum_test(Values{1, 2, 3, 4, kNone}, Values{3, kNone, kNone, kNone, kNone, kNone}).p,
      0.0578867146523122, 1e-12);
  EXPECT_NEAR(signed_rank_test(Values{1, 2, 3, 4, 5, 6, 7, 8}, Values{1, 4, 5, 3, 9, 9, 12, 14}).p,
              0.03428796797359172, 1e-12);
  for (const auto wilcoxon : {rank_sum_test, signed_rank_test}) {
    EXPECT_TRUE(wilcoxon(low, high).first_is_lower);
    EXPECT_FALSE(wilcoxon(high, low).first_is_lower);
    EXPECT_EQ(wilcoxon(Values(4, kNone), Values(4, kNone)).p, 1);
  }
}

TEST(Statistics, QuartilesAndEffectSizeAgreeWithNumpyAndScipy) {
  const std::array low = {1.5, 2.0, 2.0, 3.5, 4.0, 7.0, 7.0, 9.0};
  const std::array high = {2.0, 4.5, 7.0, 8.0, 8.0, 10.0, 6.0, 12.0};
  EXPECT_THAT(quartiles_of(low), testing::FieldsAre(2, 3.75, 7));
  EXPECT_THAT(quartiles_of(std::array{3.0, HUGE_VAL, 1.0}), testing::FieldsAre(2, 3, HUGE_VAL));
  EXPECT_EQ(vargha_delaney(low, high), 0.25);  // The U of mannwhitneyu, over 8 * 8.
  EXPECT_EQ(vargha_delaney(std::array{HUGE_VAL}, std::array{1.0, HUGE_VAL}), 0.75);
}

TEST(Statistics, HolmMultipliesByTheTestsLeftAndKeepsTheOrder) {
  // In rising order: 5 * 0.005, 4 * 0.03, 3 * 0.035 raised to 0.12, and 2 * 0.6 cut to 1.
  EXPECT_THAT(holm_adjusted(std::array{0.035, 0.6, 0.005, 0.7, 0.03}),
              testing::Pointwise(testing::DoubleEq(), {0.12, 1.0, 0.025, 1.0, 0.12}));
}

// SciPy 1.17.1: friedmanchisquare, and norm.sf for the differences of the mean ranks.
TEST(Statistics, FriedmanAgreesWithScipy) {
  std::vector<std::vector<double>> blocks = {
      {1, 2, 3, 4}, {2, 2, 5, 9}, {1, 3, 2, HUGE_VAL}, {4, 3, HUGE_VAL, HUGE_VAL}, {1, 5, 6, 7}};
  const Friedman four = friedman_test(blocks);
  EXPECT_THAT(four.mean_ranks, testing::ElementsAre(1.3, 1.9, 2.9, 3.9));
  EXPECT_NEAR(four.statistic, 12.25, 1e-12);
  EXPECT_NEAR(four.p, 0.006574037023391396, 1e-12);
  EXPECT_THAT(four.p_against_last,
              testing::Pointwise(testing::DoubleNear(1e-12),
                                 {0.00145086163336, 0.01430587843543, 0.22067136191985, 1.0}));
  for (std::vector<double>& block : blocks) block.pop_back();
  EXPECT_NEAR(friedman_test(blocks).p, 0.04978706836786384, 1e-12);
  EXPECT_EQ(friedman_test(std::vector(3, std::vector{1.0, 1.0})).p, 1);
}

}  // namespace
}  // namespace pathfront
