// The baselines as wholes, on problems whose answers are known.

#include <gmock/gmock.h>

#include "algorithms/indicators/statistics.h"
#include "algorithms/registry.h"
#include "kernels/error.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

/// The distances from the three textbook fronts that an algorithm must come within.
struct Reach {
  const char* algorithm;
  double zdt1 = 0.015;
  double constr = 0.015;
  double sphere = 0.12;
  double above_limit = 1.03;  ///< The mean ratio of its second objective to that of CONSTR's front.
};

void PrintTo(const Reach& reach, std::ostream* out) {  // NOLINT(readability-identifier-naming)
  *out << reach.algorithm;
}

// Fifty points spread perfectly lie about 0.008 from the first two fronts, and 0.075 from the
// sphere. Grids spread them less evenly, and so do fixed directions on CONSTR's sharp bend.
// Boundary intersection gives up its flat arm, and TS-NSGA-II leaves gaps on two objectives: on
// ZDT1 it comes within 0.07 to 0.23, by the seed. C-TAEA breeds mostly beyond CONSTR's limit: with
// the second objective divided by 9, pymoo's stays 1.08 to 1.18 times above the front.
class BaselineFront : public testing::TestWithParam<Reach> {};

TEST_P(BaselineFront, ReachesZdt1) {
  EXPECT_LT(distance_to_front(GetParam().algorithm, zdt1(10), 50, 15000), GetParam().zdt1);
}

// CONSTR's front is f2 = max(7 / f1 - 9, 1 / f1).
TEST_P(BaselineFront, ReachesAFrontThatALimitForms) {
  const Population found = solve(GetParam().algorithm, constr(), {50}, 15000).best;
  const auto first = found.objectives.row(0);
  EXPECT_EQ(found.violation.maxCoeff(), 0);
  EXPECT_LT((found.objectives.row(1) / (7 / first - 9).max(1 / first)).mean(),
            GetParam().above_limit);
  EXPECT_LT(distance_to_front(found, constr()), GetParam().constr);
}

TEST_P(BaselineFront, CoversASphere) {
  EXPECT_LT(distance_to_front(GetParam().algorithm, dtlz2(3, 5), 50, 10000), GetParam().sphere);
}

INSTANTIATE_TEST_SUITE_P(Baselines, BaselineFront,
                         testing::Values(Reach{"nsga3", 0.015, 0.025}, Reach{"spea2"},
                                         Reach{"pesa2", 0.025, 0.025, 0.13},
                                         Reach{"mopso", 0.025, 0.025, 0.16},
                                         Reach{"moead", 0.015, 0.025}, Reach{"c-moead", 0.015, 0.2},
                                         Reach{"ccmo"}, Reach{"ts-nsga2", 0.25, 0.2},
                                         Reach{"dpcpra"}, Reach{"mcmopso-rl-like"},
                                         Reach{"dd-cmoea-like"},
                                         Reach{"c-taea", 0.015, 0.025, 0.12, 1.2}, Reach{"pps"}));

TEST(ConstrainedMoead, KeepsTheFlatArmByTchebycheffValues) {
  const Population found = solve("c-moead", constr(), {50, {{"pbi", 0}}}, 15000).best;
  EXPECT_LT(distance_to_front(found, constr()), 0.025);
}

// In one batch a generation, and with scaled objectives, it is over twice as far at this budget.
TEST(Moead, AsPublishedConvergesAsFastAsPymoos) {
  std::vector<double> distances(5);
  for (std::size_t i = 0; i < distances.size(); ++i) {
    const Population found = solve("moead", zdt3(), {100, {{"scaled", 0}}}, 10000, i + 1).best;
    distances[i] = distance_to_front(found, zdt3());
  }
  EXPECT_LT(quartiles_of(distances).median, 0.025);  // pymoo 0.6.2 has 0.017.
}

class WeightedBaseline : public testing::TestWithParam<const char*> {};

// On ZDT1's front f2 = 1 - sqrt(f1), so w f1 + f2 is least at f1 = 1 / (4 w^2): 1 - 1 / (4 w).
TEST_P(WeightedBaseline, FindsWhereTheWeightsTouchTheFront) {
  for (const double weight : {1.0, 2.0}) {
    const Settings settings{40, {{"raw_sum", 1}, {"weight_1", weight}}};
    const Population found = solve(GetParam(), zdt1(5), settings, 8000).best;
    ASSERT_EQ(found.size(), 1);
    EXPECT_NEAR(weight * found.objectives(0) + found.objectives(1), 1 - 1 / (4 * weight), 0.002);
  }
}

// CONSTR's first objective is least, at 7 / 18, where its two limits meet. Without them it is 0.1.
TEST_P(WeightedBaseline, StopsAtTheLimits) {
  const Population found = solve(GetParam(), constr(), {40, {{"weight_2", 0}}}, 8000).best;
  EXPECT_TRUE(found.feasible(0));
  EXPECT_NEAR(found.objectives(0), 7.0 / 18, 0.01);
}

INSTANTIATE_TEST_SUITE_P(Baselines, WeightedBaseline,
                         testing::Values("pso", "qpso", "theta-pso", "spso", "de", "ga", "abc"));

/// The evaluations of each of the first steps on CONSTR.
std::vector<std::int64_t> costs_of_steps(std::string_view name, const Settings& settings,
                                         int steps) {
  BoxEngine engine(constr());
  const auto algorithm = algorithm_named(name).start(engine, settings);
  std::vector<std::int64_t> costs;
  for (int step = 0; step < steps; ++step) {
    const std::int64_t before = engine.evaluations();
    algorithm->step(engine, {.spent = before});
    costs.push_back(engine.evaluations() - before);
  }
  return costs;
}

TEST(Dpcpra, RedrawsItsHelperAtTheFirstStallAndThenBreedsHalfAsMany) {
  const Settings settings{20, {{"stall_generations", 2}, {"stall_tolerance", 1}}};
  EXPECT_THAT(costs_of_steps("dpcpra", settings, 5), testing::ElementsAre(20, 20, 40, 10, 10));
}

TEST(Dpcpra, ReachesTheFrontThroughAllItsPhases) {
  const Settings hasty{50, {{"stall_generations", 10}, {"stall_tolerance", 1}}};
  EXPECT_LT(distance_to_front(solve("dpcpra", constr(), hasty, 8000).best, constr()), 0.015);
  EXPECT_LT(distance_to_front(solve("dpcpra", zdt1(10), hasty, 12000).best, zdt1(10)), 0.015);
}

TEST(Abc, SendsAtMostOneScoutACycle) {
  EXPECT_THAT(costs_of_steps("abc", {20, {{"limit", 0}}}, 3), testing::Each(21));
  EXPECT_THAT(costs_of_steps("abc", {20, {{"limit", 1000}}}, 3), testing::Each(20));
}

TEST(QuadraticBaselines, NameTheirLimits) {
  using testing::HasSubstr;
  EXPECT_THAT([] { check_settings(algorithm_named("ts-nsga2"), {1001}); },
              testing::ThrowsMessage<InputError>(HasSubstr("must be from 2 to 1000")));
  EXPECT_THAT([] { check_settings(algorithm_named("c-moead"), {10001}); },
              testing::ThrowsMessage<InputError>(HasSubstr("must be from 2 to 10000")));
}

}  // namespace
}  // namespace pathfront::test
