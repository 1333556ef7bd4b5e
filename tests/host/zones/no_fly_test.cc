#include "host/zones/no_fly.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "host/missions/mission_check.h"
#include "host/scenario/mission.h"
#include "tests/host/zones/no_fly_file.h"
#include "tests/support/program.h"

namespace pathfront::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST_F(NoFlyFile, PolygonsMayBeConcaveHollowOrInParts) {
  read(collection(
      feature("MultiPolygon", fmt::format("[[[[0.01,0.01],[0.09,0.01],[0.05,0.05],[0.09,0.09],"
                                          "[0.01,0.09],[0.01,0.01]],{}],"
                                          "[[[0.095,0],[3,0],[3,0.05],[0.095,0.05],[0.095,0]]]]",
                                          kSquare))));
  EXPECT_TRUE(forbidden(0.015, 0.03));
  EXPECT_FALSE(forbidden(0.03, 0.03));
  EXPECT_FALSE(forbidden(0.08, 0.05));
  EXPECT_TRUE(forbidden(0.1, 0.02));
  EXPECT_THAT(zones.warnings, IsEmpty());
}

TEST_F(NoFlyFile, RepairLeavesNoGroundOut) {
  read(feature("Polygon",
               "[[[0.05,0.09],[0.075,0.01],[0.01,0.06],[0.09,0.06],[0.025,0.01],[0.05,0.09]]]",
               R"("name":"star")"));
  EXPECT_TRUE(forbidden(0.05, 0.045));  // Circled twice.
  EXPECT_TRUE(forbidden(0.05, 0.08));
  EXPECT_THAT(zones.warnings, ElementsAre(HasSubstr("repaired: 'star'")));
}

TEST_F(NoFlyFile, HeightsStandOnTheHighestGroundUnderThem) {
  const auto top = [this](std::string_view properties, double margin = 0) {
    read(square(properties), "zones.geojson", margin);
    return zones.polygons.at(0).top();
  };
  EXPECT_NEAR(top(R"("height":25)"), 65, 1e-3);
  EXPECT_NEAR(top(R"("HEIGHT":"100 ft")", 5), 75.48, 1e-3);
  EXPECT_EQ(top(R"("top":300)"), 300);
  EXPECT_EQ(top(R"("height":null)"), HUGE_VAL);
  EXPECT_EQ(top(R"("height":"tall","top":300)"), HUGE_VAL);
  EXPECT_THAT(zones.warnings, ElementsAre(HasSubstr("no top")));
}

TEST_F(NoFlyFile, AFileHasItsOwnCoordinateSystem) {
  read(collection(feature("Polygon", "[[[0,0],[5566,0],[5566,5566],[0,5566],[0,0]]]"),
                  R"("crs":{"type":"name","properties":{"name":"EPSG:3857"}},)"));
  EXPECT_TRUE(forbidden(0.0499, 0.0499));
  EXPECT_FALSE(forbidden(0.0501, 0.0499));
  EXPECT_THAT(error(feature("Polygon", "[[[0,0],[5566,0],[5566,5566],[0,0]]]")),
              HasSubstr("coordinate system"));
}

TEST_F(NoFlyFile, KmlExtrudesBuildings) {
  read(R"(<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder><Placemark><name>hall</name>
<Polygon><extrude>1</extrude><altitudeMode>relativeToGround</altitudeMode><outerBoundaryIs>
<LinearRing><coordinates>0.02,0.02,30 0.04,0.02,30 0.04,0.04,30 0.02,0.02,30</coordinates>
</LinearRing></outerBoundaryIs></Polygon></Placemark></Folder></Document></kml>)",
       "site.KML");
  EXPECT_EQ(zones.polygons.at(0).name(), "'hall' of site.KML");
  EXPECT_NEAR(zones.polygons.at(0).top(), 70, 1e-3);
}

TEST_F(NoFlyFile, AKmzIsReadWholeAndItsOtherLinksAreNamed) {
  const auto kml = [](std::string_view name, std::string_view links = "") {
    return fmt::format(R"(<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{}<Placemark>
<name>{}</name><Polygon><outerBoundaryIs><LinearRing><coordinates>0.02,0.02 0.04,0.02 0.04,0.04
0.02,0.02</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Document></kml>)",
                       links, name);
  };
  folder.write("doc.kml",
               kml("main",
                   "<NetworkLink><Link><href>inner.kml</href></Link></NetworkLink>"
                   "<NetworkLink id='a'><Link><href> outer.kml </href></Link></NetworkLink>"));
  folder.write("inner.kml", kml("inner"));
  folder.write("outer.kml", kml("outer"));
  Program zip({"cmake", "-E", "tar", "cf", "a.zip", "--format=zip", "doc.kml", "inner.kml"},
              folder.path());
  ASSERT_EQ(zip.wait().status, 0);

  read(contents(folder / "a.zip"), "site.KMZ");
  ASSERT_EQ(zones.polygons.size(), 2);
  EXPECT_EQ(zones.polygons[0].name(), "'main' of site.KMZ");
  EXPECT_EQ(zones.polygons[1].name(), "'inner' of site.KMZ");
  EXPECT_THAT(zones.warnings,
              ElementsAre(AllOf(HasSubstr("1 IGNORED"), HasSubstr("NetworkLink to 'outer.kml'"))));
  EXPECT_THAT(error("hello", "a.kmz"), HasSubstr("a.kmz: not a zip archive"));
}

TEST_F(NoFlyFile, AFenceKeepsInAndOut) {
  read(R"({"geoFence":{"version":2,
"polygons":[{"inclusion":true,"polygon":[[0.01,0.01],[0.01,0.09],[0.07,0.09],[0.07,0.01]]}],
"circles":[{"inclusion":false,"circle":{"center":[0.04,0.05],"radius":1113.2}}]}})",
       "fence.plan");
  EXPECT_TRUE(forbidden(0.05, 0.08));
  EXPECT_TRUE(forbidden(0, 0));
  EXPECT_FALSE(forbidden(0.08, 0.05));
  EXPECT_TRUE(forbidden(0.06, 0.04));  // The radius is 0.01 degrees of longitude.
  EXPECT_FALSE(forbidden(0.0601, 0.04));
}

TEST_F(NoFlyFile, NothingIsDroppedSilently) {
  const std::string mast = feature("Point", "[0.07,0.07]", R"("name":"mast")");
  read(collection(fmt::format("{},{},{},{}", square(), mast,
                              feature("Point", "[0.08,0.02]", R"("radius":50)"),
                              feature("Polygon", "[[[5,5],[6,5],[6,6],[5,5]]]"))));
  EXPECT_TRUE(forbidden(0.0803, 0.02));
  EXPECT_THAT(zones.warnings, ElementsAre(AllOf(HasSubstr("IGNORED"), HasSubstr("'mast'")),
                                          HasSubstr("1 off the map: feature 4")));
  EXPECT_THAT(error(mast), AllOf(HasSubstr("zones.geojson: it holds no zone"), HasSubstr("mast")));
  EXPECT_THAT(error(collection("")), HasSubstr("no zone"));
  EXPECT_THAT(error(feature("Polygon", "[[[0,0],[0.01,0.01],[0,0]]]")), HasSubstr("no area"));
  EXPECT_THAT(error(collection(square()).substr(0, 150)), HasSubstr("zones.geojson"));
  EXPECT_THAT(error("hello", "a.shp"), HasSubstr("a.shp: not a"));
  EXPECT_THAT(error(R"({"geoFence":{"polygons":[]}})", "a.plan"), HasSubstr("no zone"));
  EXPECT_THAT(error(R"({"geoFence":{"circles":[{}]}})", "a.plan"), HasSubstr("inclusion"));
}

TEST_F(NoFlyFile, AnEndInsideAZoneIsRefusedByName) {
  const MissionRequest mission{
      .dem = folder.write("map.asc",
                          "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.04\n0 0 0 0"),
      .from = {{0.05, 0.05}},
      .to = {{0.03, 0.03}},
      .no_fly = {folder.write("a \"b\\.json", square(R"("name":"school")"))}};
  EXPECT_THAT(input_error_of([&] { load_scenario(mission_source(mission)); }),
              AllOf(HasSubstr("--to"), HasSubstr("inside the no-fly zone 'school'")));
}

TEST_F(NoFlyFile, AScenariosZoneMayHaveAFloor) {
  const auto load = [](std::string_view limits) {
    return load_scenario({.name = "a.toml",
                          .text = fmt::format(R"(model = "route"
terrain = {{ size = 1000, cell_size = 100 }}
flight = {{ start = [100, 500, 150], goal = [900, 500, 150] }}
zone = [{{ shape = "cylinder", center = [100, 500], radius = 50, {} }}])",
                                              limits)});
  };
  EXPECT_EQ(load("floor = 151").flights[0].problem.zones.at(0).floor, 151);
  EXPECT_THAT(input_error_of([&] { load("floor = 149"); }), HasSubstr("inside zone[0]"));
  EXPECT_THAT(input_error_of([&] { load("floor = 300, top = 200"); }), HasSubstr("under the top"));
  EXPECT_THAT(load("top = -10").warnings, ElementsAre(HasSubstr("under the ground")));
}

TEST_F(NoFlyFile, KmlMayDeclareAnotherEncoding) {
  const auto kml = [](std::string_view encoding) {
    return fmt::format(R"(<?xml version="1.0" encoding="{}"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Placemark><name>caf{}</name><Polygon><outerBoundaryIs>
<LinearRing><coordinates>0.02,0.02 0.04,0.02 0.04,0.04 0.02,0.02</coordinates></LinearRing>
</outerBoundaryIs></Polygon></Placemark></kml>)",
                       encoding, '\xE9');
  };
  std::string wide = "\xFF\xFE";
  for (const char letter : kml("UTF-16")) wide.append({letter, '\0'});
  for (const std::string& text : {kml("windows-1252"), kml("ISO-8859-1"), wide}) {
    read(text, "a.kml");
    EXPECT_EQ(zones.polygons.at(0).name(), "'caf\u00E9' of a.kml");
  }
}

TEST_F(NoFlyFile, ACircleIsDrawnOrRefused) {
  const auto circle = [](std::string_view radius) {
    return collection(square() + "," +
                      feature("Point", "[0.08,0.08]", fmt::format(R"("radius":{})", radius)));
  };
  read(circle(R"("1.1132 km")"));
  EXPECT_TRUE(forbidden(0.07, 0.08));
  EXPECT_FALSE(forbidden(0.0699, 0.08));
  EXPECT_THAT(error(circle("200001")), HasSubstr("limit of 200000 m"));
  EXPECT_THAT(error(circle(R"("wide")")), HasSubstr("feature 2 has the radius 'wide'"));
  EXPECT_THAT(error("// Mine\n" + square()), HasSubstr("starts with '// Mine'"));
}

TEST_F(NoFlyFile, TheLimitsCountTheZonesOfAllFiles) {
  const std::filesystem::path file = folder.write("a.geojson", square());
  const auto add = [&] { read_no_fly(file, {terrain, georeference}, zones); };
  add();
  const std::size_t corners = zones.corners;
  zones.corners = 5'000'000 - corners;
  add();
  EXPECT_THAT(input_error_of(add),
              HasSubstr(fmt::format("with feature 1 of a.geojson, the zones on the map have {} "
                                    "corners; the limit is 5000000",
                                    5'000'000 + corners)));

  zones = {.polygons = std::vector(199'999, Polygon("", {{{0, 0}, {1, 0}, {0, 1}}}))};
  add();
  EXPECT_THAT(input_error_of(add), HasSubstr("have 200001 polygons; the limit is 200000"));
}

TEST_F(NoFlyFile, ACrowdedFileIsRefusedByItsShapesOnTheMapAlone) {
  const std::string padding(1 << 20, ' ');  // Only a large file is skimmed.
  const auto add = [&](std::string_view name, const std::string& text) {
    zones = {.corners = 5'000'000 - 7};
    read_no_fly(folder.write(name, text + padding), {terrain, georeference}, zones);
  };
  const std::string near = "[[0.01,0.01],[0.011,0.01],[0.011,0.011],[0.01,0.011],[0.01,0.01]]";
  const std::string far = "[[5,5],[6,5],[6,6],[5,6],[5,5]]";
  const auto polygons = [](const std::string& first, const std::string& second) {
    return feature("MultiPolygon", fmt::format("[[{}],\n[{}]]", first, second));
  };
  add("a.geojson", polygons(far, near));
  EXPECT_EQ(zones.polygons.size(), 1);
  const auto refusal = AllOf(HasSubstr("ends on line"), HasSubstr("have 5000001 corners"));
  EXPECT_THAT(input_error_of([&] { add("a.geojson", polygons(near, near)); }), refusal);

  const std::string placemark =
      "<Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>0.01,0.01,0 0.011,0.01,0 "
      "0.011,0.011,0 0.01,0.011,0 0.01,0.01,0</coordinates></LinearRing></outerBoundaryIs>"
      "</Polygon></Placemark>";
  add("a.kml", fmt::format("<kml><!-- {0} -->{0}</kml>", placemark));
  EXPECT_EQ(zones.polygons.size(), 1);
  EXPECT_THAT(input_error_of([&] { add("a.kml", fmt::format("<kml>{0}\n{0}</kml>", placemark)); }),
              refusal);
}

TEST_F(NoFlyFile, TooManyFilesAreRefusedByTheirFlag) {
  const MissionRequest request{
      .dem = folder.write("map.asc",
                          "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.04\n0 0 0 0"),
      .no_fly = std::vector(101, folder / "absent.json")};
  // The first point is off the map, so the second is tried.
  const MissionFile mission = parse_mission("10,20,100\n0.03,0.03,100", "m");
  EXPECT_EQ(input_error_of([&] { scenario_around(mission, request); }),
            "--no-fly has 101 items, more than the limit of 100");
}

}  // namespace
}  // namespace pathfront::test
