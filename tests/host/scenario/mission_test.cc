#include "host/scenario/mission.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/errors.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace pathfront::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

TEST(Coordinates, AreReadAsPeoplePasteThem) {
  for (const char* text :
       {"46.14,-122.19",           " 46.14, -122.19 ",         "46.14 −122.19",
        "(46.14; -122.19)",        "46.14N 122.19W",           "N46.14 W122.19",
        "46.14° n, 122.19° w",     "122.19W,46.14N",           "46°08'24\"N 122°11′24″W",
        "N 46° 8.4' W 122° 11.4'", "46,14; -122,19",           "46,14 N 122,19 W",
        "46.14,\u00A0-122.19",     "46 08 24 N 122 11 24.0 W", "N46 8.4 W122 11.4",
        "122:11:24W, 46:08:24N",   "46-08-24N 122-11-24W",     "460824N 1221124W",
        "4608.4N12211.4W",         "N460824/W1221124",         "46 08 24,0 N; 122 11 24,0 W"}) {
    const MissionEnd end = parse_coordinates(text).value_or(MissionEnd{});
    EXPECT_NEAR(end.place.latitude, 46.14, 1e-12) << text;
    EXPECT_NEAR(end.place.longitude, -122.19, 1e-12) << text;
    EXPECT_FALSE(end.height) << text;
  }
  EXPECT_EQ(coordinates_text(parse_coordinates("-0°30' 1 E, 80 m").value_or(MissionEnd{})),
            "-0.5,1,80");
  for (const char* text : {"", "46.14", "46,14,-122,19", "46N 122N", "-46N 122E", "46,-122,80kt",
                           "46 60 24 N 122 11 24 W", "46.5 08 24 N 122 11 24 W",
                           "46 08 24 122 11 24", "466024N 1221124W", "460824N 12211W", "460824N",
                           "nan,1", "46°70' 5", "1,2,-", "500000,4000000"}) {
    EXPECT_FALSE(parse_coordinates(text)) << text;
  }
}

std::string read_back(std::string_view text) {
  const std::optional<MissionEnd> end = parse_coordinates(text);
  return end ? coordinates_text(*end) : "refused";
}

TEST(Coordinates, KeepMinutesApartFromDegreesAndHeights) {
  EXPECT_EQ(read_back("N46 W122 30"), "46,-122,30");
  EXPECT_EQ(read_back("N46 30 W122 30"), "46.5,-122.5");
  EXPECT_EQ(read_back("N46 30 W122 30 30"), "46.5,-122.5,30");
  EXPECT_EQ(read_back("S0 30 00 E7 15 00 100 ft"), "-0.5,7.25,30.48");
  EXPECT_EQ(read_back("0030S 00015E,400ft"), "-0.5,0.25,121.92");
  EXPECT_EQ(read_back("443000N 711500W"), "44.5,-71.25");
}

/// On a zone's central meridian, the northing is 0.9996 times the length of the meridian's arc.
/// On WGS 84 that is 4,984,944.378 m to 45 degrees, and 3,874,592.902 m to 35.
TEST(Coordinates, AreReadInUtm) {
  const std::vector<std::pair<const char*, LatLon>> places = {
      {"10T 500000 4982950.4", {45, -123}},   {"UTM 10 N 500000mE, 4982950.4mN", {45, -123}},
      {"59G 500000E 5017049.6N", {-45, 171}}, {"59S 500000 5017049.6", {-45, 171}},
      {"11S 500000 3873043.06", {35, -117}},  {"11 south 500000 6126956.94", {-35, -117}}};
  for (const auto& [text, place] : places) {
    EXPECT_LT(distance_between(parse_coordinates(text).value_or(MissionEnd{}).place, place), 0.01)
        << text;
  }
  EXPECT_EQ(read_back("31N 500000 0, 100ft"), "0,3,30.48");
  for (const char* text : {"10R 500000 4982950", "61T 500000 4982950", "10T 4982950 500000",
                           "10I 500000 4982950", "10 500000 4982950"}) {
    EXPECT_EQ(read_back(text), "refused") << text;
  }
}

/// Rasters of level ground at sea level, of any size and anywhere.
class LevelMission : public testing::Test {
 protected:
  MissionRequest request(std::string_view crs, std::string_view transform, int side, LatLon from,
                         LatLon to) const {
    const auto zero = folder.write(
        "zero.asc", "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n0 0\n0 0\n");
    const auto dem = folder.write(
        "level.vrt",
        fmt::format(
            "<VRTDataset rasterXSize='{0}' rasterYSize='{0}'><SRS>{1}</SRS><GeoTransform>{2}"
            "</GeoTransform><VRTRasterBand dataType='Float32' band='1'><SimpleSource>"
            "<SourceFilename>{3}</SourceFilename><SrcRect xOff='0' yOff='0' xSize='2' ySize='2'/>"
            "<DstRect xOff='0' yOff='0' xSize='{0}' ySize='{0}'/></SimpleSource></VRTRasterBand>"
            "</VRTDataset>",
            side, crs, transform, zero.string()));
    return {.dem = dem, .from = {from}, .to = {to}};
  }
  /// Latitude 59.5 to 60.5, longitude 10 to 11.
  MissionRequest northern() const {
    return request("EPSG:4326", "10,0.01,0,60.5,0,-0.01", 100, {60, 10.45}, {60, 10.55});
  }
  static Scenario load(const MissionRequest& mission) {
    return load_scenario(mission_source(mission));
  }
  static std::string error(const MissionRequest& mission) {
    return input_error_of([&] { load(mission); });
  }

  TemporaryFolder folder;
};

TEST_F(LevelMission, TheRouteModelNeedsNoSettings) {
  const Scenario scenario = load(northern());
  const Problem& problem = scenario.flights.at(0).problem;
  EXPECT_EQ(problem.objectives.at(1).name, "terrain_risk");
  EXPECT_TRUE(problem.limits.terrain_along_legs && problem.limits.zones_along_legs);
  EXPECT_FALSE(problem.limits.max_height || problem.limits.ceiling);
  EXPECT_EQ(scenario.stated_limits.terrain_margin, 5);
  EXPECT_NE(problem.floor, nullptr);
  EXPECT_EQ(problem.start.z, 35);
  EXPECT_TRUE(scenario.warnings.empty());

  MissionRequest narrow = northern();
  narrow.max_height = 34;
  EXPECT_EQ(load(narrow).flights.at(0).problem.goal.z, 32);
}

// On WGS 84 a degree of longitude is 55,800 m at latitude 60, and 111,319.5 m at the equator.
TEST_F(LevelMission, MetresAreTrueInAnyCoordinateSystem) {
  const auto distance = [](const MissionRequest& mission) {
    return load(mission).flights.at(0).problem.straight_distance();
  };
  EXPECT_NEAR(distance(northern()), 5580, 0.1);
  EXPECT_NEAR(
      distance(request("EPSG:3857", "1150000,400,0,8420000,0,-400", 100, {60, 10.45}, {60, 10.55})),
      5580, 0.1);
  EXPECT_NEAR(distance(request("EPSG:4326", "179.5,0.01,0,-59.5,0,-0.01", 100, {-60, 179.95},
                               {-60, -179.95})),
              5580, 0.1);
  EXPECT_NEAR(
      distance(request("EPSG:32631", "480000,400,300,5000,300,-400", 100, {0, 3}, {0, 3.05})),
      5565.97, 0.1);  // A rotated grid.
}

TEST_F(LevelMission, LimitsStayOnTheSafeSideOfTheScalesDrift) {
  MissionRequest mission = northern();
  mission.max_climb = 45;
  mission.margin = 100;
  const Scenario scenario = load(mission);
  const double least = std::cos(radians(60.495)) / std::cos(radians(60));
  const Limits& limits = scenario.flights.at(0).problem.limits;
  EXPECT_NEAR(limits.margin, 100 / least, 0.01);
  EXPECT_NEAR(limits.terrain_margin, 100 / least, 0.01);
  EXPECT_NEAR(std::tan(radians(limits.max_climb.value_or(0))), least, 1e-4);
  EXPECT_EQ(scenario.stated_limits.max_climb, 45);

  const LatLon corner = scenario.georeference->to_lat_lon(Vec3{});
  EXPECT_LT(distance_between(corner, {59.505, 10.005}), 1e-3);
  const Vec3 point{1234.5, 98'765.4, 0};
  EXPECT_LT(
      norm(scenario.georeference->to_problem(scenario.georeference->to_lat_lon(point)) - point),
      1e-5);
}

TEST_F(LevelMission, AHugeFileIsReadOnlyAroundThePlacesInUse) {
  MissionRequest mission =
      request("EPSG:4326", "-180,0.002,0,90,0,-0.002", 80'000, {-33, -70}, {-33.1, -70});
  const Scenario scenario = load(mission);
  EXPECT_NEAR(scenario.flights.at(0).problem.terrain->depth(), 3 * 11'090, 1500);
  mission.cover = {{-33.5, -70}};
  const Scenario wider = load(mission);
  EXPECT_GT(wider.georeference->to_problem({-33.5, -70}).y, 0);
}

TEST_F(LevelMission, ErrorsNameTheFlag) {
  MissionRequest mission = northern();
  mission.to.place = {10.55, 60};
  EXPECT_THAT(error(mission),
              AllOf(StartsWith("--to "), HasSubstr("59.50500 to 60.49500"), HasSubstr("swapped")));
  mission.to.place = {60, -10.55};
  EXPECT_THAT(error(mission), HasSubstr("sign"));
  mission = northern();
  mission.max_climb = 100;
  EXPECT_THAT(error(mission), StartsWith("--max-climb 100: "));
  mission = northern();
  mission.from.height = 10;
  EXPECT_THAT(error(mission), AllOf(StartsWith("--from "), HasSubstr("clearance of 30")));
  mission.check_ends = false;
  mission.clearance = 0;
  mission.to = mission.from;
  EXPECT_EQ(load(mission).flights.at(0).problem.goal.z, 10);
}

TEST_F(LevelMission, AScenarioFileTakesLatitudesAndLongitudes) {
  const Scenario scenario = load_scenario({"site.toml",
                                           R"(model = "route"
[[flight]]
start = { lat = 60, lon = 10.45, z = 70 }
goal = "60 N, 10.55 E, 80"
[[zone]]
shape = "cylinder"
center = "60, 10.5"
radius = 100
[[zone]]
shape = "sphere"
center = { lat = 10.5, lon = 60, z = 5 }
radius = 100
)",
                                           folder.path(),
                                           {},
                                           northern().dem});
  const Problem& problem = scenario.flights.at(0).problem;
  EXPECT_EQ(problem.start.z, 70);
  EXPECT_EQ(problem.goal.z, 80);
  EXPECT_NEAR(problem.zones.at(0).center.x - problem.start.x, 2790, 0.1);
  EXPECT_THAT(scenario.warnings,
              ElementsAre(AllOf(HasSubstr("zone[1]"), HasSubstr("off the map"))));
}

TEST_F(LevelMission, TheProgramPlansSouthAndWestOfZero) {
  const std::string dem = request("EPSG:4326", "-70.1,0.002,0,-33,0,-0.002", 50, {}, {}).dem;
  const ProgramResult result =
      run_pathfront({"plan", "--dem", dem, "--from", "-33.05,-70.08", "--to", "-33.05, -70.02, 60",
                     "--population", "20", "--evaluations", "400"},
                    folder.path());
  EXPECT_EQ(result.status, 0) << result.err;
  EXPECT_THAT(result.out, HasSubstr("terrain_risk"));
  EXPECT_THAT(run_pathfront({"plan", "aawa-urban", "--max-climb", "9"}, folder.path()).err,
              HasSubstr("limits.max_climb=9"));
}

/// The places expected in NAD27 files are those without this grid, which moves them by metres.
bool has_nad27_grid() {
  const char* data = std::getenv("PROJ_DATA");
  return data != nullptr &&
         std::filesystem::exists(std::filesystem::path(data) / "us_noaa_conus.tif");
}

TEST(PaperScenario, KeepsItsFilesCoordinatesAndHasAPlaceOnTheEarth) {
  const auto file = data_file("dems/sanfranciscos.dem");
  if (!file || has_nad27_grid()) GTEST_SKIP();
  const Scenario scenario = load_scenario(find_scenario("tscea-1"));
  ASSERT_NE(scenario.georeference, nullptr);
  EXPECT_EQ(scenario.flights.at(0).problem.terrain->cell_x(), 30);
  const LatLon place = scenario.georeference->to_lat_lon(Vec3{120 * 30, (465 - 100) * 30, 0});
  EXPECT_LT(distance_between(place, {37.723389560639, -122.460356575498}), 1e-3);
}

struct SurveyedNode {
  const char* file;
  LatLon place;
  double ground;
  const char* setting = "terrain.cover=[]";
};

class RealMap : public testing::TestWithParam<SurveyedNode> {};

TEST_P(RealMap, HasTheGroundThatGdalsOwnToolsFindThere) {
  const SurveyedNode& node = GetParam();
  const auto file = data_file(fmt::format("dems/{}", node.file));
  if (!file || (std::string_view(node.file).ends_with(".dem") && has_nad27_grid())) GTEST_SKIP();
  const LatLon south{node.place.latitude - 0.01, node.place.longitude};
  const Scenario scenario = load_scenario(mission_source({.dem = *file,
                                                          .from = {node.place, 100},
                                                          .to = {south, 100},
                                                          .margin = 0,
                                                          .overrides = {node.setting},
                                                          .check_ends = false}));
  const Problem& problem = scenario.flights.at(0).problem;
  EXPECT_NEAR(problem.start.z - 100, node.ground, 0.01);
  EXPECT_NEAR(std::remainder(problem.start.x, problem.terrain->cell_x()), 0, 0.01);
  EXPECT_NEAR(std::remainder(problem.start.y, problem.terrain->cell_y()), 0, 0.01);
  EXPECT_NEAR(horizontal_norm(problem.goal - problem.start), 1108, 4);  // 0.01 degrees south.
  EXPECT_EQ(scenario.warnings.size(), std::string_view(node.file).ends_with(".asc") ? 1 : 0);
}

// Pixel (120, 100), or (720, 900) of the DTED file, by gdaltransform and gdallocationinfo.
INSTANTIATE_TEST_SUITE_P(
    , RealMap,
    testing::Values(
        SurveyedNode{"ChrismasTerrain.tif", {-10.4737870980459, 105.615091144944}, 202.132},
        SurveyedNode{"ChrismasTerrain2.tif", {-10.4683867232709, 105.577068973201}, 216.141},
        SurveyedNode{"N44W072.hgt", {44.9166666666667, -71.9}, 537},
        SurveyedNode{"SainteHelens.dem", {46.2234725022689, -122.204784967861}, 1453},
        SurveyedNode{"bigtujunga.tif", {34.3785490973713, -118.30598808542}, 1176},
        SurveyedNode{"colorado_srtmgl3.asc", {40.1266666666565, -105.460000000058}, 2634},
        SurveyedNode{"n00_e006_3arc_v2.dt1", {1 - 900.0 / 1200, 6 + 720.0 / 1200}, 772},
        SurveyedNode{"sanfranciscos.dem", {37.723389560639, -122.460356575498}, 267 * 0.3048},
        SurveyedNode{"jacksboro_nogeoref.tif",
                     {36.7329167 - 100.5 / 1200, -84.41375 + 120.5 / 1200},
                     869,
                     "terrain.extent=-84.41375,36.44625,-84.0779167,36.7329167"}));

}  // namespace
}  // namespace pathfront::test
