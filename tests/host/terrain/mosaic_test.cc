#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstdlib>

#include "host/scenario/scenario.h"
#include "host/terrain/elevation_file.h"
#include "host/terrain/geoid.h"
#include "tests/support/errors.h"
#include "tests/support/program.h"

namespace pathfront::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// Maps of two equal rows, so that one row says it all. Cells are 10 m.
class TiledMap : public testing::Test {
 protected:
  /// Two cells from column `first` on.
  std::filesystem::path tile(const std::string& name, double first, std::string_view row,
                             std::string_view header = "") const {
    std::filesystem::create_directories((folder / name).parent_path());
    return folder.write(name, fmt::format("ncols 2\nnrows 2\nxllcorner {}\nyllcorner 5000\n"
                                          "cellsize 10\n{}{}\n{}\n",
                                          1000 + 10 * first, header, row, row));
  }
  static std::string source(std::string_view file, int first, int columns,
                            std::string_view more = "") {
    return fmt::format(
        "<ComplexSource><SourceFilename relativeToVRT='1'>{0}</SourceFilename>"
        "<SrcRect xOff='0' yOff='0' xSize='{2}' ySize='2'/>"
        "<DstRect xOff='{1}' yOff='0' xSize='{2}' ySize='2'/>{3}</ComplexSource>",
        file, first, columns, more);
  }
  std::filesystem::path vrt(std::string_view name, int columns, std::string_view band,
                            std::string_view place = kMetres) const {
    return folder.write(name, fmt::format("<VRTDataset rasterXSize='{}' rasterYSize='2'>{}"
                                          "<VRTRasterBand dataType='Float32' band='1'>{}"
                                          "</VRTRasterBand></VRTDataset>",
                                          columns, place, band));
  }
  /// Heights of 100 and 200 at St Helens, in a coordinate system of degrees.
  std::filesystem::path declared(std::string_view crs, std::string_view band = "") const {
    tile("values.asc", 0, "100 200");
    return vrt("declared.vrt", 2, std::string(band) + source("values.asc", 0, 2),
               fmt::format("<SRS>{}</SRS><GeoTransform>-122.2505,1e-3,0,46.2515,0,-1e-3"
                           "</GeoTransform>",
                           crs));
  }
  void shell(const std::string& script) const {
    ASSERT_EQ(Program({"sh", "-c", script}, folder.path()).wait().status, 0) << script;
  }

  /// The southern row, with a dash for a missing node.
  static std::string row_of(const Terrain& terrain) {
    std::string row;
    for (int x = 0; x < terrain.columns(); ++x) {
      row += terrain.missing(x, 0) ? " -" : fmt::format(" {:.0f}", terrain.node(x, 0));
    }
    return row.substr(1);
  }
  std::string row_of(const std::filesystem::path& path, const ElevationOptions& options = {}) {
    return row_of_several({path}, options);
  }
  std::string row_of_several(const std::vector<std::filesystem::path>& paths,
                             const ElevationOptions& options = {}) {
    const Map map = read_elevation_files(paths, options);
    warnings = map.warnings;
    return row_of(*map.terrain);
  }

  static constexpr std::string_view kMetres = "<GeoTransform>1000,10,0,5020,0,-10</GeoTransform>";
  TemporaryFolder folder;
  std::vector<std::string> warnings;
};

TEST_F(TiledMap, AVrtWithoutASourceIsRefused) {
  EXPECT_THAT(input_error_of([&] { row_of(vrt("empty.vrt", 2, "")); }), HasSubstr("no source"));
}

TEST_F(TiledMap, AGapInAVrtIsMissingAtAnyDepthAndZeroIsGround) {
  tile("a.asc", 0, "0 2");
  tile("b.asc", 3, "4 5");
  EXPECT_EQ(row_of(vrt("1.vrt", 5, source("a.asc", 0, 2) + source("b.asc", 3, 2))), "0 2 - 4 5");
  EXPECT_EQ(row_of(vrt("2.vrt", 6, source("1.vrt", 1, 5))), "- 0 2 - 4 5");
  EXPECT_EQ(row_of(vrt("3.vrt", 6, "<NoDataValue>-1</NoDataValue>" + source("2.vrt", 0, 6))),
            "- 0 2 - 4 5");
  EXPECT_EQ(row_of(vrt("4.vrt", 5, source("1.vrt", 0, 5, "<ScaleOffset>9</ScaleOffset>"))),
            "9 11 - 13 14");
  // The gap's 0 is painted over the earlier tile; and a rectangle may be larger than its tile.
  EXPECT_EQ(row_of(vrt("5.vrt", 5, source("b.asc", 2, 2) + source("1.vrt", 0, 5))), "0 2 - 4 5");
  EXPECT_EQ(row_of(vrt("6.vrt", 3, source("b.asc", 0, 3))), "4 5 -");
  vrt("level.vrt", 2, "<Offset>7</Offset>");
  EXPECT_EQ(row_of(vrt("7.vrt", 4, source("b.asc", 0, 2) + source("level.vrt", 2, 2))), "4 5 - -");
}

TEST_F(TiledMap, AVoidInATileOfAVrtIsMissingUnlessAnotherTileShows) {
  tile("void.asc", 0, "7 1", "NODATA_value 1\n");
  tile("full.asc", 0, "3 4");
  const std::string transparent = source("void.asc", 0, 2, "<NODATA>1</NODATA>");
  EXPECT_EQ(row_of(vrt("1.vrt", 2, source("void.asc", 0, 2))), "7 -");
  EXPECT_EQ(row_of(vrt("2.vrt", 2, transparent)), "7 -");
  EXPECT_EQ(row_of(vrt("3.vrt", 2, source("full.asc", 0, 2) + transparent)), "7 4");
}

TEST_F(TiledMap, AGapSurvivesResamplingAndWarping) {
  tile("a.asc", 0, "8 8");
  vrt("gap.vrt", 4, source("a.asc", 0, 2));
  const std::string doubled =
      "<SimpleSource resampling='bilinear'><SourceFilename relativeToVRT='1'>gap.vrt"
      "</SourceFilename><SrcRect xOff='0' yOff='0' xSize='4' ySize='2'/>"
      "<DstRect xOff='0' yOff='0' xSize='8' ySize='2'/></SimpleSource>";
  EXPECT_THAT(row_of(vrt("fine.vrt", 8, doubled)), testing::MatchesRegex("8( 8)*( -){5,}"));
  const auto warped = folder.write(
      "warped.vrt",
      fmt::format("<VRTDataset rasterXSize='5' rasterYSize='2' subClass='VRTWarpedDataset'>{}"
                  "<VRTRasterBand dataType='Float32' band='1' subClass='VRTWarpedRasterBand'/>"
                  "<GDALWarpOptions><WorkingDataType>Float32</WorkingDataType>"
                  "<Option name='INIT_DEST'>0</Option>"
                  "<SourceDataset relativeToVRT='1'>gap.vrt</SourceDataset>"
                  "<Transformer><GenImgProjTransformer><SrcGeoTransform>1,1,0,0,0,1"
                  "</SrcGeoTransform><DstGeoTransform>0,1,0,0,0,1</DstGeoTransform>"
                  "</GenImgProjTransformer></Transformer><BandList><BandMapping src='1' dst='1'/>"
                  "</BandList></GDALWarpOptions></VRTDataset>",
                  kMetres));
  EXPECT_EQ(row_of(warped), "- 8 8 - -");
}

TEST_F(TiledMap, AFolderOrSeveralFilesAreOneMap) {
  const auto west = tile("tiles/west.asc", 0, "1 2");
  const auto east = tile("tiles/more/EAST.ASC", 3, "4 5");
  folder.write("tiles/readme.txt", "1 2 3\n");
  folder.write("tiles/._west.asc", "");
  EXPECT_EQ(row_of(folder / "tiles/"), "1 2 - 4 5");
  EXPECT_THAT(warnings, IsEmpty());
  EXPECT_EQ(row_of_several({west, east}), "1 2 - 4 5");
  EXPECT_EQ(row_of_several({east, west}, {.nodata = 3}), "1 2 3 4 5");
  EXPECT_EQ(read_elevation_file(folder / "tiles").origin, (Vec3{1005, 5005, 0}));
}

TEST_F(TiledMap, EachTileHasItsOwnUnit) {
  tile("values.asc", 0, "100 200");
  const auto feet = vrt("feet.vrt", 2, "<UnitType>ft</UnitType>" + source("values.asc", 0, 2));
  EXPECT_EQ(row_of_several({feet, tile("metres.asc", 2, "7 8")}), "30 61 7 8");
}

TEST_F(TiledMap, WhereTilesDifferTheLastPathOrTheHigherMemberCounts) {
  const auto high = tile("tiles/a.asc", 0, "1 9");
  const auto low = tile("tiles/b.asc", 1, "2 3");
  EXPECT_EQ(row_of_several({high, low}), "1 2 3");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("differ by up to 7.0 m")));
  EXPECT_EQ(row_of(folder / "tiles"), "1 9 3");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("differ by up to 7.0 m")));
  EXPECT_EQ(row_of_several({high, tile("c.asc", 1, "9 3")}), "1 9 3");
  EXPECT_THAT(warnings, IsEmpty());
}

TEST_F(TiledMap, AFileThatDoesNotFitTheLastIsLeftOutByName) {
  const auto last = tile("last.asc", 0, "1 2");
  for (const auto& other : {tile("shifted.asc", 2.5, "3 4"), declared("EPSG:4326"),
                            folder / "gone.tif", folder.write("text.tif", "hello")}) {
    EXPECT_EQ(row_of_several({other, last}), "1 2");
    EXPECT_THAT(warnings, ElementsAre(HasSubstr("left out of the map is " + other.string())));
  }
}

TEST_F(TiledMap, ADamagedTileIsNamedAndNeverFilledIn) {
  tile("tiles/a.asc", 0, "1 2");
  folder.write("tiles/b.tif", "II*");
  tile("tiles/c.asc", 3, "4 5");
  EXPECT_EQ(row_of(folder / "tiles"), "1 2 - 4 5");
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("b.tif")));
  EXPECT_THAT(input_error_of([&] { row_of(folder / "tiles", {.nodata = 0}); }), HasSubstr("b.tif"));
}

TEST_F(TiledMap, TilesMayBePacked) {
  tile("t/a.asc", 0, "1 2");
  tile("t/b.asc", 2, "3 4");
  shell(
      "tar czf t.tar.gz t && gzip t/a.asc && cmake -E tar cf T.ZIP --format=zip t && "
      "cd t && cmake -E tar cf b.zip --format=zip b.asc && rm b.asc");
  for (const char* name : {"t", "t.tar.gz", "T.ZIP"}) EXPECT_EQ(row_of(folder / name), "1 2 3 4");
  EXPECT_EQ(row_of(folder / "t/a.asc.gz"), "1 2");
  EXPECT_THAT(listing(folder / "t"), ElementsAre("a.asc.gz", "b.zip"));
  EXPECT_THAT(input_error_of([&] { row_of(folder.write("cut.zip", "PK\3\4")); }),
              HasSubstr("a damaged archive"));
  shell("cmake -E tar cf 2.zip --format=zip t/b.zip && cmake -E tar cf 3.zip --format=zip 2.zip");
  EXPECT_EQ(row_of(folder / "2.zip"), "3 4");
  EXPECT_THAT(input_error_of([&] { row_of(folder / "3.zip"); }), HasSubstr("limit of 2 archives"));
}

TEST_F(TiledMap, AWrongChecksumIsAnError) {
  tile("a.asc", 0, "1 2");
  shell("gzip a.asc");
  std::string bytes = contents(folder / "a.asc.gz");
  bytes[bytes.size() - 8] ^= 1;
  EXPECT_NE(input_error_of([&] { row_of(folder.write("b.asc.gz", bytes)); }), "");
}

TEST_F(TiledMap, AResultKeepsItsTilesWhenTheFolderGrows) {
  tile("tiles/a.asc", 0, "1 2");
  tile("b.asc", 2, "3 4");
  folder.write("s.toml",
               "model = 'route'\n[terrain]\nfile = ['b.asc', 'tiles']\n"
               "[[flight]]\nstart = [1006, 5010, 60]\ngoal = [1034, 5010, 60]\n");
  const Scenario planned = load_scenario(find_scenario(folder / "s.toml"));
  tile("tiles/new.asc", -2, "5 6");
  EXPECT_EQ(row_of(*load_scenario(planned.source).flights[0].problem.terrain), "1 2 3 4");
  EXPECT_EQ(row_of(*load_scenario(find_scenario(folder / "s.toml")).flights[0].problem.terrain),
            "5 6 1 2 3 4");
}

TEST_F(TiledMap, ExportFindsEveryFileOfThePlan) {
  tile("a.asc", 0, "1 2");
  tile("tiles/b.asc", 2, "3 4");
  folder.write("s.toml",
               "model = 'route'\n[[flight]]\nstart = [1006, 5010, 60]\ngoal = [1034, 5010, 60]\n");
  const auto run = [&](std::vector<std::string> words) {
    return run_pathfront(words, folder.path());
  };
  ASSERT_EQ(
      run({"plan", "s.toml", "--dem", "a.asc", "--dem", "tiles", "--evaluations", "400"}).status,
      0);
  const ProgramResult exported = run({"export", "out", "--output", "route.csv"});
  EXPECT_EQ(exported.status, 0) << exported.err;
}

TEST(Geoid, HasTheKnownHeights) {
  // EGM96 at the origin and at the poles.
  EXPECT_NEAR(geoid_height({0, 0}), 17.16, 0.01);
  EXPECT_NEAR(geoid_height({90, 0}), 13.61, 0.01);
  EXPECT_NEAR(geoid_height({-90, 0}), -29.53, 0.01);
  EXPECT_NEAR(geoid_height({10, 180}), geoid_height({10, -180}), 1e-4);
}

TEST_F(TiledMap, EllipsoidalHeightsAreConverted) {
  const double lift = -geoid_height({46.25, -122.25});
  ASSERT_NEAR(lift, 20, 1);
  const auto first = [](const std::filesystem::path& file, const ElevationOptions& options = {}) {
    return read_elevation_file(file, options).terrain->node(0, 0);
  };
  EXPECT_NEAR(first(declared("EPSG:4979")), 100 + lift, 0.01);
  EXPECT_THAT(read_elevation_file(declared("EPSG:4979")).warnings,
              testing::Contains(HasSubstr("EGM96")));
  EXPECT_NEAR(first(declared("EPSG:4979", "<UnitType>ft</UnitType>")), 30.48 + lift, 0.01);
  EXPECT_NEAR(first(declared("EPSG:4979"), {.crs = "EPSG:4326"}), 100 + lift, 0.01);
  EXPECT_NEAR(first(declared("EPSG:4326"), {.crs = "EPSG:4979"}), 100 + lift, 0.01);
  EXPECT_NEAR(first(declared("EPSG:4326"),
                    {.crs = "EPSG:32610+4979", .extent = {{557800, 5122000, 557820, 5122020}}}),
              100 + lift, 0.05);
  EXPECT_EQ(first(declared("EPSG:4979"), {.crs = "EPSG:4326+5773"}), 100);
  EXPECT_EQ(first(declared("EPSG:4326+3855")), 100);
  declared("EPSG:4979");
  EXPECT_THAT(input_error_of([&] { first(vrt("outer.vrt", 2, source("declared.vrt", 0, 2))); }),
              HasSubstr("datum for its heights that the VRT leaves out"));
  EXPECT_THAT(input_error_of([&] { first(declared("EPSG:4985")); }),
              HasSubstr("cannot be converted"));
}

/// Ellipsoidal heights, with the test's folder as all of PROJ's data.
class LackingProjData : public TiledMap {
 protected:
  std::string refusal() {
    declared("EPSG:4979");
    folder.write("m.csv", "lat,lon,alt\n46.2502,-122.2498,900\n46.2508,-122.2492,900\n");
    const ProgramResult result =
        Program({"env", "PROJ_DATA=" + folder.path().string(), pathfront_program(), "verify",
                 "m.csv", "--dem", "declared.vrt"},
                folder.path())
            .wait();
    EXPECT_EQ(result.status, 2);
    return result.err;
  }
};

TEST_F(LackingProjData, ADatumIsNotLostToABrokenDatabase) {
  folder.write("proj.db", "of another version");
  EXPECT_THAT(refusal(), HasSubstr("PROJ cannot read its database"));
}

TEST_F(LackingProjData, WithoutTheGeoidNothingIsConverted) {
  const char* data = std::getenv("PROJ_DATA");  // A conda environment sets it.
  const auto database = std::filesystem::path(data ? data : "/usr/share/proj") / "proj.db";
  if (!std::filesystem::exists(database)) GTEST_SKIP() << "PROJ is elsewhere";
  std::filesystem::create_symlink(database, folder / "proj.db");
  EXPECT_THAT(refusal(), HasSubstr("PROJ lacks the EGM96 geoid"));
}

TEST_F(TiledMap, DepthsAreNegatedAndAPaletteIsSuspect) {
  EXPECT_EQ(row_of(declared("EPSG:4326+5715")), "-100 -200");
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("depths")));
  EXPECT_EQ(row_of(declared("EPSG:4326", "<Metadata><MDI key='positive'>down</MDI></Metadata>")),
            "-100 -200");
  EXPECT_EQ(row_of(declared("EPSG:4326", "<ColorTable><Entry c1='0' c2='0' c3='0'/></ColorTable>")),
            "100 200");
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("palette")));
}

}  // namespace
}  // namespace pathfront::test
