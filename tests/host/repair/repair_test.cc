// What repair does to a mission's route, on maps whose answers can be worked out by hand.

#include "host/repair/repair.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "host/missions/mavlink.h"
#include "tests/host/missions/placed_scenario.h"
#include "tests/support/property.h"

namespace pathfront {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using RepairOutcome = MissionRepair::Outcome;

/// A row of a .waypoints file. x = 0 means no place.
struct RowToRepair {
  int command;
  Vec3 at = {};
  std::array<double, 2> parameters = {};
  int frame = 3;
};

constexpr int kPhotoCommand = 2000;

/// A plain at 200 m with a ridge of 260 m at x = 2000, a clearance of 50 m, and home at (300,
/// 1000).
class Repair : public testing::Test {
 protected:
  Problem& problem() { return scenario.flights[0].problem; }

  MissionRepair repair(const std::vector<RowToRepair>& rows) {
    const LatLon home = test::place_at(300, 1000);
    std::string text = fmt::format("QGC WPL 110\n0 1 0 16 0 0 0 0 {} {} {} 1\n", home.latitude,
                                   home.longitude, home_altitude);
    int number = 0;
    for (const auto& [command, at, parameters, frame] : rows) {
      const LatLon place = at.x == 0 ? LatLon{} : test::place_at(at.x, at.y);
      text += fmt::format("{} 0 {} {} {} {} 0 0 {:.8f} {:.8f} {} 1\n", ++number, frame, command,
                          parameters[0], parameters[1], place.latitude, place.longitude, at.z);
    }
    MissionRepair done = repair_mission(MissionDocument(text, "m"), scenario, search);
    if (done.passed()) {
      EXPECT_TRUE(check_mission(parse_mission(done.bytes, "m"), scenario).passed());
    }
    return done;
  }

  static std::string failures_of(const MissionRepair& done) {
    std::string all;
    for (const Unmended& one : done.unmended) all += one.message + '\n';
    return all;
  }

  /// The commands of the repaired file, with each run of new waypoints as one 0.
  static std::vector<int> commands_of(const MissionRepair& done) {
    std::vector<int> commands;
    for (const MavlinkItem& row : done.repaired.mavlink_items) {
      const bool added = std::isnan(row.parameters[3]);
      if (!added || commands.back() != 0) commands.push_back(added ? 0 : row.command);
    }
    return commands;
  }

  Scenario scenario = test::ridge_scenario();
  PlanOptions search = {.population = 20, .evaluations = 60};
  double home_altitude = 200;
};

TEST_F(Repair, CrossesARidgeWithOneOrTwoWaypointsAndNoNeedlessClimb) {
  const MissionRepair done = repair({{22, {0, 0, 60}},
                                     {16, {1000, 1000, 60}},
                                     {kPhotoCommand},
                                     {16, {3000, 1000, 60}},
                                     {16, {3000, 1500, 60}}});
  ASSERT_EQ(done.outcome, RepairOutcome::kRepaired) << failures_of(done);
  EXPECT_THAT(commands_of(done), ElementsAre(22, 16, kPhotoCommand, 0, 16, 16));
  ASSERT_EQ(done.changes.size(), 1);
  EXPECT_THAT(done.changes[0].message, HasSubstr("between items 2 and 4"));
  EXPECT_LE(done.changes[0].items.size(), 2);
  for (const MissionItem& added : done.changes[0].items) {
    EXPECT_EQ(added.frame, AltitudeFrame::kHome);
    EXPECT_LT(added.altitude, 125) << "the ridge needs 110 m";
  }
  EXPECT_FALSE(done.before.passed());
  EXPECT_TRUE(done.after.passed());
}

TEST_F(Repair, LeavesAMissionThatPassesAlone) {
  const MissionRepair done = repair({{22, {0, 0, 60}}, {16, {1000, 1000, 60}}});
  EXPECT_EQ(done.outcome, RepairOutcome::kPassedAlready);
  EXPECT_TRUE(done.changes.empty());
}

TEST_F(Repair, MovesWaypointsUpAndDownFromBothAltitudesOfHome) {
  problem().limits.max_height = 120;
  home_altitude = 210;
  const MissionRepair done =
      repair({{22, {0, 0, 60}}, {16, {1000, 1000, 20}}, {16, {1500, 1000, 150}}});
  ASSERT_EQ(done.changes.size(), 2) << failures_of(done);
  EXPECT_NEAR(done.changes[0].items[0].altitude, 50 + 5, 0.1);
  EXPECT_NEAR(done.changes[1].items[0].altitude, 120 - 10 - 5, 0.1);
  EXPECT_THAT(done.changes[1].message, HasSubstr("lowered item 3"));
}

TEST_F(Repair, LiftsAWaypointOverAZoneAndNamesOneInAZoneWithoutATop) {
  const std::vector<RowToRepair> rows = {{22, {0, 0, 60}}, {16, {1000, 1000, 60}}};
  problem().zones = {{.center = {1000, 1000}, .radius = 30, .top = 280}};
  const MissionRepair lifted = repair(rows);
  ASSERT_TRUE(lifted.passed()) << failures_of(lifted);
  EXPECT_NEAR(lifted.repaired.items.back().altitude, 80 + 5, 2);

  problem().zones[0].top = HUGE_VAL;
  const MissionRepair named = repair(rows);
  EXPECT_EQ(named.outcome, RepairOutcome::kFailed);
  EXPECT_TRUE(named.bytes.empty());
  ASSERT_EQ(named.unmended.size(), 1);
  EXPECT_EQ(named.unmended[0].item, 2);
}

TEST_F(Repair, NamesALegByTheGivenNumbers) {
  problem().limits.ceiling = 300;
  problem().zones = {{.center = {700, 1000}, .radius = 50}};
  const MissionRepair done =
      repair({{22, {0, 0, 60}}, {16, {1000, 1000, 60}}, {16, {3000, 1000, 60}}});
  EXPECT_THAT(failures_of(done), testing::StartsWith("the leg from item 2 to item 3: no "));
  ASSERT_EQ(done.after.breaches.size(), 1);
  EXPECT_EQ(done.after.breaches[0].leg, 3);
}

TEST_F(Repair, NamesWhatCannotBeJudged) {
  const MissionRepair done = repair({{22, {0, 0, 60}}, {179}, {16, {1000, 1000, 60}}});
  EXPECT_THAT(failures_of(done), HasSubstr("item 2: a change of home"));
}

TEST_F(Repair, LeadsAReturnAndALandingOverTheRidge) {
  const std::vector<RowToRepair> out = {{22, {0, 0, 120}}, {16, {2500, 1000, 120}}};
  for (const RowToRepair& last : {RowToRepair{20}, RowToRepair{21, {1000, 1000, 0}}}) {
    const MissionRepair done = repair({out[0], out[1], {16, {3000, 1000, 60}}, last});
    ASSERT_TRUE(done.passed()) << failures_of(done);
    EXPECT_THAT(commands_of(done), ElementsAre(22, 16, 16, 0, last.command));
    EXPECT_LE(done.changes[0].items.size(), 2);
  }
}

TEST_F(Repair, RaisesALowTakeOff) {
  const MissionRepair done = repair({{22, {0, 0, 10}}, {16, {1800, 1000, 60}}});
  ASSERT_EQ(done.changes.size(), 1) << failures_of(done);
  EXPECT_THAT(done.changes[0].message, HasSubstr("raised item 1, the take-off"));
}

TEST_F(Repair, KeepsALowWaypointThatBelongsToTheLanding) {
  const MissionRepair done =
      repair({{22, {0, 0, 60}}, {16, {2900, 1000, 60}}, {16, {3000, 1000, 20}}, {21}});
  ASSERT_EQ(done.changes.size(), 1) << failures_of(done);
  EXPECT_EQ(done.changes[0].kind, MissionChange::Kind::kAdded);
}

TEST_F(Repair, MendsTheLegOfAJumpAndLandsWhereItDid) {
  problem().zones = {{.center = {1200, 1000}, .radius = 60}};
  const MissionRepair done = repair({{22, {0, 0, 60}},
                                     {16, {800, 1000, 60}},
                                     {16, {1200, 1500, 60}},
                                     {16, {1600, 1000, 60}},
                                     {177, {}, {2, 3}},
                                     {21}});
  ASSERT_TRUE(done.passed()) << failures_of(done);
  EXPECT_THAT(commands_of(done), ElementsAre(22, 16, 16, 16, 0, 177, 0, 21));
  const std::vector<MissionItem>& items = done.repaired.items;
  EXPECT_LT(distance_between(*items.end()[-2].place, test::place_at(1600, 1000)), 0.02);
}

TEST_F(Repair, HoldsTheTurnLimitAtTheKeptWaypoints) {
  problem().limits.max_turn = 30;
  problem().zones = {{.center = {1000, 1000}, .radius = 150}};
  const MissionRepair done = repair(
      {{22, {0, 0, 60}}, {16, {750, 1000, 60}}, {16, {1400, 1000, 60}}, {16, {1700, 1000, 60}}});
  ASSERT_TRUE(done.passed()) << failures_of(done);
  EXPECT_THAT(commands_of(done), ElementsAre(22, 16, 0, 16, 16));
}

TEST_F(Repair, OpensACornerThatIsTooSharp) {
  problem().limits.max_turn = 60;
  const MissionRepair done =
      repair({{22, {0, 0, 60}}, {16, {1000, 1000, 60}}, {16, {1000, 1700, 60}}});
  ASSERT_TRUE(done.passed()) << failures_of(done);
  EXPECT_THAT(commands_of(done), ElementsAre(22, 16, 0, 16));
}

TEST_F(Repair, KeepsFollowingTheGroundRoundAZone) {
  problem().zones = {{.center = {2000, 1000}, .radius = 100}};
  const MissionRepair done =
      repair({{22, {0, 0, 60}}, {16, {1000, 1000, 60}, {}, 10}, {16, {3000, 1000, 60}, {}, 10}});
  ASSERT_EQ(done.changes.size(), 1) << failures_of(done);
  for (const MissionItem& added : done.changes[0].items) {
    EXPECT_TRUE(added.follows_ground);
    EXPECT_NEAR(added.altitude, 60, 0.01);
  }
}

TEST_F(Repair, KeepsAPlanesLandingHeadingAndGlide) {
  scenario.vehicle = {VehicleKind::kPlane, Autopilot::kPx4};
  const MissionRepair done =
      repair({{22, {900, 1000, 90}}, {16, {1300, 1000, 90}}, {189}, {21, {3800, 1000, 0}}});
  ASSERT_TRUE(done.passed()) << failures_of(done);
  const MissionItem approach = done.repaired.items.end()[-2];
  const Vec3 at = scenario.georeference->to_problem(*approach.place);
  EXPECT_NEAR(at.y, 1000, 0.1);
  EXPECT_LE(degrees(std::atan2(approach.altitude, 3800 - at.x)), 5);
}

TEST_F(Repair, StopsWhenInterrupted) {
  std::atomic<bool> interrupt = false;
  search.interrupt = &interrupt;
  search.on_progress = [&interrupt](const PlanProgress&) { interrupt = true; };
  const MissionRepair done = repair({{22, {0, 0, 60}}, {16, {3000, 1000, 60}}});
  EXPECT_EQ(done.outcome, RepairOutcome::kInterrupted);
  EXPECT_FALSE(done.passed());
}

/// Every given row is still there and in order, the photos directly follow their waypoints, and
/// each jump leads to the row that it did.
void expect_rows_kept(const MissionRepair& done) {
  std::vector<MavlinkItem> kept = done.repaired.mavlink_items;
  std::erase_if(kept, [](const MavlinkItem& row) { return std::isnan(row.parameters[3]); });
  const std::vector<MavlinkItem>& given = done.given.mavlink_items;
  ASSERT_EQ(kept.size(), given.size());
  for (std::size_t i = 0; i < kept.size(); ++i) {
    EXPECT_EQ(kept[i].command, given[i].command);
    EXPECT_EQ(kept[i].frame, given[i].frame);
    EXPECT_EQ(kept[i].place.latitude, given[i].place.latitude);
    EXPECT_EQ(kept[i].place.longitude, given[i].place.longitude);
    const bool listed = std::ranges::any_of(done.changes, [&](const MissionChange& change) {
      return change.kind == MissionChange::Kind::kMoved && change.item == given[i].number;
    });
    EXPECT_EQ(kept[i].altitude != given[i].altitude, listed);
    if (kept[i].command == kPhotoCommand) {
      EXPECT_EQ(kept[i].number, kept[i - 1].number + 1);
    } else if (kept[i].command == mav::kJump) {
      EXPECT_EQ(kept[i].parameters[0], kept.at(std::lround(given[i].parameters[0]) - 1).number);
    }
  }
}

TEST_F(Repair, MendsRandomMissionsAndKeepsAllElse) {
  problem().limits.max_height = 150;
  problem().zones = {{.center = {1200, 1000}, .radius = 80}};
  test::for_all(12, [&](Random& random, int size) {
    const auto between = [&random](double low, double high) {
      return std::round(std::lerp(low, high, random.uniform()));
    };
    std::vector<RowToRepair> rows = {{22, {0, 0, between(10, 80)}}};
    for (int i = 0; i < 2 + size / 30; ++i) {
      Vec3 at{between(200, 3800), between(200, 1800), between(20, 170)};
      if (horizontal_norm(at - Vec3{1200, 1000, 0}) < 100) at.x += 250;
      const int frame = std::array{0, 3, 10}.at(std::lround(between(0, 2)));
      rows.push_back({16, at + Vec3{0, 0, frame == 0 ? 200.0 : 0}, {}, frame});
      if (random.uniform() < 0.5) rows.push_back({kPhotoCommand});
    }
    if (random.uniform() < 0.5) rows.push_back({177, {}, {2, 1}});
    rows.push_back({random.uniform() < 0.5 ? 20 : 21});
    const MissionRepair done = repair(rows);
    ASSERT_TRUE(done.passed()) << failures_of(done) << repair_json(scenario, done);
    expect_rows_kept(done);
  });
}

}  // namespace
}  // namespace pathfront
