// An algorithm's `visit` must show all of its state: a search that is saved and restored through it
// goes on exactly as an unbroken one.

#include <gmock/gmock.h>

#include <algorithm>

#include "algorithms/guided/route_seeder.h"
#include "algorithms/registry.h"
#include "kernels/backends.h"
#include "kernels/error.h"
#include "kernels/saved_state.h"
#include "tests/algorithms/textbook.h"
#include "tests/support/hard_maps.h"

namespace pathfront::test {
namespace {

using MakeEngine = std::function<std::unique_ptr<Engine>()>;

bool same_bits(const Population& one, const Population& other) {
  const auto same = [](const Columns& a, const Columns& b) {
    return std::ranges::equal(a.reshaped(), b.reshaped());
  };
  return same(one.genes, other.genes) && same(one.objectives, other.objectives) &&
         same(one.violations, other.violations);
}

/// Stops the search after every `steps` steps, and goes on in a fresh engine; 0 for never.
SearchResult run_in_parts(const AlgorithmInfo& algorithm, const MakeEngine& make_one,
                          const Settings& settings, Budget budget, int steps,
                          const Columns& warm_start = {}) {
  std::string state;
  while (true) {
    std::atomic<bool> stop = false;
    budget.interrupt = &stop;
    int taken = 0;
    const std::string earlier = state;
    SearchResult result =
        run_search(*make_one(), algorithm, settings, budget,
                   [&](const Progress&, const Algorithm&) { stop = ++taken == steps; },
                   {.warm_start = warm_start,
                    .keep_population = true,
                    .checkpoint_due = [&stop] { return stop.load(); },
                    .save = [&state](std::string saved) { state = std::move(saved); },
                    .resume_from = earlier});
    if (result.outcome == Outcome::kComplete) return result;
  }
}

void expect_parts_to_equal_the_whole(const AlgorithmInfo& algorithm, const MakeEngine& make_one,
                                     const Settings& settings, const Budget& budget, int steps,
                                     const Columns& warm_start = {}) {
  const SearchResult whole = run_in_parts(algorithm, make_one, settings, budget, 0, warm_start);
  const SearchResult parts = run_in_parts(algorithm, make_one, settings, budget, steps, warm_start);
  ASSERT_GT(whole.best.size(), 0);
  EXPECT_EQ(parts.evaluations, whole.evaluations);
  EXPECT_EQ(parts.stalled, whole.stalled);
  EXPECT_TRUE(same_bits(parts.best, whole.best));
  EXPECT_TRUE(same_bits(parts.population, whole.population));
}

/// Brings the later stages of an algorithm within a short search.
Settings hurried(Index population) {
  return {population, {{"stall_generations", 3}, {"stall_tolerance", 0.2}, {"limit", 6}}};
}

Problem short_route() {
  Problem problem = route_through_a_wall(0);
  problem.points = 4;
  return problem;
}

class AlgorithmState : public testing::TestWithParam<std::string_view> {
 protected:
  static const AlgorithmInfo& algorithm() { return algorithm_named(GetParam()); }
  void SetUp() override { ASSERT_TRUE(algorithm().resumable); }
  static bool needs_a_map() { return GetParam() == "astar"; }

  Problem route_ = short_route();
  MakeEngine on_the_map_ = [this] { return make_engine(route_, {.backend = Backend::kCpu}); };
};

TEST_P(AlgorithmState, GoesOnAsIfUnbrokenFromEveryGeneration) {
  if (needs_a_map()) return;
  for (const BoxProblem& problem : {constr(), dtlz2(3, 5)}) {
    const MakeEngine make_one = [&problem] { return std::make_unique<BoxEngine>(problem); };
    expect_parts_to_equal_the_whole(algorithm(), make_one, hurried(14), {.evaluations = 705}, 1);
  }
}

TEST_P(AlgorithmState, GoesOnAsIfUnbrokenWithALargerPopulationAndAStallTest) {
  if (needs_a_map()) return;
  const MakeEngine make_one = [] { return std::make_unique<BoxEngine>(constr()); };
  expect_parts_to_equal_the_whole(algorithm(), make_one, hurried(120),
                                  {.evaluations = 3600, .stall = 4}, 5);
}

TEST_P(AlgorithmState, GoesOnAsIfUnbrokenOnAMapAfterAWarmStart) {
  Settings settings = hurried(10);
  settings.parameters.insert({{"cells", 24}, {"layers", 4}});
  expect_parts_to_equal_the_whole(algorithm(), on_the_map_, settings, {.evaluations = 300},
                                  needs_a_map() ? 2 : 9, on_the_map_()->draw(3).genes);
}

TEST_P(AlgorithmState, BeginsWithAWarmStartAndEndsNoWorse) {
  Columns through_the_gap(12, 1);
  through_the_gap << 1000, 2130, 90, 1400, 2130, 90, 1600, 2130, 90, 2000, 2130, 90;
  const auto engine = on_the_map_();
  Population first;
  const auto keep_first = [&](const Progress&, const Algorithm& search) {
    if (first.size() == 0) first = engine->fetch(search.current_population());
  };
  const SearchResult result = run_search(*engine, algorithm(), {10}, {.evaluations = 60},
                                         keep_first, {.warm_start = through_the_gap});
  const Population& given = engine->warm_start();
  const auto matches_it = [&given](const Population& all) {
    const Columns excess = all.objectives.colwise() - given.objectives.col(0);
    return (excess.colwise().maxCoeff().transpose() <= 0 && all.violation == 0).any();
  };
  EXPECT_LE(result.evaluations, 60);
  ASSERT_TRUE(given.feasible(0));
  EXPECT_TRUE(needs_a_map() || matches_it(first));
  EXPECT_TRUE(matches_it(result.best));
}

std::vector<std::string_view> built_in_names() {
  std::vector<std::string_view> names(algorithm_table().size());
  std::ranges::transform(algorithm_table(), names.begin(), &AlgorithmInfo::name);
  return names;
}

INSTANTIATE_TEST_SUITE_P(Table, AlgorithmState, testing::ValuesIn(built_in_names()),
                         [](const auto& each) {
                           std::string name(each.param);
                           std::ranges::replace(name, '-', '_');
                           return name;
                         });

TEST(SavedState, IsRefusedByOtherState) {
  StateSaver saver;
  std::int32_t narrow = 7;
  saver(narrow);
  const std::string bytes = saver.take_bytes();
  std::int64_t wide = 0;
  EXPECT_THROW(StateLoader{bytes}(wide), InputError);
  EXPECT_THROW(StateLoader{bytes}(narrow, narrow), InputError);
  EXPECT_THROW(StateLoader{bytes}.finish(), InputError);
}

TEST(RouteSeederState, GoesOnFromTheMiddleOfItsMapSearch) {
  const Problem problem = route_through_a_wall(0);
  guided::RouteSeeder unbroken(problem);
  guided::RouteSeeder restored(problem);
  constexpr std::uint32_t kStop = 3;
  for (std::uint32_t step = 0; step < kStop; ++step) unbroken.explore({.number = step});
  StateSaver saver;
  saver(unbroken);
  StateLoader(saver.take_bytes())(restored);
  ASSERT_TRUE(restored.exploring());
  const Columns expected = unbroken.explore({.number = kStop});
  const Columns actual = restored.explore({.number = kStop});
  ASSERT_GT(expected.cols(), 0);
  ASSERT_EQ(actual.cols(), expected.cols());
  EXPECT_TRUE((actual == expected).all());
}

}  // namespace
}  // namespace pathfront::test
