// Every term, on paths small enough to work out by hand.
//
// This is where a term gets its expected values. The worked cases tie every engine, the reference
// among them, to the formula in docs/models.md. agreement_test.cc then holds the fast engines to
// the reference on random problems, in which it uses every term of the catalog.

#include <algorithm>
#include <cmath>

#include "tests/engines/suite/engine_suite.h"

namespace pathfront::test {
namespace {

/// The relative error allowed. The second is for terms that use the engines' approximate
/// reciprocals.
constexpr double kExact = 1e-6;
constexpr double kRough = 5e-4;

/// A term's value on a path in `level_problem()`: from (10, 10, 20) through `points` to (90, 10,
/// 20).
struct WorkedCase {
  Term term;
  const char* about;
  std::vector<Vec3> points;
  double expected;
  double tolerance = kExact;
  Limits limits = {};
  std::vector<Zone> zones = {};
  Performance performance = {};
  Wind wind = {};
};

std::vector<WorkedCase> terrain_cases() {
  using enum Term;
  const Limits ten{.clearance = 10};
  const double at_an_end = 144.0 / 400 + 4 * 144.0 / 500;
  const double in_the_corner = 144.0 / 100 + 2 * 144.0 / 200;
  // clang-format off
  return {
      {kTerrainThreat, "the four nearest nodes lie on the rim, and do not count",
       {{50, 50, 10}}, 0.25 + 1 + 0.25, kRough, ten},
      {kTerrainThreat, "five nodes at each end, and three in the map's corner",
       {{0, 100, 10}}, 2 * at_an_end + in_the_corner, kRough, {.clearance = 12}},
      {kTerrainThreat, "finite on a node", {{50, 50, 0}}, 1e6, kRough, ten},
      {kTerrainThreat, "within a thousandth of the radius", {{50, 50, 0.005}}, 1e6, kRough, ten},
      {kTerrainThreat, "at two thousandths of the radius", {{50, 50, 0.02}}, 25e4, kRough, ten},
      {kGroundThreat, "finite under the ground", {{50, 50, -5}}, 0.5 + 1000 + 0.5, kRough, ten},
      {kPointThreat, "four nodes beside the nearest, and four across",
       {{50, 50, 10}}, 4.0 / 2 + 4.0 / 3, kRough, ten},
      {kPointThreat, "halfway rounds up, to the corner node, which has three neighbours",
       {{95, 0, 0}}, 4 + 2 * 0.8, kRough, ten},
      {kTerrainRisk, "80 m at twice the clearance", {{50, 10, 20}}, 80.0 / 4, 2 * kRough, ten},
      {kTerrainRisk, "the same line through other points",
       {{11, 10, 20}, {12, 10, 20}}, 80.0 / 4, 2 * kRough, ten},
  };
  // clang-format on
}

std::vector<WorkedCase> zone_cases() {
  using enum Term;
  const std::vector<Zone> weighted = {
      {.shape = Shape::kSphere, .center = {50, 40, 20}, .radius = 1, .weight = 100},
      {.shape = Shape::kCylinder, .center = {50, 10, 0}, .radius = 1, .weight = 200}};
  const std::vector<Zone> buffered = {{.center = {30, 20, 0}, .radius = 5, .buffer = 10},
                                      {.center = {70, 12, 0}, .radius = 3, .buffer = 4}};
  const std::vector<Zone> wide = {{.center = {50, 42, 0}, .radius = 20, .weight = 3, .buffer = 4}};
  const double arctangent = 3 * 24 * 24 / 40.0 * radians(90);
  // clang-format off
  return {
      {kSphereThreat, "50, 20 and 50 m from the sphere",
       {{50, 20, 20}}, 2 + 5 + 2, kRough, {}, weighted},
      {kExposure, "the same, squared, and the cylinder too",
       {{50, 20, 20}}, (0.04 + 0.25 + 0.04) + (0.1 + 0.4 + 0.1), kRough, {}, weighted},
      {kZoneProximity, "each of two legs reaches into one of two buffers",
       {{50, 10, 20}}, (0.6 + 1.5) / 4, kExact, {.margin = 1}, buffered},
      {kZoneExposure, "3 * 24^2 / (40^2 + s^2), for s from -40 to 40",
       {{50, 10, 20}}, arctangent, 1e-5, {}, wide},
      {kZoneExposure, "the same line through other points",
       {{11, 10, 20}, {12, 10, 20}}, arctangent, 1e-5, {}, wide},
  };
  // clang-format on
}

std::vector<WorkedCase> shape_cases() {
  using enum Term;
  const std::vector<Vec3> up_and_down = {{30, 10, 40}, {60, 10, 0}};
  const std::vector<Vec3> square = {{10, 50, 20}, {50, 50, 20}, {90, 50, 20}};
  // clang-format off
  return {
      {kLength, "two 3-4-5 triangles", {{50, 40, 20}}, 100, kExact / 4},
      {kDetour, "the same, upright", {{50, 10, 50}}, 1 - 80.0 / 100, kExact / 4},
      {kTotalClimb, "up 30, down 35, up 5", {{30, 10, 50}, {60, 10, 15}}, 30 + 5, 0},
      {kHeightDeviation, "10 and 30 m from the middle of a band of 40 m",
       up_and_down, (0.5 + 1.5) / 2, kExact, {.clearance = 10, .max_height = 50}},
      {kHeightSpread, "altitudes of 20, 40, 0 and 20", up_and_down, std::sqrt(200.0) / 40},
      {kBending, "turns of 90, 0 and 90 degrees", square, 1.0 / 3},
      {kTurnSpread, "the same", square, std::sqrt(1800.0) / 60, kExact, {.max_turn = 60}},
  };
  // clang-format on
}

/// The built-in multicopter flies at 10 m/s, climbs at 2.5 and descends at 1.5.
std::vector<WorkedCase> travel_cases() {
  using enum Term;
  const std::vector<Vec3> straight = {{50, 10, 20}};
  const std::vector<Vec3> hump = {{50, 10, 50}};
  const Performance copter{.mass = 3.6, .cruise_power = 360, .hover_power = 720};
  Performance plane = copter;
  plane.on_wings = true;
  const double lift = 3.6 * 9.80665 * 30 / 0.5 / 3600;
  std::vector<float> rising(11 * 11);  // From 0 in the west to 5 m/s in the east.
  for (int i = 0; i < std::ssize(rising); ++i) rising[i] = 0.5F * static_cast<float>(i % 11);
  const auto tailwind = std::make_shared<Terrain>(11, 11, 10, 10, rising);
  const Wind raster{0, 0, tailwind, level_ground_but(0, 0, 0), tailwind};
  // clang-format off
  return {
      {kTime, "80 m", straight, 8},
      {kTime, "30 m up and down take longer", hump, 12 + 20},
      {kTime, "straight up, and then down at a slant", {{10, 10, 25}}, 2 + 8},
      {kTime, "a tailwind", straight, 80.0 / 16, kExact, {}, {}, {}, {.east = 6}},
      {kTime, "a headwind", straight, 80.0 / 4, kExact, {}, {}, {}, {.east = -6}},
      {kTime, "a crosswind, by a 6-8-10 triangle", straight, 10, kExact, {}, {}, {}, {.north = 6}},
      {kTime, "finite in a gale", straight, 80 / 0.1, kExact, {}, {}, {}, {.east = -9, .north = 30}},
      {kTime, "1 / (10 + x / 20), for x from 10 to 90",
       straight, 20 * std::log(14.5 / 10.5), kExact, {}, {}, {}, raster},
      {kEnergy, "8 s of cruise", straight, 0.8, kExact, {}, {}, copter},
      {kEnergy, "and 24 s at hover power, and the lift", hump, 0.8 + 4.8 + lift, kExact, {}, {}, copter},
      {kEnergy, "wings never slow down", hump, 3.2 + lift, kExact, {}, {}, plane},
  };
  // clang-format on
}

std::vector<WorkedCase> worked_cases() {
  std::vector<WorkedCase> all;
  for (const auto& cases : {terrain_cases(), zone_cases(), shape_cases(), travel_cases()}) {
    all.insert(all.end(), cases.begin(), cases.end());
  }
  return all;
}

TEST_P(EngineSuite, TermsHaveTheValuesWorkedOutByHand) {
  for (const WorkedCase& worked : worked_cases()) {
    Problem problem = level_problem();
    problem.limits = worked.limits;
    problem.zones = worked.zones;
    problem.performance = worked.performance;
    problem.wind = worked.wind;
    EXPECT_NEAR(term_of(problem, worked.term, worked.points), worked.expected,
                worked.tolerance * worked.expected)
        << name_of(worked.term) << ": " << worked.about;
  }
}

/// A case that expects 0 does not count, since a formula that does nothing would pass it.
TEST(WorkedCases, CoverEveryTermInTheCatalog) {
  for (const TermInfo& info : term_catalog()) {
    const auto covers = [&](const WorkedCase& worked) {
      return worked.term == info.term && worked.expected != 0;
    };
    EXPECT_TRUE(std::ranges::any_of(worked_cases(), covers))
        << "add a case for '" << info.name << "' to " << __FILE__;
  }
}

TEST_P(EngineSuite, TimeIsInTrueMetresAndDirectionsAndIncludesTheOverhead) {
  Problem problem = level_problem();
  problem.ground_axes = {{0, 2, 0}, {-2, 0, 0}};  // The x axis points north, at half scale.
  problem.wind = {.north = 6};
  problem.overhead = {.time = 100};
  EXPECT_FLOAT_EQ(term_of(problem, Term::kTime, {{50, 10, 20}}), 100 + 160.0 / 16);
}

TEST_P(EngineSuite, ASplineIsPulledHalfwayToItsOnePoint) {
  Problem problem = level_problem();
  problem.spline_samples = 3;  // The middle sample is (50, 40, 20).
  EXPECT_FLOAT_EQ(term_of(problem, Term::kLength, {{50, 70, 20}}), 100);
}

TEST_P(EngineSuite, ALevelSplineHasNoHeightSpread) {
  Problem problem = level_problem();
  problem.spline_samples = 40;
  EXPECT_EQ(term_of(problem, Term::kHeightSpread, {{30, 70, 20}, {60, 10, 20}}), 0);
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

TEST_P(EngineSuite, TheTerrainThreatIgnoresMissingNodes) {
  Problem problem = level_problem();
  problem.limits.clearance = 10;
  problem.terrain = level_ground_but(5, 5, NAN);
  EXPECT_NEAR(term_of(problem, Term::kTerrainThreat, {{50, 50, 0}}), 0.5, kRough);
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
