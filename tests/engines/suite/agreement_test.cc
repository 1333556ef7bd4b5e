// An engine against the reference scorer, on random problems.

#include <algorithm>
#include <limits>
#include <set>

#include "kernels/reference/scorer.h"
#include "tests/engines/suite/engine_suite.h"
#include "tests/support/property.h"

namespace pathfront::test {
namespace {

/// Counts and the threat's disc jump, and an engine may round to either side. So it must lie
/// between the reference's scores under limits a hair looser (-1) and a hair stricter (+1).
reference::Score score_with_a_hair(Problem problem, const Eigen::ArrayXd& genes, double side) {
  const double hair = 2e-3 * side;
  problem.slack = {hair, hair, hair, hair, hair, 10 * hair, hair / 10};
  problem.limits.clearance += hair / 4;
  return reference::Scorer(problem).score({genes.data(), genes.data() + genes.size()});
}

void expect_between(float value, double one, double other) {
  const auto [low, high] = std::minmax(one, other);
  EXPECT_GE(value, low - 2e-3 * std::abs(low) - 2e-5);
  EXPECT_LE(value, high + 2e-3 * std::abs(high) + 2e-5);
}

/// Rounding its ends to float turns a leg by about `rounding / length`, and a turn radius allows a
/// turn of about `length / radius` beside it. On a leg of a few centimetres the first is greater,
/// so float cannot tell a straight path from a turn that is too tight.
bool float_can_judge_turn_radius(const Problem& problem, const Eigen::ArrayXd& genes) {
  reference::Scorer scorer(problem);
  const std::vector<Vec3>& samples = scorer.trace({genes.data(), genes.data() + genes.size()});
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const double length = horizontal_norm(samples[i] - samples[i - 1]);
    if (length < reference::shortest_leg(problem)) continue;  // A half turn, in any arithmetic.
    const double rounding = 2 * std::numeric_limits<float>::epsilon() * horizontal_norm(samples[i]);
    if (length * length < rounding * problem.limits.min_turn_radius.value_or(0)) return false;
  }
  return true;
}

void expect_agreement(const Problem& problem, const Population& paths, const Columns& failures) {
  const std::vector<Limit> limits = problem.active_limits();
  for (Index path = 0; path < paths.size(); ++path) {
    const Eigen::ArrayXd genes = paths.genes.col(path).cast<double>();
    const reference::Score loose = score_with_a_hair(problem, genes, -1);
    const reference::Score strict = score_with_a_hair(problem, genes, 1);
    for (int i = 0; i < problem.objectives.size(); ++i) {
      SCOPED_TRACE(problem.objectives[i].name);
      expect_between(paths.objectives(i, path), loose.objectives[i], strict.objectives[i]);
    }
    const bool all_judged = float_can_judge_turn_radius(problem, genes);
    for (int i = 0; i < limits.size(); ++i) {
      if (limits[i] == Limit::kTurnRadius && !all_judged) continue;
      SCOPED_TRACE(name_of(limits[i]));
      EXPECT_GE(failures(i, path), loose.failures[i]);
      EXPECT_LE(failures(i, path), strict.failures[i]);
      expect_between(paths.violations(i, path), loose.violations[i], strict.violations[i]);
    }
    if (all_judged) expect_between(paths.violation[path], loose.violation, strict.violation);
  }
}

/// Drawn paths, of which some run along an edge of the map and some leave it.
Population awkward_paths(Engine& engine, Index count, Random& random) {
  Population paths = engine.draw(count);
  if (engine.problem()->encoding != Encoding::kCartesian) return paths;
  const SearchSpace& space = engine.space();
  for (Index path = 0; path < count; path += 2) {
    const Index axis = random.below(2);
    const float edge = random.chance(0.5) ? space.lower[axis] : space.upper[axis];
    const float beyond = random.chance(0.5) ? 0 : random.uniform(-200, 200);
    for (Index gene = axis; gene < space.genes(); gene += 3)
      paths.genes(gene, path) = edge + beyond;
  }
  return paths;
}

void expect_agreement_on_awkward_paths(const Problem& problem, Engine& engine, Random& random) {
  Population paths = awkward_paths(engine, 4, random);
  Columns failures;
  engine.score(paths, &failures);
  expect_agreement(problem, paths, failures);
}

/// Otherwise a new limit's formulas would never be compared.
TEST(RandomProblems, CheckEveryLimitInTheCatalog) {
  Random random(Draw{.seed = 1});
  std::set<Limit> checked;
  for (int i = 0; i < 20; ++i) {
    for (const Limit limit : random_problem(random, 10).active_limits()) checked.insert(limit);
  }
  for (const LimitInfo& info : limit_catalog()) {
    if (info.limit == Limit::kRadio) continue;  // The engines hold it as a part of the clearance.
    EXPECT_TRUE(checked.contains(info.limit)) << "set '" << info.name << "' in random_problem";
  }
}

TEST_P(EngineSuite, AgreesWithTheReferenceOnRandomProblems) {
  for_all(100, [](Random& random, int size) {
    const Problem problem = random_problem(random, size);
    expect_agreement_on_awkward_paths(problem, *engine_for(problem, random.word()), random);
  });
}

/// The terms and limits decide how the ground is stored, and where it need not be read.
TEST_P(EngineSuite, AgreesWhenFewTermsReadTheGround) {
  for_all(60, [](Random& random, int size) {
    Problem problem = random_problem(random, size);
    std::erase_if(problem.objectives, [&](const Objective&) { return random.chance(0.7); });
    problem.objectives.push_back({"length", {{Term::kLength}}});
    if (!problem.uses(Term::kHeightDeviation)) problem.limits.max_height.reset();
    expect_agreement_on_awkward_paths(problem, *engine_for(problem, random.word()), random);
  });
}

/// A window that is far taller than wide is read as a square, which reaches past the map's edge.
TEST_P(EngineSuite, FindsNoThreatBeyondTheEdgeOfANarrowMap) {
  const Problem problem{
      .terrain = std::make_shared<Terrain>(2, 20, 30, 40, std::vector<float>(40, 0)),
      .start = {200, 100, 50},
      .goal = {200, 500, 50},
      .altitude = {0, 100},
      .objectives = {{"threat", {{Term::kTerrainThreat}}}, {"length", {{Term::kLength}}}},
      .limits = {.clearance = 100}};
  const auto engine = engine_for(problem, 1);
  Population paths = engine->draw(1);
  paths.genes.col(0) << 200, 300, 50;
  engine->score(paths);
  EXPECT_NEAR(paths.objectives(0, 0), 0, 1e-6);  // The nearest node is 170 m away.
}

/// The samples are rounded to both sides of the edge. Legs are shorter than a cell and graze rough
/// ground, so that the risk would change if they were cut where they seem to cross it.
TEST_P(EngineSuite, AgreesOnTheRiskOfASplineAlongTheMapsEdge) {
  for_all(40, [](Random& random, int /*size*/) {
    std::vector<float> heights(9 * 9);
    for (float& height : heights) height = random.uniform(0, 60);
    const Problem problem{.terrain = std::make_shared<Terrain>(9, 9, 30, 30, heights),
                          .start = {random.uniform(50, 190), 0, 200},
                          .goal = {random.uniform(50, 190), 240, 200},
                          .points = 8,
                          .spline_samples = 20,
                          .objectives = {{"risk", {{Term::kTerrainRisk}}}},
                          .limits = {.clearance = 5}};
    Population path{.genes = Columns(problem.genes(), 1)};
    const float edge = random.chance(0.5) ? 0 : 240;
    for (int i = 0; i < problem.points; ++i)
      path.genes.middleRows<3>(3 * i) = Eigen::Array3f(edge, 15 + 30 * static_cast<float>(i), 40);
    Columns failures;
    engine_for(problem)->score(path, &failures);
    expect_agreement(problem, path, failures);
  });
}

TEST_P(EngineSuite, AgreesForCountsAroundAWholeNumberOfLanes) {
  Random random(Draw{.seed = 7});
  for (const int count : {3, 15, 16, 17, 18, 31, 32, 33, 34, 35, 64, 65, 66, 151}) {
    for (const bool spline : {false, true}) {
      SCOPED_TRACE(testing::Message() << count << (spline ? " samples" : " corners"));
      Problem problem = random_problem(random, 40);
      problem.points = spline ? 4 : count - 2;
      problem.spline_samples = spline ? count : 0;
      const auto engine = engine_for(problem);
      Population paths = engine->draw(2);
      Columns failures;
      engine->score(paths, &failures);
      expect_agreement(problem, paths, failures);
    }
  }
}

}  // namespace
}  // namespace pathfront::test
