#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "algorithms/published/tskac_nsga2/stages.h"
#include "algorithms/selection/keys.h"
#include "kernels/model/problem.h"
#include "kernels/reference/reference_engine.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

using namespace tskac_nsga2;
using testing::ElementsAre;

/// Makes genes for a path without a map, and scores nothing.
class PathEngine : public Engine {
 public:
  PathEngine(SearchSpace space, Problem path)
      : Engine(std::move(space), 1, 0), path_(std::move(path)) {}
  const Problem* problem() const override { return &path_; }
  std::string name() const override { return "path"; }
  std::string hardware() const override { return "host"; }

 private:
  void run(const Batch& batch) override {
    for (Index i = 0; i < batch.count; ++i) reference::make_genes(space(), batch, i);
  }

  Problem path_;
};

TEST(FirstPopulation, DrawsChainsAboutTheStraightLine) {
  const Problem path{.goal = {500, 0, 0},
                     .encoding = Encoding::kNavigation,
                     .points = 4,
                     .limits = {.max_turn = 40, .max_climb_change = 20, .leg = Interval{30, 300}}};
  PathEngine engine(search_space(path), path);
  const Columns points = engine.draw(1000).genes.reshaped(3, 4000);
  // Five legs of 100, less or more by 70; and half of each angle's limit.
  EXPECT_TRUE(points.rowwise().minCoeff().isApprox(Eigen::Array3f(30, -10, -20), 0.01F));
  EXPECT_TRUE(points.rowwise().maxCoeff().isApprox(Eigen::Array3f(170, 10, 20), 0.01F));
}

// By design it gathers where the first objective is least, which for CONSTR is (7 / 18, 9).
TEST(TskacNsga2, ReachesTheEndOfTheFront) {
  const Population found = solve("tskac-nsga2", constr(), {50}, 15000).best;
  const Member first = best_first(scores_of(found), 1).front();
  EXPECT_TRUE(found.feasible(first));
  EXPECT_NEAR(found.objectives(0, first), 7.0 / 18, 0.002);
  EXPECT_NEAR(found.objectives(1, first), 9, 0.05);
}

TEST(TskacNsga2, CoversTheFrontWithoutItsBiasToTheFirstObjective) {
  const Settings settings{50, {{"explorers", 0}, {"first_stage", 1}}};
  EXPECT_LT(distance_to_front(solve("tskac-nsga2", zdt1(10), settings, 20000).best, zdt1(10)),
            0.015);
}

TEST(TskacNsga2, SwitchesStageAfterIteration480Of800) {
  // Children, then the explorers of the main and the assistant population.
  EXPECT_EQ(cost_of_a_step("tskac-nsga2", 480.0 / 800), 80 + 16 + 16);
  // Children and explorers of the dominant, then the inferior.
  EXPECT_EQ(cost_of_a_step("tskac-nsga2", 481.0 / 800), 40 + 8 + 40);
  EXPECT_EQ(cost_of_a_step("tskac-nsga2", 1), 72 + 14 + 8);
}

TEST(TskacNsga2, OrdersTheFeasibleByTheFirstObjective) {
  const Population population =
      population_of(columns_of({{2, 9}, {1, 0}, {2, 8}, {0, 0}}), std::array{0.F, 1.F, 0.F, 2.F});
  const std::array ranking = {2, 0, 1, 3};
  for (const Index count : {1, 2, 3, 4}) {
    const std::vector<Member> order = best_first(scores_of(population), count);
    EXPECT_TRUE(std::is_permutation(ranking.begin(), ranking.begin() + count, order.begin()))
        << count;
  }
}

TEST(TskacNsga2, FindsTheBestOfManyAsSortingWould) {
  constexpr Index kSize = 8192;
  Random random({.seed = 1});
  for (const Index levels : {3, 100'000}) {
    for (const bool misleading : {false, true}) {
      Columns objectives = random_points(random, 2, kSize, levels) - 1;
      // An evenly spaced sample then sees only the worst.
      if (misleading) objectives(0, Eigen::seq(0, kSize - 1, 8)) += 1e6F;
      const auto less = [&](Member a, Member b) {
        return std::tuple(objectives(0, a), objectives(1, a), a) <
               std::tuple(objectives(0, b), objectives(1, b), b);
      };
      std::vector<Member> sorted = all_members(kSize);
      std::sort(sorted.begin(), sorted.end(), less);
      for (const Index count : {0, 5, 4000, 8191}) {
        std::vector<Member> order = best_first(Scores{objectives}, count);
        std::sort(order.begin(), order.begin() + count, less);
        std::sort(order.begin() + count, order.end(), less);
        EXPECT_TRUE(order == sorted) << levels << " levels, the best " << count;
      }
    }
  }
}

TEST(TskacNsga2, TheAssistantsFitnessFollowsItsObjective) {
  Population population = population_of(columns_of({{0, 0}, {-3, 9}, {2, 0}, {0, 5}}));
  AssistantProblem assistant(unit_square());
  assistant.select(population, {});
  const std::span<const double> fitness = assistant.fitness();
  EXPECT_LT(fitness[1], fitness[0]);
  EXPECT_EQ(fitness[0], fitness[3]);
  EXPECT_LT(fitness[3], fitness[2]);
}

TEST(TskacNsga2, DividesItsPopulationAtAnyPlace) {
  // The slots number the members, which rank 4, 2, 0, 5, 3 and, being infeasible, 1.
  Population all = population_of(columns_of({{3, 0}, {0, 0}, {2, 0}, {5, 0}, {1, 0}, {4, 0}}),
                                 std::array{0.F, 1.F, 0.F, 0.F, 0.F, 0.F});
  all.genes.resize(0, 6);
  all.slots = Slots::LinSpaced(6, 0, 5);
  const std::array<Slot, 6> ranking = {4, 2, 0, 5, 3, 1};
  Population dominant = all;
  Population inferior;
  const auto expect_holds = [&](const Population& part, std::span<const Slot> expected) {
    const std::vector<Slot> slots(part.slots.begin(), part.slots.end());
    EXPECT_THAT(slots, testing::UnorderedElementsAreArray(expected));
    const Population copies = pick(all, slots);
    EXPECT_TRUE((part.objectives == copies.objectives).all());
    EXPECT_TRUE((part.violations == copies.violations).all());
    EXPECT_TRUE((part.violation == copies.violation).all());
  };
  for (const Index count : {3, 5, 1, 1, 4}) {
    split_by_first_objective(dominant, inferior, count);
    expect_holds(dominant, std::span(ranking).first(count));
    expect_holds(inferior, std::span(ranking).subspan(count));
  }
}

TEST(TskacNsga2, TheAssistantSeesOneObjectiveAndNoObstacles) {
  const PathEngine engine(unit_square().space(), {.limits = {.max_turn = 55}, .zones = {Zone{}}});
  ASSERT_THAT(engine.problem()->active_limits(),
              ElementsAre(Limit::kClearance, Limit::kTurn, Limit::kZones, Limit::kBounds));

  Population population = population_of(columns_of({{5, 0}}));
  population.violations = columns_of({{0, 0, 0, 0}});
  Population children = population_of(columns_of({{1, 0}, {4, 9}}), std::array{1.F, 2.F}, 1);
  children.violations = columns_of({{0, 1, 0, 0}, {1, 0, 1, 0}});
  AssistantProblem(engine).select(population, children);
  EXPECT_EQ(population.genes(0), 2);
}

TEST(Inferior, HasFourStates) {
  const Eigen::ArrayXf dominant = array_of({0, 4});
  EXPECT_EQ(inferior_state(dominant, array_of({5, 5.5F, 7})), 0);  // 5 / 3 and 2 / 1
  EXPECT_EQ(inferior_state(dominant, array_of({5, 6, 15})), 1);    // 5 / 11 and 2 / 1
  EXPECT_EQ(inferior_state(dominant, array_of({5, 6.5F, 7})), 2);  // 5 / 3 and 1 / 2
  EXPECT_EQ(inferior_state(dominant, array_of({5, 9})), 3);        // 5 / 5 and 1 / 1
}

/// A crowd whose genes all have this value.
Slots crowd_at(Engine& engine, float value) {
  return engine.put(Columns::Constant(2, kCrowd, value));
}

TEST(Inferior, FollowsTheLineToTheDominantMean) {
  BoxEngine engine = unit_square();
  const Slots dominant = engine.put(columns_of({{0.2F, 1}, {0.6F, 0.6F}}));
  const Columns genes = engine.fetch(follow_the_mean(engine, crowd_at(engine, 0), dominant).slots);
  EXPECT_TRUE(genes.row(1).isApprox(2 * genes.row(0)));
  EXPECT_NEAR(genes.row(0).mean(), 0.2, 0.005);
}

TEST(Inferior, MovesOnlyAsFarAsItIsSpread) {
  BoxEngine engine = unit_square();
  const Slots dominant = engine.put(columns_of({{0.5F, 0.5F}}));
  const Columns genes =
      engine.fetch(explore_near(engine, crowd_at(engine, 0.25F), dominant, 1).slots);
  EXPECT_NEAR(genes.minCoeff(), 0.25, 1e-3);
  EXPECT_NEAR(genes.maxCoeff(), 0.5, 1e-3);
}

}  // namespace

}  // namespace pathfront::test
