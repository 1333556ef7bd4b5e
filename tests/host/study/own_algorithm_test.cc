#include <gmock/gmock.h>

#include <stdexcept>

#include "algorithms/registry.h"
#include "host/io/text_file.h"
#include "host/planning/gene_bounds.h"
#include "host/planning/planner.h"
#include "host/study/run_study.h"
#include "tests/host/small_scenarios.h"
#include "tests/support/files.h"

namespace pathfront {
namespace {

/// Offers one route over the hill, whose free points are at this altitude.
class FixedRoute final : public Algorithm {
 public:
  FixedRoute(Engine& engine, float altitude) {
    Columns genes(6, 1);
    genes << 450, 500, altitude, 550, 500, altitude;
    route_ = engine.score(genes);
  }
  void step(Engine& engine, const Progress& /*progress*/) override { engine.score(route_); }
  Population best() const override { return route_; }

 private:
  Population route_;
};

AlgorithmInfo fixed_route(float altitude) {
  return {.name = "fixed", .factory = [altitude](Engine& engine, const Settings& /*settings*/) {
            return std::make_unique<FixedRoute>(engine, altitude);
          }};
}

class OwnAlgorithms : public testing::Test {
 protected:
  StudyResult study(const OwnAlgorithm& algorithm) const {
    return run_study("study", folder / "out",
                     {.own = {{{"fixed", algorithm}}, {{"hill", {hill, "1"}}}},
                      .text = "runs = 2\nevaluations = 50\nscenarios = 'hill'\n"
                              "algorithms = ['fixed', 'nsga2']"});
  }

  test::TemporaryFolder folder;
  const Scenario hill = test::small_scenario(test::kHillScenario,
                                             {"limits.altitude=[0, 300]", "limits.max_turn=170"});
};

TEST_F(OwnAlgorithms, GenesOutOfBoundsNeverWinAPlan) {
  const AlgorithmInfo inside = fixed_route(300);
  const AlgorithmInfo outside = fixed_route(301);
  EXPECT_TRUE(plan_routes(hill, {.evaluations = 5, .own_algorithm = &inside}).has_routes());
  EXPECT_THROW(plan_routes(hill, {.evaluations = 5, .own_algorithm = &outside}), NoRouteError);
}

TEST_F(OwnAlgorithms, GenesOutOfBoundsNeverWinAStudy) {
  study({fixed_route(300)});
  EXPECT_THAT(read_text(folder / "out/fronts.csv"), testing::HasSubstr("hill,fixed,2,"));
  study({fixed_route(301)});
  EXPECT_THAT(read_text(folder / "out/fronts.csv"), testing::Not(testing::HasSubstr("fixed")));
}

TEST_F(OwnAlgorithms, RunsAreUsedAgainOnlyUnderTheSameVersion) {
  EXPECT_EQ(study({fixed_route(300), "1"}).reused, 0);
  EXPECT_EQ(study({fixed_route(300), "1", true}).reused, 4);
  EXPECT_EQ(study({fixed_route(300), "2", true}).reused, 2);
  EXPECT_EQ(study({fixed_route(300)}).reused, 2);
  EXPECT_EQ(study({fixed_route(300)}).reused, 2);
}

TEST_F(OwnAlgorithms, TheirExceptionsReachTheCaller) {
  const AlgorithmInfo broken{
      .name = "broken",
      .start = [](Engine& /*engine*/, const Settings& /*settings*/) -> std::unique_ptr<Algorithm> {
        throw std::domain_error("mine");
      }};
  EXPECT_THROW(study({broken}), std::domain_error);
  EXPECT_THROW(study({.info = broken, .thread_safe = true}), std::domain_error);
}

TEST_F(OwnAlgorithms, BuiltInOnesKeepToTheSameBounds) {
  for (const char* encoding : {"path.encoding=cartesian", "path.encoding=navigation"}) {
    const Scenario scenario = test::small_scenario(test::kHillScenario, {encoding});
    for (const AlgorithmInfo& algorithm : algorithm_table()) {
      const auto engine = make_engine(scenario.flights[0].problem, {.backend = Backend::kCpu});
      const Population best = run_search(*engine, algorithm, {20}, {100}).best;
      for (Index i = 0; i < best.size(); ++i) {
        EXPECT_EQ(genes_out_of_bounds(engine->space(), best, i), 0) << algorithm.name;
      }
    }
  }
}

}  // namespace
}  // namespace pathfront
