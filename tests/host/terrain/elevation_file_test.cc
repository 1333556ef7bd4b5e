#include "host/terrain/elevation_file.h"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pathfront::test {
namespace {

using testing::HasSubstr;

/// Rasters of 3 x 2 cells, written as text: an ASCII grid, and GDAL's XML around it.
class ElevationFile : public testing::Test {
 protected:
  static constexpr std::string_view kNorthUp = "<GeoTransform>1000,10,0,5020,0,-10</GeoTransform>";

  std::filesystem::path grid(std::string_view cells, std::string_view name = "grid.asc") const {
    return folder.write(name, fmt::format("ncols 3\nnrows 2\nxllcorner 1000\nyllcorner 5000\n"
                                          "cellsize 10\n{}\n",
                                          cells));
  }
  static std::string source(const std::string& file) {
    return fmt::format("<SimpleSource><SourceFilename>{}</SourceFilename></SimpleSource>", file);
  }
  std::filesystem::path wrapped(std::string_view dataset, std::string_view band = "",
                                const std::string& inner = "") const {
    return folder.write(
        "map.vrt",
        fmt::format("<VRTDataset rasterXSize='3' rasterYSize='2'>{}<VRTRasterBand "
                    "dataType='Float32' band='1'>"
                    "{}{}</VRTRasterBand></VRTDataset>",
                    dataset, band, source(inner.empty() ? grid("1 2 3\n4 5 6").string() : inner)));
  }
  static std::string error(const std::filesystem::path& file,
                           const ElevationOptions& options = {}) {
    return input_error_of([&] { read_elevation_file(file, options); });
  }

  TemporaryFolder folder;
};

TEST_F(ElevationFile, NodesAreCellCentresFromTheSouthWest) {
  const Map map = read_elevation_file(grid("1 2 3\n4 5 6"));
  EXPECT_EQ(map.origin, (Vec3{1005, 5005, 0}));
  EXPECT_EQ(map.terrain->width(), 20);
  EXPECT_EQ(map.terrain->node(0, 0), 4);
  EXPECT_EQ(map.terrain->node(2, 1), 3);
}

TEST_F(ElevationFile, RowsAndColumnsMayRunEitherWay) {
  for (const auto& [transform, south_west] : {std::pair{"1000,10,0,5000,0,10", 1},
                                              {"1030,-10,0,5000,0,10", 3},
                                              {"1030,-10,0,5020,0,-10", 6}}) {
    const Map map =
        read_elevation_file(wrapped(fmt::format("<GeoTransform>{}</GeoTransform>", transform)));
    EXPECT_EQ(map.origin, (Vec3{1005, 5005, 0}));
    EXPECT_EQ(map.terrain->node(0, 0), south_west);
  }
}

TEST_F(ElevationFile, HeightsAreScaledAndThenConverted) {
  const auto file =
      wrapped(kNorthUp, "<UnitType>Feet</UnitType><Scale>10</Scale><Offset>60</Offset>");
  EXPECT_FLOAT_EQ(read_elevation_file(file).terrain->node(0, 0), 30.48F);
  EXPECT_FLOAT_EQ(read_elevation_file(file, {.height_unit = 1}).terrain->node(0, 0), 100);
  EXPECT_THAT(error(wrapped(kNorthUp, "<UnitType>K</UnitType>")), HasSubstr("terrain.height_unit"));
}

TEST_F(ElevationFile, AMapInFeetMustSayWhatItsHeightsAre) {
  const auto file = wrapped("<SRS>EPSG:2227</SRS><GeoTransform>6e6,10,0,2e6,0,-10</GeoTransform>");
  EXPECT_THAT(error(file), HasSubstr("terrain.height_unit"));
  EXPECT_NEAR(read_elevation_file(file, {.height_unit = 1}).terrain->cell_x(), 3.048006, 1e-6);
}

TEST_F(ElevationFile, MissingDataIsNeverGround) {
  const auto tagged = grid("NODATA_value 0\n1 2 3\n0 5 6");
  EXPECT_TRUE(read_elevation_file(tagged).terrain->missing(0, 0));
  EXPECT_EQ(read_elevation_file(tagged, {.nodata = -2}).terrain->node(0, 0), -2);

  const Map untagged = read_elevation_file(grid("1 2 32767\n-9999 5 6"));
  EXPECT_TRUE(untagged.terrain->missing(0, 0));
  EXPECT_EQ(untagged.terrain->highest(), 6);
  EXPECT_THAT(untagged.warnings, testing::ElementsAre(HasSubstr("2 cells")));

  const std::string mask =
      fmt::format("{}<MaskBand><VRTRasterBand dataType='Byte'>{}</VRTRasterBand></MaskBand>",
                  kNorthUp, source(grid("255 0 255\n255 255 255", "mask.asc")));
  const Map masked = read_elevation_file(wrapped(mask));
  EXPECT_TRUE(masked.terrain->missing(1, 1));
  EXPECT_FALSE(masked.terrain->missing(1, 0));
}

TEST_F(ElevationFile, CellSizeSettlesUnknownLengths) {
  for (const char* dataset : {
           "",
           "<GeoTransform>-105,0.001,0,40,0,-0.001</GeoTransform>",
       }) {
    EXPECT_THAT(error(wrapped(dataset)), HasSubstr("terrain.cell_size")) << dataset;
    const Map map = read_elevation_file(wrapped(dataset), {.cell_size = {{74, 92}}});
    EXPECT_EQ(map.origin, Vec3{});
    EXPECT_EQ(map.terrain->depth(), 92);
    EXPECT_EQ(map.terrain->node(0, 0), 4);
  }
}

TEST_F(ElevationFile, OnlyTheWindowOfAHugeMapIsRead) {
  const auto huge = folder.write(
      "huge.vrt",
      fmt::format(
          "<VRTDataset rasterXSize='90000' rasterYSize='90000'>{}<VRTRasterBand dataType='Float32' "
          "band='1'>{}</VRTRasterBand></VRTDataset>",
          kNorthUp, source(grid("1 2 3\n4 5 6"))));
  EXPECT_THAT(error(huge), HasSubstr("terrain.window"));
  const Map map = read_elevation_file(huge, {.window = MapWindow{{10, 20}, {{1020, 5015}}}});
  EXPECT_EQ(map.origin, (Vec3{1015, 4995, 0}));
  EXPECT_EQ(map.terrain->node(0, 1), 5);
  EXPECT_EQ(map.terrain->node(1, 2), 3);
  EXPECT_THAT(error(huge, {.window = MapWindow{{10, 20}, {{0, 0}}}}), HasSubstr("off the map"));
}

TEST_F(ElevationFile, ABrokenFileIsOneErrorAndGdalPrintsNothing) {
  testing::internal::CaptureStderr();
  EXPECT_THAT(error(folder / "gone.tif"), HasSubstr("no such file"));
  EXPECT_THAT(error(folder.path()), HasSubstr("a folder"));
  EXPECT_THAT(error(folder.write("notes.tif", "hello")), HasSubstr("not an elevation file"));
  EXPECT_THAT(error(grid("1 2 3\n4")), HasSubstr("cut short"));
  EXPECT_THAT(error(wrapped(kNorthUp, "", folder / "gone.tif")), HasSubstr("gone.tif"));
  EXPECT_THAT(error(grid("NODATA_value 1\n1 1 1\n1 1 1")), HasSubstr("none of its cells"));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}

TEST_F(ElevationFile, AFileCannotOpenAConnection) {
  const int listener = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t length = sizeof address;
  ASSERT_EQ(bind(listener, reinterpret_cast<sockaddr*>(&address), length), 0);
  ASSERT_EQ(listen(listener, 16), 0);
  ASSERT_EQ(getsockname(listener, reinterpret_cast<sockaddr*>(&address), &length), 0);
  const std::string url = fmt::format("http://127.0.0.1:{}/map", ntohs(address.sin_port));

  for (const std::string& remote : {url, "/vsicurl/" + url, "/vsicurl_streaming/" + url}) {
    EXPECT_THAT(error(wrapped(kNorthUp, "", remote)), HasSubstr("GDAL")) << remote;
    EXPECT_EQ(accept(listener, nullptr, nullptr), -1) << remote;
  }
  close(listener);
}

TEST(RealElevationFile, FeetAndSkewedEdges) {
  const auto file = data_file("dems/sanfranciscos.dem");
  if (!file) GTEST_SKIP();
  const Map map = read_elevation_file(*file);
  EXPECT_NEAR(map.terrain->highest(), 400.5, 0.01);
  EXPECT_EQ(map.terrain->lowest(), 0);
  const Terrain& terrain = *map.terrain;
  int missing = 0;
  for (int row = 0; row < terrain.rows(); ++row) {
    for (int column = 0; column < terrain.columns(); ++column)
      missing += terrain.missing(column, row) ? 1 : 0;
  }
  EXPECT_EQ(missing, 3066);
}

}  // namespace
}  // namespace pathfront::test
