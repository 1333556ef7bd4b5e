// Every limit, on paths small enough to work out by hand.

#include <array>
#include <cmath>

#include "tests/engines/suite/engine_suite.h"

namespace pathfront::test {
namespace {

TEST_P(EngineSuite, ClearanceMustBeExceededOverBilinearGround) {
  Problem problem = level_problem();
  problem.terrain = level_ground_but(5, 5, 40);  // 10 m high at (55, 55).
  problem.limits.clearance = 5;
  EXPECT_EQ(failures_of(problem, Limit::kClearance, {{55, 55, 15.1}}), 0);
  EXPECT_EQ(failures_of(problem, Limit::kClearance, {{55, 55, 14.9}}), 1);
  EXPECT_EQ(failures_of(problem, Limit::kClearance, {{25, 25, 5}}), 1);
}

TEST_P(EngineSuite, APathAboveTheSummitMustStillClearIt) {
  Problem problem = level_problem();
  problem.terrain = level_ground_but(5, 5, 10);
  problem.limits.clearance = 5;
  EXPECT_EQ(failures_of(problem, Limit::kClearance, {{50, 50, 15.1}}), 0);
  EXPECT_EQ(failures_of(problem, Limit::kClearance, {{50, 50, 15}}), 1);
  problem.terrain = level_ground_but(5, 5, NAN);
  EXPECT_EQ(failures_of(problem, Limit::kClearance, {{50, 50, 20}}), 1);
}

/// The nodes that the threat reads can spare a path its heights, whatever the size of the disc.
TEST_P(EngineSuite, TheTerrainThreatHidesNoCornerOfACell) {
  Problem problem = level_problem();
  problem.objectives.push_back({"threat", {{Term::kTerrainThreat}}});
  problem.start.z = problem.goal.z = 200;
  const auto failures_with = [&](float node, Vec3 low_point) {
    problem.terrain = level_ground_but(5, 5, node);
    std::vector<Vec3> points(1100, {20, 20, 200});  // More than 32 chunks of any lanes.
    points[40] = low_point;
    return failures_of(problem, Limit::kClearance, points);
  };
  for (const double clearance : {4, 8, 12, 16, 20, 30}) {
    problem.limits.clearance = clearance;
    for (const auto& [x, y] : {std::pair{41., 41.}, {41, 59}, {59, 41}, {59, 59}}) {
      SCOPED_TRACE(testing::Message() << "clearance " << clearance << " at " << x << ", " << y);
      // There a node of 100 m raises the ground by 100 * 0.1 * 0.1 = 1 m.
      EXPECT_EQ(failures_with(100, {x, y, clearance + 0.9}), 1);
      EXPECT_EQ(failures_with(100, {x, y, clearance + 1.1}), 0);
      EXPECT_EQ(failures_with(NAN, {x, y, 200}), 1);
    }
  }
}

TEST_P(EngineSuite, NoHeightClearsMissingData) {
  Problem problem = level_problem();
  problem.terrain = level_ground_but(5, 5, NAN);
  EXPECT_EQ(failures_of(problem, Limit::kClearance, {{41, 59, 1000}, {61, 50, 1}}), 1);
}

TEST_P(EngineSuite, MaxHeightIsAboveGroundAndTheCeilingAboveTheSea) {
  Problem problem = level_problem();
  problem.terrain = level_ground_but(5, 5, 40);
  problem.limits = {.max_height = 30, .ceiling = 30};
  const std::vector<Vec3> points = {{20, 20, 30}, {30, 30, 31}, {50, 50, 60}};
  EXPECT_EQ(failures_of(problem, Limit::kMaxHeight, points), 1);
  EXPECT_EQ(failures_of(problem, Limit::kCeiling, points), 2);
}

TEST_P(EngineSuite, CornerLimitsHoldAgainstTheLegsBeyondTheEnds) {
  Problem problem = level_problem();
  problem.limits.max_turn = 44;
  problem.limits.max_climb_change = 44;
  problem.limits.min_turn_radius = 20;  // A turn of 45 degrees needs legs of 16.6 m.
  const auto failures = [&problem](int points) {
    std::vector<Vec3> line(points);
    for (int i = 0; i < points; ++i) line[i] = {30 + 40.0 * i / points, 10, 20};
    return std::array{failures_of(problem, Limit::kTurn, line),
                      failures_of(problem, Limit::kTurnRadius, line),
                      failures_of(problem, Limit::kClimbChange, line)};
  };
  for (const int points : {1, 31, 32}) {  // The ends then fall into different chunks of lanes.
    problem.before_start = Vec3{0, 0, 20};
    problem.after_goal.reset();
    EXPECT_EQ(failures(points), (std::array{1, 1, 0}));
    problem.after_goal = Vec3{110, 30, 50};
    EXPECT_EQ(failures(points), (std::array{2, 1, 1}));
    problem.before_start.reset();
    EXPECT_EQ(failures(points), (std::array{1, 0, 1}));
  }
}

TEST_P(EngineSuite, AFixedPointOverridesItsGenesAndMayTurnOnTheSpot) {
  Problem problem = level_problem();
  problem.limits = {.max_turn = 70, .min_turn_radius = 50, .max_climb_change = 1};
  problem.before_start = Vec3{2, 4, 20};
  problem.fixed_points = {{{50, 40, 20}, 1}};  // It turns by 73.74 degrees there.
  const std::vector<Vec3> genes = {{0, 0, 0}};
  EXPECT_FLOAT_EQ(term_of(problem, Term::kLength, genes), 100);
  EXPECT_EQ(failures_of(problem, Limit::kTurn, genes), 1);
  EXPECT_EQ(failures_of(problem, Limit::kTurnRadius, genes), 1);
  problem.fixed_points[0].turns_on_spot = true;
  EXPECT_EQ(failures_of(problem, Limit::kTurn, genes), 0);
  EXPECT_EQ(failures_of(problem, Limit::kTurnRadius, genes), 0);
  problem.fixed_points[0].at.z = 30;  // Only the change of climb at the start counts.
  EXPECT_EQ(failures_of(problem, Limit::kClimbChange, genes), 1);
}

TEST_P(EngineSuite, TurnsAreHorizontalAndACuspCannotHide) {
  Problem problem = level_problem();
  problem.limits.max_turn = 74;  // Twice atan(3 / 4) is 73.74 degrees.
  EXPECT_EQ(failures_of(problem, Limit::kTurn, {{50, 40, 90}}), 0);
  EXPECT_EQ(failures_of(problem, Limit::kTurn, {{50, 10, 20}, {50, 10, 30}}), 2);
  problem.limits.max_turn = 73.5;
  EXPECT_EQ(failures_of(problem, Limit::kTurn, {{50, 40, 90}}), 1);
  problem.limits.max_turn = 180;
  EXPECT_EQ(failures_of(problem, Limit::kTurn, {{95, 10, 20}}), 0);
}

TEST_P(EngineSuite, TheTurnRadiusIsThatOfTheArcThatFitsHalfALeg) {
  Problem problem = level_problem();
  problem.limits.min_turn_radius = 33;  // 25 m / (3 / 4).
  EXPECT_EQ(failures_of(problem, Limit::kTurnRadius, {{50, 40, 20}}), 0);
  problem.limits.min_turn_radius = 33.5;
  EXPECT_EQ(failures_of(problem, Limit::kTurnRadius, {{50, 40, 20}}), 1);
}

TEST_P(EngineSuite, WithContinuousLimitsTheArcMustHoldThemToo) {
  // An arc of 30 m lies 30 (5 / 4 - 1) = 7.5 m inside this corner, at (50, 32.5).
  Problem level = level_problem();
  level.limits = {.min_turn_radius = 30, .terrain_along_legs = true, .zones_along_legs = true};
  const auto failures = [&](const Problem& problem) {
    return failures_of(problem, Limit::kTurnRadius, {{50, 40, 20}});
  };
  Problem problem = level;
  problem.zones = {{.center = {50, 30, 0}, .radius = 2.4}};
  EXPECT_EQ(failures(problem), 0);
  problem.zones[0].radius = 2.6;
  EXPECT_EQ(failures(problem), 1);
  problem.limits.terrain_along_legs = false;
  EXPECT_EQ(failures(problem), 0);

  for (const double tip : {32.4, 32.6}) {
    problem = level;
    problem.polygons = std::make_shared<std::vector<Polygon>>(
        1, Polygon("tip", {{{45, 10}, {55, 10}, {50, tip}}}));
    EXPECT_EQ(failures(problem), tip > 32.5 ? 1 : 0);
  }

  problem = level;
  problem.terrain = level_ground_but(5, 3, 20);  // 15 m high under the middle of the arc.
  problem.limits.clearance = 4.8;
  EXPECT_EQ(failures(problem), 0);
  problem.limits.clearance = 5.1;
  EXPECT_EQ(failures(problem), 1);

  problem = level;
  problem.terrain = level_ground_but(5, 3, -20);
  problem.limits.max_height = 35.2;
  EXPECT_EQ(failures(problem), 0);
  problem.limits.max_height = 34.9;
  EXPECT_EQ(failures(problem), 1);

  // Legs that rise by 1 in 5 give 9 m over an arc of 60 atan(3 / 4) m: 13.12 degrees.
  problem = level;
  problem.start.z = 10;
  problem.goal.z = 30;
  problem.limits.max_climb = 13.2;
  EXPECT_EQ(failures(problem), 0);
  problem.limits.max_climb = 13;
  EXPECT_EQ(failures(problem), 1);
}

TEST_P(EngineSuite, ClimbCountsBothWaysAndItsChangeIsSigned) {
  Problem problem = level_problem();
  problem.limits = {.max_climb = 37, .max_climb_change = 74};  // The legs slope by 36.87 degrees.
  EXPECT_EQ(failures_of(problem, Limit::kClimb, {{50, 10, 50}}), 0);
  EXPECT_EQ(failures_of(problem, Limit::kClimbChange, {{50, 10, 50}}), 0);
  problem.limits = {.max_climb = 36.5, .max_climb_change = 73.5};
  EXPECT_EQ(failures_of(problem, Limit::kClimb, {{50, 10, 50}}), 2);
  EXPECT_EQ(failures_of(problem, Limit::kClimbChange, {{50, 10, 50}}), 1);
}

TEST_P(EngineSuite, LegsMayBeLongButNotShort) {
  Problem problem = level_problem();
  problem.limits.leg = {10, 20};
  EXPECT_EQ(failures_of(problem, Limit::kLeg, {{20, 10, 20}, {29, 10, 20}}), 1);
}

TEST_P(EngineSuite, TheMapEndsAHundredthOfACellPastItsNodes) {
  EXPECT_EQ(failures_of(level_problem(), Limit::kBounds, {{-0.09, 100.09, 20}}), 0);
  EXPECT_EQ(failures_of(level_problem(), Limit::kBounds, {{-0.11, 5, 20}, {5, 100.11, 20}}), 2);
}

TEST_P(EngineSuite, ZonesIncludeTheirTopsAndAreWidenedByTheMargin) {
  Problem problem = level_problem();
  problem.limits.margin = 5;
  problem.zones = {
      {.shape = Shape::kBox, .center = {50, 50, 0}, .half_x = 10, .half_y = 5, .top = 30},
      {.shape = Shape::kCylinder, .center = {20, 80, 0}, .radius = 5},
      {.shape = Shape::kSphere, .center = {80, 80, 40}, .radius = 5}};
  EXPECT_EQ(failures_of(problem, Limit::kZones, {{63, 58, 30}, {29, 80, 900}, {80, 80, 49}}), 3);
  EXPECT_EQ(failures_of(problem, Limit::kZones, {{64, 59, 0}, {50, 50, 31}, {88, 80, 48}}), 0);
}

TEST_P(EngineSuite, OnlyACheckAlongLegsSeesAZoneBetweenSamples) {
  for (const Zone& zone :
       {Zone{.shape = Shape::kBox, .center = {30, 10, 0}, .half_x = 1, .half_y = 9, .top = 29.5},
        Zone{.shape = Shape::kCylinder, .center = {30, 10, 0}, .radius = 1, .top = 29.5},
        Zone{.shape = Shape::kSphere, .center = {30, 10, 29}, .radius = 1}}) {
    Problem problem = level_problem();
    problem.zones = {zone};
    EXPECT_EQ(failures_of(problem, Limit::kZones, {{50, 10, 39}}), 0);
    problem.limits.zones_along_legs = true;
    EXPECT_EQ(failures_of(problem, Limit::kZones, {{50, 10, 39}}), 1);  // 29.025 m at x = 29.
    EXPECT_EQ(failures_of(problem, Limit::kZones, {{50, 10, 41}}), 0);  // 29.975 m.
  }
}

TEST_P(EngineSuite, ACheckAlongLegsFindsTheSummitInsideACell) {
  // The diagonal from (40, 50) to (50, 40) rises to a quarter of the corner node's 40 m.
  Problem problem = level_problem();
  problem.terrain = level_ground_but(5, 5, 40);
  problem.limits = {.clearance = 5, .max_height = 15};
  const auto across = [](double z) { return std::vector<Vec3>{{40, 50, z}, {50, 40, z}}; };
  EXPECT_EQ(failures_of(problem, Limit::kClearance, across(14.9)), 0);
  problem.limits.terrain_along_legs = true;
  EXPECT_EQ(failures_of(problem, Limit::kClearance, across(14.9)), 1);
  EXPECT_EQ(failures_of(problem, Limit::kClearance, across(15.1)), 0);

  problem.floor = problem.terrain;
  problem.terrain = level_ground_but(5, 5, -40);
  problem.limits.max_height = 25;
  EXPECT_EQ(failures_of(problem, Limit::kClearance, across(14.9)), 1);
  EXPECT_EQ(failures_of(problem, Limit::kMaxHeight, across(14.9)), 0);
  EXPECT_EQ(failures_of(problem, Limit::kMaxHeight, across(15.1)), 1);
}

TEST_P(EngineSuite, APolygonHasAHoleATopAndAMargin) {
  const Ring outer = {{30, 30}, {70, 30}, {70, 70}, {30, 70}};
  const Ring hole = {{40, 40}, {60, 40}, {60, 60}, {40, 60}};
  Problem problem = level_problem();
  problem.polygons = std::make_shared<std::vector<Polygon>>(1, Polygon("court", {outer, hole}, 25));
  problem.limits.margin = 2;
  EXPECT_EQ(failures_of(problem, Limit::kNoFly, {{50, 27.9, 20}}), 0);
  EXPECT_EQ(failures_of(problem, Limit::kNoFly, {{50, 28.1, 20}}), 2);
  const auto dip_at = [](double x) {
    return std::vector<Vec3>{{x, 50, 90}, {x, 50, 9}, {x, 50, 90}};
  };
  EXPECT_EQ(failures_of(problem, Limit::kNoFly, dip_at(50)), 0);
  EXPECT_EQ(failures_of(problem, Limit::kNoFly, dip_at(35)), 2);
}

TEST_P(EngineSuite, OnlyThePartOfALegBetweenFloorAndTopCanEnter) {
  Problem prism = level_problem();
  const Ring square = {{30, 30}, {70, 30}, {70, 70}, {30, 70}};
  prism.polygons = std::make_shared<std::vector<Polygon>>(1, Polygon("shelf", {square}, 60, 50));
  Problem box = level_problem();
  box.limits.zones_along_legs = true;
  box.zones = {{.shape = Shape::kBox,
                .center = {50, 50},
                .half_x = 20,
                .half_y = 20,
                .top = 60,
                .floor = 50}};
  for (const auto& [problem, limit] : {std::pair{prism, Limit::kNoFly}, {box, Limit::kZones}}) {
    EXPECT_EQ(failures_of(problem, limit, {{50, 50, 49.9}}), 0);
    EXPECT_EQ(failures_of(problem, limit, {{50, 50, 50.1}}), 2);
    // Up through it and down again, far from every wall.
    EXPECT_EQ(failures_of(problem, limit, {{50, 50, 40}, {50, 50, 90}, {50, 50, 40}}), 2);
    // From under it, a climb that passes the wall at 49 m, and one that passes it at 51 m.
    EXPECT_EQ(failures_of(problem, limit, {{50, 50, 39}, {90, 50, 59}, {50, 50, 39}}), 0);
    EXPECT_EQ(failures_of(problem, limit, {{50, 50, 41}, {90, 50, 61}, {50, 50, 41}}), 2);
  }
}

TEST_P(EngineSuite, AViolationIsTheFractionOfFailedChecksPlusTheirDepth) {
  Problem problem = level_problem();
  problem.limits.clearance = 10;
  const Eigen::Array3f low(50, 10, 6);  // 4 m short, in units of a hundredth of 80 m.
  EXPECT_FLOAT_EQ(engine_for(problem)->score(low).violation[0], (1 + 5.0F) / 3);
  problem.graded_violation = false;
  EXPECT_FLOAT_EQ(engine_for(problem)->score(low).violation[0], 1.0F / 3);
}

TEST_P(EngineSuite, SlackRefusesANearMissButNotAnEndThatSitsOnALimit) {
  Problem problem = level_problem();
  problem.limits = {.clearance = 10, .max_height = 20, .ceiling = 20};
  const auto engine = engine_for(with_search_slack(problem));
  EXPECT_TRUE(engine->score(Eigen::Array3f(50, 10, 15)).feasible(0));
  EXPECT_FALSE(engine->score(Eigen::Array3f(50, 10, 10.0001F)).feasible(0));
}

TEST_P(EngineSuite, TheWindFailsTheLegsOnWhichItIsTooStrong) {
  Problem problem = level_problem();
  const auto gust = level_ground_but(5, 5, 20);  // It falls to 10 m/s within 5 m of (50, 50).
  problem.wind = {0, 0, gust, level_ground_but(0, 0, 0), gust};
  EXPECT_EQ(failures_of(problem, Limit::kWind, {{10, 44, 20}, {90, 44, 20}}), 0);
  EXPECT_EQ(failures_of(problem, Limit::kWind, {{10, 46, 20}, {90, 46, 20}}), 1);
  problem.wind = {.east = 10};
  EXPECT_EQ(failures_of(problem, Limit::kWind, {{50, 10, 20}}), 2);
}

}  // namespace
}  // namespace pathfront::test
