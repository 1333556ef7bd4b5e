#include "host/verification/barriers.h"

#include <gmock/gmock.h>

#include <cmath>

#include "tests/support/hard_maps.h"

namespace pathfront::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Optional;

std::optional<std::string> proof_under(double ceiling, Problem problem) {
  problem.limits.ceiling = ceiling;
  return proof_of_no_route(problem);
}

TEST(Barriers, NameTheCeilingThatTheLowestPassNeeds) {
  EXPECT_THAT(proof_under(1000, route_through_a_wall(970)),
              Optional(AllOf(HasSubstr("no pass below 1,000 m"), HasSubstr("at least 1,020 m"))));
  EXPECT_EQ(proof_under(1021, route_through_a_wall(970)), std::nullopt);
}

TEST(Barriers, FindTheSaddlesOfADiagonalWall) {
  // Between two nodes of 400 m and two of 0, the middle of a cell is 200 m high.
  const Problem problem =
      route_over([](int column, int row) { return column == row ? 400.0F : 0.0F; });
  EXPECT_THAT(proof_under(249, problem), Optional(HasSubstr("at least 250 m")));
  EXPECT_EQ(proof_under(251, problem), std::nullopt);
}

TEST(Barriers, TellMissingDataFromNoFlyAreas) {
  EXPECT_THAT(proof_of_no_route(route_over([](int column, int) { return column == 50 ? NAN : 0; })),
              Optional(HasSubstr("missing elevation data closes every way")));

  Problem moat = route_over_a_plain();
  const std::vector<Ring> rings = {ring_of({2400, 1200, 2950, 1800}),
                                   ring_of({2470, 1270, 2880, 1730})};
  forbid(moat, {{"moat", rings}});
  EXPECT_THAT(proof_of_no_route(moat), Optional(HasSubstr("no-fly areas close every way")));
  forbid(moat, {{"moat", rings, 200}});
  EXPECT_EQ(proof_of_no_route(moat), std::nullopt);
  EXPECT_THAT(proof_under(150, moat), Optional(HasSubstr("no-fly areas")));
}

TEST(Barriers, LeaveTheWayUnderAFloorOpen) {
  Problem problem = route_over_a_plain();
  const std::vector<Ring> wall = {ring_of({1400, -10, 1600, 9000})};
  forbid(problem, {{"overhead", wall, HUGE_VAL, 500}});
  problem.zones = {
      {.shape = Shape::kBox, .center = {1500, 0}, .half_x = 99, .half_y = 9000, .floor = 500}};
  EXPECT_EQ(proof_of_no_route(problem), std::nullopt);
  forbid(problem, {{"too low to pass under", wall, HUGE_VAL, problem.terrain->lowest()}});
  EXPECT_THAT(proof_of_no_route(problem), Optional(HasSubstr("no-fly areas")));
}

TEST(Barriers, JoinOverlappingAreasButNotThoseWithASlitBetween) {
  Problem problem = route_over_a_plain();
  problem.zones = {{.center = {1500, 2400}, .radius = 700}};
  forbid(problem, {{"south", {ring_of({1400, -10, 1600, 1715})}}});
  EXPECT_THAT(proof_of_no_route(problem), Optional(HasSubstr("no-fly areas")));
  forbid(problem, {{"south", {ring_of({1400, -10, 1600, 1699})}}});
  EXPECT_EQ(proof_of_no_route(problem), std::nullopt);
}

TEST(Barriers, ClaimNothingWhereOnlySamplesAreChecked) {
  Problem problem = route_through_a_wall(1000);
  problem.limits.terrain_along_legs = false;
  EXPECT_EQ(proof_under(500, problem), std::nullopt);
}

}  // namespace
}  // namespace pathfront::test
