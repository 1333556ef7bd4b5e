// Every term, on paths small enough to work out by hand.

#include <cmath>

#include "tests/engines/suite/engine_suite.h"

namespace pathfront::test {
namespace {

/// The engines' reciprocals are estimates.
constexpr double kRough = 5e-4;

TEST_P(EngineSuite, LengthAndDetourOfTwoThreeFourFiveTriangles) {
  EXPECT_FLOAT_EQ(term_of(level_problem(), Term::kLength, {{50, 40, 20}}), 100);
  EXPECT_FLOAT_EQ(term_of(level_problem(), Term::kDetour, {{50, 10, 50}}), 0.2F);
}

TEST_P(EngineSuite, ASplineIsPulledHalfwayToItsOnePoint) {
  Problem problem = level_problem();
  problem.spline_samples = 3;  // The middle sample is (50, 40, 20).
  EXPECT_FLOAT_EQ(term_of(problem, Term::kLength, {{50, 70, 20}}), 100);
}

TEST_P(EngineSuite, NavigationGenesTurnLeftAndThenClimb) {
  Problem problem = level_problem();
  problem.encoding = Encoding::kNavigation;
  problem.zones = {{.shape = Shape::kSphere, .center = {10, 70, 50}, .radius = 0.01}};
  // 60 m north, then straight up for 30 m.
  EXPECT_EQ(failures_of(problem, Limit::kZones, {{60, 0, 90}, {30, 90, 0}}), 1);
  EXPECT_NEAR(term_of(problem, Term::kLength, {{60, 0, 90}, {30, 90, 0}}),
              90 + std::sqrt(100 * 100 + 30 * 30), 1e-3);
}

TEST_P(EngineSuite, TerrainThreatSumsTheNodesInsideTheDisc) {
  Problem problem = level_problem();
  problem.limits.clearance = 10;  // The four nearest nodes lie on the rim, and do not count.
  EXPECT_NEAR(term_of(problem, Term::kTerrainThreat, {{50, 50, 10}}), 0.25 + 1 + 0.25, 2 * kRough);
  problem.limits.clearance = 12;
  const double at_an_end = 144.0 / 400 + 4 * 144.0 / 500;
  const double in_the_corner = 144.0 / 100 + 2 * 144.0 / 200;
  EXPECT_NEAR(term_of(problem, Term::kTerrainThreat, {{0, 100, 10}}), 2 * at_an_end + in_the_corner,
              6 * kRough);
}

TEST_P(EngineSuite, ThreatsStayFiniteOnTheGroundAndIgnoreMissingNodes) {
  Problem problem = level_problem();
  problem.limits.clearance = 10;
  EXPECT_NEAR(term_of(problem, Term::kTerrainThreat, {{50, 50, 0}}), 1e6, 1e6 * kRough);
  // Nearer than a thousandth of the radius, and then twice that far.
  EXPECT_NEAR(term_of(problem, Term::kTerrainThreat, {{50, 50, 0.005}}), 1e6, 1e6 * kRough);
  EXPECT_NEAR(term_of(problem, Term::kTerrainThreat, {{50, 50, 0.02}}), 25e4, 25e4 * kRough);
  EXPECT_NEAR(term_of(problem, Term::kGroundThreat, {{50, 50, -5}}), 1001, 1001 * kRough);
  problem.terrain = level_ground_but(5, 5, NAN);
  EXPECT_NEAR(term_of(problem, Term::kTerrainThreat, {{50, 50, 0}}), 0.5, kRough);
}

TEST_P(EngineSuite, PointThreatSumsTheEightNodesAroundTheNearest) {
  Problem problem = level_problem();
  problem.limits.clearance = 10;
  EXPECT_NEAR(term_of(problem, Term::kPointThreat, {{50, 50, 10}}), 4.0 / 2 + 4.0 / 3, 4 * kRough);
  // Halfway rounds up, to the node at x = 100, which has neighbours only on one side and above.
  EXPECT_NEAR(term_of(problem, Term::kPointThreat, {{95, 0, 0}}), 4 + 2 * 0.8, 6 * kRough);
}

TEST_P(EngineSuite, ZoneThreatsFallWithDistance) {
  Problem problem = level_problem();
  problem.zones = {{.shape = Shape::kSphere, .center = {50, 40, 20}, .radius = 1, .weight = 100},
                   {.shape = Shape::kCylinder, .center = {50, 10, 0}, .radius = 1, .weight = 200}};
  EXPECT_NEAR(term_of(problem, Term::kSphereThreat, {{50, 20, 20}}), 2 + 5 + 2, 9 * kRough);
  EXPECT_NEAR(term_of(problem, Term::kExposure, {{50, 20, 20}}),
              (0.04 + 0.25 + 0.04) + (0.1 + 0.4 + 0.1), kRough);
}

TEST_P(EngineSuite, ZoneProximityIsTheMeanReachIntoTheBuffers) {
  Problem problem = level_problem();
  problem.limits.margin = 1;
  problem.zones = {{.center = {30, 20, 0}, .radius = 5, .buffer = 10},
                   {.center = {70, 12, 0}, .radius = 3, .buffer = 4}};
  EXPECT_NEAR(term_of(problem, Term::kZoneProximity, {{50, 10, 20}}), (0.6 + 1.5) / 4, 1e-6);
}

TEST_P(EngineSuite, HeightTermsOfTwoFreePoints) {
  Problem problem = level_problem();
  problem.limits = {.clearance = 10, .max_height = 50};
  const std::vector<Vec3> points = {{30, 10, 40}, {60, 10, 0}};
  EXPECT_NEAR(term_of(problem, Term::kHeightDeviation, points), (0.5 + 1.5) / 2, 1e-6);
  EXPECT_NEAR(term_of(problem, Term::kHeightSpread, points), std::sqrt(200.0) / 40, 1e-6);
  problem.spline_samples = 40;
  EXPECT_EQ(term_of(problem, Term::kHeightSpread, {{30, 70, 20}, {60, 10, 20}}), 0);
}

TEST_P(EngineSuite, AngleTermsOfASquareDetour) {
  Problem problem = level_problem();
  problem.limits.max_turn = 60;
  const std::vector<Vec3> points = {{10, 50, 20}, {50, 50, 20}, {90, 50, 20}};  // 90, 0, 90.
  EXPECT_NEAR(term_of(problem, Term::kBending, points), 1.0 / 3, 1e-6);
  EXPECT_NEAR(term_of(problem, Term::kTurnSpread, points), std::sqrt(1800.0) / 60, 1e-6);
}

TEST_P(EngineSuite, IntegralsAlongThePathDoNotDependOnItsPoints) {
  Problem problem = level_problem();
  problem.limits.clearance = 10;
  problem.zones = {{.center = {50, 42, 0}, .radius = 20, .weight = 3, .buffer = 4}};
  for (const std::vector<Vec3>& points :
       {std::vector<Vec3>{{50, 10, 20}}, std::vector<Vec3>{{11, 10, 20}, {12, 10, 20}}}) {
    EXPECT_NEAR(term_of(problem, Term::kTerrainRisk, points), 80.0 / 4, 40 * kRough);
    // 24^2 / (40^2 + s^2), for s from -40 to 40.
    EXPECT_NEAR(term_of(problem, Term::kZoneExposure, points), 3 * 24 * 24 / 40.0 * radians(90),
                1e-3);
  }
  EXPECT_EQ(term_of(problem, Term::kTotalClimb, {{30, 10, 50}, {60, 10, 15}}), 30 + 5);
}

TEST_P(EngineSuite, AnObjectiveIsAWeightedSumOfTerms) {
  Problem problem = level_problem();
  problem.objectives = {{"mixed", {{Term::kLength, 2}, {Term::kDetour, 50}}},
                        {"plain", {{Term::kLength}}}};
  const Population path = engine_for(problem)->score(Eigen::Array3f(50, 40, 20));
  EXPECT_FLOAT_EQ(path.objectives(0, 0), 210);
  EXPECT_FLOAT_EQ(path.objectives(1, 0), 100);
}

}  // namespace
}  // namespace pathfront::test
