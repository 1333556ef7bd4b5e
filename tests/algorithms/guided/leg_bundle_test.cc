#include "algorithms/guided/leg_bundle.h"

#include <gtest/gtest.h>

#include <cmath>

#include "algorithms/geometry/motion_validator.h"
#include "kernels/random.h"
#include "tests/support/hard_maps.h"

namespace pathfront::test {
namespace {

/// A height band over rough ground with a few voids, and a floor that lies above the ground.
Problem band_over_rough_ground(Random& random) {
  Problem problem =
      route_over([&](int, int) { return random.chance(0.002) ? NAN : random.uniform(0, 20); });
  problem.floor = route_over([&](int column, int row) {
                    return problem.terrain->missing(column, row)
                               ? NAN
                               : problem.terrain->node(column, row) + random.uniform(0, 5);
                  }).terrain;
  problem.limits.max_height = 120;
  problem.limits.ceiling = 140;
  problem.limits.max_climb = 20;
  problem.limits.leg = {100, 3000};
  return problem;
}

TEST(LegBundle, MatchesTheReferenceForEachOfItsLegs) {
  Random random({.seed = 1});
  const Problem problem = band_over_rough_ground(random);
  const MotionValidator validator(problem);
  const guided::BundleEvaluator evaluator(problem, true);
  const auto stack_near = [&](double x, double y) {
    guided::Stack stack{std::clamp(x + random.uniform(-300, 300), 0.0, 3000.0),
                        std::clamp(y + random.uniform(-300, 300), 0.0, 3000.0)};
    for (double& altitude : stack.altitudes) altitude = random.uniform(50, 150);
    return stack;
  };
  int over_voids = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const guided::Stack from = stack_near(random.uniform(0, 3000), random.uniform(0, 3000));
    guided::Stack to = stack_near(from.x, from.y);
    if (trial % 10 == 0) to.x = from.x;
    const auto bundle = evaluator.evaluate(evaluator.end_at(from), evaluator.end_at(to));
    for (int leg = 0; leg < 16; ++leg) {
      const Vec3 a = from[leg % 4];
      const Vec3 b = to[leg / 4];
      const auto low = reference::leg_clearance(*problem.floor, 50, a, b);
      const auto high = reference::leg_clearance(*problem.terrain, 0, a, b);
      ASSERT_NEAR(bundle.length(leg), norm(b - a), 1e-3);
      ASSERT_EQ(bundle.shape_violation(leg) > 0, validator.shape_violation(a, b) > 0);
      if (low.over_missing_data) {
        ASSERT_GE(bundle.height_violation(leg), kMissingDataViolation);
        ++over_voids;
        continue;
      }
      const auto excess = [](double metres) { return std::max(metres, 0.0); };
      ASSERT_NEAR(bundle.height_violation(leg),
                  excess(50 - low.lowest) + excess(high.highest - 120) + excess(a.z - 140) +
                      excess(b.z - 140),
                  1e-3);
      if (!validator.is_valid(a, b)) continue;  // Two rules of integration part on steep legs.
      ASSERT_NEAR(bundle.risk(leg), low.risk, 0.01 * low.risk);
    }
  }
  EXPECT_GT(over_voids, 0);
}

TEST(GroundTrack, CrossesTheTilesOfACorridor) {
  Random random({.seed = 3});
  const Terrain terrain(384, 384, 10, 10, {{0, 256}, {0, 384}, {128, 384}},
                        [&](const Terrain::RowWriter& write) {
                          std::vector<float> heights(384);
                          for (int row = 0; row < 384; ++row) {
                            random.fill(heights);
                            write(0, row, heights);
                          }
                        });
  int within = 0;
  for (int trial = 0; trial < 40; ++trial) {
    const Vec3 from{random.uniform(0, 3830), random.uniform(0, 3830)};
    const Vec3 to{random.uniform(0, 3830), random.uniform(0, 3830)};
    float lowest = HUGE_VALF;
    const bool complete = for_each_piece(terrain, {terrain, from.x, from.y}, {terrain, to.x, to.y},
                                         [&](const TrackPiece& piece) {
                                           const Parabola height = -piece.ground(terrain, 0);
                                           lowest = std::min(lowest, height.middle - height.dip());
                                           return true;
                                         });
    const reference::LegClearance exact = reference::leg_clearance(terrain, 0, from, to);
    ASSERT_EQ(complete, !exact.over_missing_data);
    if (!complete) continue;
    ++within;
    EXPECT_NEAR(lowest, exact.lowest, 1e-4);
  }
  EXPECT_GT(within, 10);
  EXPECT_LT(within, 40);
}

// The ends of a window are tight: a leg just inside both holds, and one just outside both fails.
TEST(AltitudeWindow, HoldsTheLegsThatKeepTheHeightBand) {
  Random random({.seed = 2});
  Problem problem = band_over_rough_ground(random);
  problem.limits = {.clearance = 50, .max_height = 60};
  const MotionValidator validator(problem);
  int open = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const Vec3 place{random.uniform(100, 2900), random.uniform(100, 2900)};
    const GroundSample from = validator.sample_at(place);
    const GroundSample to =
        validator.sample_at(place + Vec3{random.uniform(-90, 90), random.uniform(-90, 90)});
    const auto window = validator.window(from, to, 0);
    if (!window) continue;
    ++open;
    const auto valid = [&](double Interval::* edge, double by) {
      return validator.is_valid({from.place.x, from.place.y, window->entry.*edge + by},
                                {to.place.x, to.place.y, window->exit.*edge + by});
    };
    EXPECT_TRUE(valid(&Interval::low, 0) && valid(&Interval::high, 0));
    EXPECT_FALSE(valid(&Interval::low, -0.02) || valid(&Interval::high, 0.02));
  }
  EXPECT_GT(open, 50);
  EXPECT_LT(open, 290);
}

}  // namespace
}  // namespace pathfront::test
