// The steps of C-TAEA and PPS.

#include <gmock/gmock.h>

#include "algorithms/baselines/c_taea.h"
#include "algorithms/baselines/pps.h"
#include "algorithms/selection/front.h"
#include "algorithms/selection/keys.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

using testing::UnorderedElementsAre;

std::vector<Member> converging(const Scores& scores, Index count) {
  Random random(Draw{});
  return c_taea::choose_for_convergence(scores, ReferenceLines(2, count), random);
}

// Members 1 to 3 share the diagonal. Of the closest two, 2 and 3, the value of 3 is the greater;
// then that of 1 is greater than that of 2. Member 5 is dominated, and 6 infeasible.
TEST(CTaea, ThinsTheMostCrowdedLineAtItsClosestPair) {
  const Columns points =
      columns_of({{0, 100}, {40, 60}, {52, 48}, {55, 45}, {100, 0}, {90, 90}, {0, 0}});
  const std::vector<float> violation = {0, 0, 0, 0, 0, 0, 1};
  EXPECT_THAT(converging({points, violation}, 3), UnorderedElementsAre(0, 2, 4));
}

// The twin searches all pairs for each removal, and takes the lines' final sizes from the result.
TEST(CTaea, ThinsAsASearchOfAllPairsDoes) {
  constexpr Index kLines = 12;
  const ReferenceLines lines(2, kLines);
  Random random(Draw{.seed = 5});
  Columns front(2, 60);
  for (auto point : front.colwise()) {
    const float along = random.uniform();
    point << along * along, 1 - along;
  }
  const Columns points = scaled_to_ranges(front);
  const std::vector<Association> places = lines.associate(points);
  const auto value = [&](Member i) {
    return (points.col(i) / lines.units().col(places[i].line).max(kLeastWeight)).maxCoeff();
  };
  const std::vector<Member> chosen = converging({front}, kLines);
  ASSERT_EQ(chosen.size(), kLines);
  for (Member line = 0; line < kLines; ++line) {
    const auto elsewhere = [&](Member i) { return places[i].line != line; };
    std::vector<Member> kept = chosen;
    std::vector<Member> left = all_members(points.cols());
    std::erase_if(kept, elsewhere);
    std::erase_if(left, elsewhere);
    while (left.size() > std::max<std::size_t>(kept.size(), 1)) {
      std::pair<float, Member> closest = {HUGE_VALF, 0};
      for (const Member worse : left) {
        for (const Member better : left) {
          if (value(worse) <= value(better)) continue;
          const float distance = (points.col(worse) - points.col(better)).matrix().norm();
          closest = std::min(closest, {distance, worse});
        }
      }
      std::erase(left, closest.second);
    }
    EXPECT_THAT(kept, testing::UnorderedElementsAreArray(left));
  }
}

// All lie on the diagonal. Members 1, 3 and 4 trade violation for value, and 1 dominates 2.
TEST(CTaea, FillsUpByViolationAndValueTogether) {
  const Columns points = columns_of({{9, 9}, {5, 5}, {6, 6}, {3, 3}, {0, 0}});
  const std::vector<float> violation = {0, 1, 2, 3, 4};
  EXPECT_THAT(converging({points, violation}, 3), UnorderedElementsAre(0, 1, 3));
}

// The convergence archive has two members on one axis, one on the other, and none on the diagonal.
TEST(CTaea, GivesTheDiversityArchiveTheLinesThatTheOtherLeavesEmpty) {
  const Columns convergence = columns_of({{10, 0}, {9, 1}, {0, 10}});
  const Columns candidates = columns_of({{1, 0}, {8, 8}, {4, 4}, {0, 9}, {6, 6}, {2, 0}});
  Random random(Draw{});
  EXPECT_THAT(c_taea::choose_for_diversity(candidates, convergence, ReferenceLines(2, 3), random),
              UnorderedElementsAre(2, 4, 3));
}

TEST(Pps, PushesUntilTheFrontStandsStillAndThenPulls) {
  const std::vector<float> violation = {0, 8};
  const Population early = population_of(columns_of({{1, 3}, {2, 1}}), violation);
  const Population late = population_of(columns_of({{1, 2}, {2, 1}}), violation);
  const Population feasible = population_of(late.objectives);
  pps::EpsilonSchedule schedule({2, {{"stall_generations", 2}}});
  for (const Population& population : {early, late, late}) {
    EXPECT_EQ(schedule.next(population, 0.1), pps::EpsilonSchedule::kAny);
  }
  EXPECT_FLOAT_EQ(schedule.next(late, 0.2), 8 * 0.9F);
  EXPECT_FLOAT_EQ(schedule.next(late, 0.3), 8 * 0.81F);
  EXPECT_FLOAT_EQ(schedule.next(feasible, 0.4), 8 * 0.25F);  // Half of the relaxed share is left.
  EXPECT_FLOAT_EQ(schedule.next(late, 0.5), 2 * 0.9F);
  EXPECT_EQ(schedule.next(late, 0.8), 0);
}

TEST(Pps, ObeysTheLimitsInTheEndEvenIfThePushNeverStalls) {
  EXPECT_EQ(pps::EpsilonSchedule({}).next(population_of(columns_of({{1, 2}})), 0.8), 0);
}

// A wide infeasible band, whose violation peaks in its middle, lies between nearly all random
// individuals and the front. Seeking less violation leads back out of it.
TEST(ConstrainedBaselines, CrossAnInfeasibleBandThatStopsNsga2) {
  BoxProblem banded = zdt1(10);
  banded.constraints = 1;
  banded.function = [](const BoxGenes& x, BoxScores& scores) {
    const Points distance = x.bottomRows(9).colwise().mean();
    const Points g = 1 + 9 * distance;
    scores.objectives << x.row(0), g - (g * x.row(0)).sqrt();
    scores.constraints = 0.1 - (distance - 0.15).abs();
  };
  EXPECT_GT(distance_to_front("nsga2", banded, 30, 9000), 0.5);
  EXPECT_LT(distance_to_front("c-taea", banded, 30, 9000), 0.05);
  EXPECT_LT(distance_to_front("pps", banded, 30, 9000), 0.05);
}

}  // namespace
}  // namespace pathfront::test
