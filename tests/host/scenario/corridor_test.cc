#include "host/scenario/corridor.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <functional>

#include "host/io/phase.h"
#include "host/missions/export.h"
#include "host/missions/mission_check.h"
#include "host/planning/planner.h"
#include "host/scenario/mission.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pathfront::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// A flight across a map of 400 x 400 cells of 10 m, along its diagonal.
class CorridorMission : public testing::Test {
 protected:
  static constexpr int kSide = 400;

  /// `height` takes a column and a row from the south-west. `turned` files run the other way.
  MissionRequest over(const std::function<float(int, int)>& height, bool turned = false) const {
    std::vector<float> cells;
    cells.reserve(std::size_t{kSide} * kSide);
    for (int row = 0; row < kSide; ++row) {
      for (int column = 0; column < kSide; ++column) {
        cells.push_back(turned ? height(kSide - 1 - column, row) : height(column, kSide - 1 - row));
      }
    }
    folder.write("map.raw", {reinterpret_cast<const char*>(cells.data()), 4 * cells.size()});
    const auto dem = folder.write(
        "map.vrt",
        fmt::format("<VRTDataset rasterXSize='{0}' rasterYSize='{0}'><SRS>EPSG:32631</SRS>"
                    "<GeoTransform>{1}</GeoTransform><VRTRasterBand dataType='Float32' band='1' "
                    "subClass='VRTRawRasterBand'><SourceFilename relativeToVRT='1'>map.raw"
                    "</SourceFilename></VRTRasterBand></VRTDataset>",
                    kSide, turned ? "504000,-10,0,0,0,10" : "500000,10,0,4000,0,-10"));
    return {.dem = dem, .from = {{0.005, 3.005}}, .to = {{0.032, 3.032}}, .margin = 0};
  }
  static Scenario load(MissionRequest mission, int corridor = 0) {
    if (corridor > 0) mission.overrides.push_back(fmt::format("terrain.corridor={}", corridor));
    return load_scenario(mission_source(mission));
  }
  static Plan plan(const Scenario& scenario) {
    return plan_routes(scenario, {.population = 20, .evaluations = 60, .routes = 2});
  }
  static float rough(int column, int row) {
    const int height = (column * column + 13 * row) % 17 + column / 10;
    return static_cast<float>(height);
  }
  /// A wall across the diagonal, which ends so many columns from it.
  static auto wall(int reach) {
    return [reach](int column, int row) {
      return std::abs(column + row - kSide) < 3 && std::abs(column - kSide / 2) < reach ? 900.F : 0;
    };
  }

  TemporaryFolder folder;
};

TEST_F(CorridorMission, ItHoldsTheFilesOwnCellsAndTheSameFloor) {
  for (const bool turned : {false, true}) {
    MissionRequest mission = over(rough, turned);
    mission.margin = 5;
    const Scenario whole = load(mission);
    const Scenario part = load(mission, 200);
    EXPECT_FALSE(whole.corridor);
    EXPECT_EQ(part.corridor, 200);
    const Problem& problem = part.flights[0].problem;
    const Terrain& whole_floor = *whole.flights[0].problem.floor;
    const auto west = static_cast<int>(std::lround((part.origin.x - whole.origin.x) / 10));
    const auto south = static_cast<int>(std::lround((part.origin.y - whole.origin.y) / 10));
    const int last = std::min(problem.terrain->columns(), problem.terrain->rows()) - 20;
    for (int row = 20; row < last; ++row) {
      for (int column = row - 15; column <= row + 15; ++column) {
        ASSERT_EQ(problem.terrain->node(column, row), rough(column + west, row + south));
        ASSERT_EQ(problem.floor->node(column, row), whole_floor.node(column + west, row + south));
      }
    }
    EXPECT_TRUE(problem.terrain->missing(last, 0) && problem.terrain->missing(0, last));
  }
}

TEST_F(CorridorMission, ItWidensUntilThereIsAWayRoundAWall) {
  MissionRequest mission = over(wall(130));
  mission.ceiling = 300;
  const Scenario scenario = load(mission, 100);
  EXPECT_GT(scenario.corridor.value_or(HUGE_VAL), 100);
  const Plan found = plan(scenario);
  EXPECT_TRUE(found.flights[0].routes.at(0).verified);

  // A scenario whose corridor lacks the route reads more, to export or to check it.
  mission.ceiling.reset();
  const Scenario narrow = load(mission, 100);
  EXPECT_EQ(narrow.corridor, 100);
  const ExportedRoute exported = export_route(found, narrow, MissionFormat::kPlan);
  const MissionFile file = parse_mission(exported.text, "route");
  EXPECT_FALSE(check_mission(file, narrow).passed());
  EXPECT_TRUE(check_mission(file, scenario_covering(file, narrow)).passed());
}

TEST_F(CorridorMission, AProofSaysHowFarItHolds) {
  const auto refusal = [](const Scenario& scenario) -> std::string {
    try {
      plan(scenario);
    } catch (const NoRouteError& error) {
      return error.what();
    }
    return "";
  };
  MissionRequest mission = over(wall(kSide));
  mission.ceiling = 300;
  EXPECT_THAT(refusal(load(mission, 2000)),
              AllOf(HasSubstr("no route exists: no pass below 300 m"), HasSubstr("least 930 m")));

  // No wider corridor can free an end from a ring around it.
  mission = over([](int column, int row) {
    const int out = std::max(std::abs(column - 55), std::abs(row - 55));
    return out == 10 || out == 11 ? 900.F : 0;
  });
  mission.ceiling = 300;
  EXPECT_THAT(refusal(load(mission, 300)), AllOf(HasSubstr("no route exists in the corridor"),
                                                 HasSubstr("for 300 m to either")));
}

TEST_F(CorridorMission, AWatcherCanAbandonTheLoading) {
  struct Impatient final : PhaseWatcher {
    void update(std::string_view phase, double) override { throw InputError(std::string(phase)); }
  };
  MissionRequest mission = over(rough);
  mission.margin = 5;
  Impatient watcher;
  EXPECT_THAT(input_error_of([&] { load(mission, 200); }), HasSubstr("ing the map"));
}

}  // namespace
}  // namespace pathfront::test
