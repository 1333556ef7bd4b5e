#include "algorithms/driver.h"

#include <gmock/gmock.h>

#include <cmath>
#include <stdexcept>

#include "algorithms/registry.h"
#include "kernels/error.h"
#include "kernels/parallel.h"
#include "tests/algorithms/textbook.h"

namespace pathfront::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// `problem`, on an engine that fails once it has scored `count` individuals.
BoxProblem failing_after(int count, BoxProblem problem) {
  problem.function = [count, score = problem.function](const BoxGenes& genes,
                                                       BoxScores& scores) mutable {
    count -= static_cast<int>(genes.cols());
    if (count < 0) throw EngineError("device lost");
    score(genes, scores);
  };
  return problem;
}

SearchResult run_nsga2(const Budget& budget, const Observer& observer = {}) {
  BoxEngine engine(zdt1(10));
  return run_search(engine, algorithm_named("nsga2"), {10}, budget, observer);
}

TEST(Driver, ReportsEachStepAndSpendsTheBudgetExactly) {
  std::vector<std::int64_t> left;
  const SearchResult result =
      run_nsga2({.evaluations = 25}, [&](const Progress& progress, const Algorithm&) {
        left.push_back(progress.left);
        EXPECT_DOUBLE_EQ(progress.share, static_cast<double>(progress.spent) / 25);
      });
  EXPECT_THAT(left, ElementsAre(15, 5, 0));
  EXPECT_EQ(result.evaluations, 25);
  EXPECT_EQ(result.outcome, Outcome::kComplete);
  EXPECT_TRUE((result.best.violation == 0).all());
}

TEST(Driver, StopsAtATimeLimitAndNeedsSomeLimit) {
  const SearchResult result = run_nsga2({.evaluations = 1'000'000'000, .seconds = 1e-9});
  EXPECT_EQ(result.evaluations, 10);
  EXPECT_EQ(result.outcome, Outcome::kComplete);
  EXPECT_THROW(run_nsga2({}), std::invalid_argument);
}

TEST(Driver, KeepsTheBestSoFarWhenInterrupted) {
  std::atomic<bool> interrupt = false;
  const SearchResult result = run_nsga2(
      {.evaluations = 1000, .interrupt = &interrupt},
      [&](const Progress& progress, const Algorithm&) { interrupt = progress.spent == 30; });
  EXPECT_EQ(result.outcome, Outcome::kInterrupted);
  EXPECT_TRUE((result.best.genes == run_nsga2({.evaluations = 30}).best.genes).all());
}

TEST(Driver, KeepsTheBestSoFarWhenTheEngineFails) {
  const SearchResult result = solve("nsga2", failing_after(35, zdt1(10)), {10}, 1000);
  EXPECT_EQ(result.outcome, Outcome::kEngineFailed);
  EXPECT_EQ(result.failure, "device lost");
  EXPECT_TRUE((result.best.genes == run_nsga2({.evaluations = 30}).best.genes).all());
  EXPECT_EQ(solve("nsga2", failing_after(5, zdt1(10)), {10}, 1000).best.size(), 0);
}

TEST(Registry, NamesWhatIsWrong) {
  EXPECT_EQ(algorithm_named("NSGA2").name, "nsga2");
  EXPECT_THAT([] { algorithm_named("moead-aaw"); },
              ThrowsMessage<InputError>(HasSubstr("'moead-aaw'; did you mean 'moead-aawa'")));
  const auto refuses = [](const Settings& settings, const char* message) {
    EXPECT_THAT([&] { check_settings(algorithm_named("moead-aawa"), settings); },
                ThrowsMessage<InputError>(HasSubstr(message)));
  };
  refuses({1}, "population is 1, but must be from 2");
  refuses({20, {{"local_rat", 1}}}, "'local_rat'; did you mean 'local_rate'");
  refuses({20, {{"local_rate", 1.5}}}, "local_rate is 1.5, but must be from 0 to 1");
  refuses({20, {{"local_rate", std::nan("")}}}, "local_rate is nan");
  refuses({20, {{"replacements", 1.5}}}, "must be a whole number");
}

class EveryAlgorithm : public testing::TestWithParam<std::string_view> {
 protected:
  static const AlgorithmInfo& info() { return algorithm_named(GetParam()); }

  static void expect_sound(const BoxProblem& problem, const Settings& settings,
                           std::int64_t budget) {
    SCOPED_TRACE(testing::Message() << problem.objectives << " objectives, population "
                                    << settings.population << ", budget " << budget);
    const SearchResult result = solve(GetParam(), problem, settings, budget);
    EXPECT_EQ(result.evaluations, budget);
    expect_true_scores(problem, result);
  }

  /// The result is within the bounds, and its scores are those of its genes.
  static void expect_true_scores(const BoxProblem& problem, const SearchResult& result) {
    BoxEngine engine(problem);
    const Population again = engine.score(result.best.genes);
    Index scored = 0;
    for (Index i = 0; i < again.size(); ++i) {
      if (result.best.violation[i] >= Engine::kUnscored) continue;
      ++scored;
      const auto genes = again.genes.col(i);
      ASSERT_TRUE((genes >= engine.space().lower && genes <= engine.space().upper).all());
      ASSERT_TRUE((result.best.objectives.col(i) == again.objectives.col(i)).all());
      ASSERT_EQ(result.best.violation[i], again.violation[i]);
    }
    EXPECT_GT(scored, 0);
  }
};

TEST_P(EveryAlgorithm, TakesAnyObjectivesPopulationAndBudget) {
  const Index least = info().least_population;
  for (const BoxProblem& problem : {dtlz2(1, 5), constr(), dtlz2(3, 5), dtlz2(4, 5), dtlz2(9, 5)}) {
    for (const Index population : {least, least + 1, (least + 20) | 1}) {
      for (const Index budget : {Index{1}, population - 1, population + 1, 20 * population + 1}) {
        expect_sound(problem, {population}, std::max<Index>(budget, 1));
      }
    }
  }
}

TEST_P(EveryAlgorithm, KeepsTrueScoresWhereverTheEngineFails) {
  for (int scored = 60; scored < 200; scored += 3) {
    SCOPED_TRACE(testing::Message() << "after " << scored);
    const SearchResult result = solve(GetParam(), failing_after(scored, constr()), {12}, 200);
    EXPECT_EQ(result.outcome, Outcome::kEngineFailed);
    expect_true_scores(constr(), result);
  }
}

TEST_P(EveryAlgorithm, CopesWhenAllScoreAlike) {
  for (const float violation : {0.0F, 1.0F}) {
    BoxProblem flat = constr();
    flat.function = [violation](const BoxGenes& /*genes*/, BoxScores& scores) {
      scores.objectives = 0;
      scores.constraints = violation;
    };
    expect_sound(flat, {30}, 600);
  }
}

TEST_P(EveryAlgorithm, TakesEachParameterAtBothEndsOfItsRange) {
  for (const Parameter& parameter : info().parameters) {
    for (const double value :
         {parameter.low, parameter.high, parameter.fallback.value_or(parameter.low)}) {
      SCOPED_TRACE(testing::Message() << parameter.name << " = " << value);
      expect_sound(constr(), {12, {{std::string(parameter.name), value}}}, 200);
    }
  }
}

TEST_P(EveryAlgorithm, GivesTheSameOnOneThreadAndOnTwo) {
  const Index population = std::min<Index>(1201, info().most_population);
  Columns genes[2];
  for (const int threads : {1, 2}) {
    with_threads(threads, [&] {
      genes[threads - 1] = solve(GetParam(), constr(), {population}, 6 * population).best.genes;
    });
  }
  ASSERT_EQ(genes[0].cols(), genes[1].cols());
  EXPECT_TRUE((genes[0] == genes[1]).all());
}

std::vector<std::string_view> names_in_table() {
  std::vector<std::string_view> names;
  for (const AlgorithmInfo& algorithm : algorithm_table()) names.push_back(algorithm.name);
  std::erase(names, "astar");  // It needs a map, and has tests of its own.
  return names;
}

INSTANTIATE_TEST_SUITE_P(Table, EveryAlgorithm, testing::ValuesIn(names_in_table()));

}  // namespace
}  // namespace pathfront::test
