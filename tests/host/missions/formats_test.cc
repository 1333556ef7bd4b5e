#include <gmock/gmock.h>

#include "host/missions/mission_file.h"
#include "tests/support/errors.h"
#include "tests/support/files.h"

namespace pathfront {
namespace {

using testing::HasSubstr;

void expect_mission_item(const MissionItem& item, LatLon place, double altitude,
                         AltitudeFrame frame = AltitudeFrame::kSeaLevel) {
  EXPECT_EQ(item.action, MissionItem::Action::kWaypoint);
  EXPECT_EQ(item.place.value_or(LatLon{}).latitude, place.latitude);
  EXPECT_EQ(item.place.value_or(LatLon{}).longitude, place.longitude);
  EXPECT_DOUBLE_EQ(item.altitude, altitude);
  EXPECT_EQ(item.frame, frame);
}

std::string mission_error(const std::string& text) {
  return test::input_error_of([&] { parse_mission(text, "m"); });
}

MissionFile two_waypoints() {
  return {
      .name = "=<b>\"R&D\"</b>\xff",
      .home = LatLon{-33.5, 151.25},
      .home_altitude = 12.5,
      .items = {{.number = 1, .place = LatLon{-33.123456789, 151.987654321}, .altitude = 80.1234},
                {.number = 2, .place = LatLon{-33.25, -70.5}, .altitude = -3}}};
}

TEST(MissionFormats, ReadBackWhatTheyWrote) {
  for (const char* name : {"a.plan", "a.WAYPOINTS", "a.Kml", "a.geojson", "a.csv"}) {
    SCOPED_TRACE(name);
    const MissionFile read =
        parse_mission(mission_text(two_waypoints(), mission_format_of(name)), name);
    ASSERT_EQ(read.items.size(), 2);
    expect_mission_item(read.items[0], {-33.123456789, 151.987654321}, 80.1234);
    expect_mission_item(read.items[1], {-33.25, -70.5}, -3);
    EXPECT_TRUE(read.notes.empty()) << "the frame is stated";
  }
  EXPECT_THROW(mission_format_of("a.gpx"), InputError);
}

TEST(MissionFormats, WriteHomeFirstAndNamesAsText) {
  EXPECT_THAT(
      mission_text(two_waypoints(), MissionFormat::kWaypoints),
      testing::StartsWith("QGC WPL 110\n"
                          "0\t1\t0\t16\t0\t0\t0\t0\t-33.500000000\t151.250000000\t12.5000\t1\n"
                          "1\t0\t0\t16\t0\t0\t0\t0\t-33.123456789\t151.987654321\t80.1234\t1\n"));
  EXPECT_THAT(mission_text(two_waypoints(), MissionFormat::kKml),
              HasSubstr("<name>=&#60;b&#62;\"R&#38;D\"&#60;/b&#62;\u00ff</name>"));
}

TEST(MissionFormats, ReadWaypointsAsGroundStationsWriteThem) {
  const MissionFile read = parse_mission(
      "QGC WPL 110\n# a comment\n0 1 0 16 0 0 0 0 47 8 0 1\n\n"
      "1,0,3,22,0,0,0,nan,0,0,30,1\n2\t0\t2\t178\t1\t5\t-1\t0\t0\t0\t0\t1\n"
      "3\t0\t10\t16\t0\t0\t0\t0\t47.1\t8.1\t40\t1\n4\t0\t0\t999\t0\t0\t0\t0\t0\t0\t0\t1",
      "m");
  EXPECT_FALSE(read.home_altitude);
  ASSERT_EQ(read.items.size(), 3);
  EXPECT_EQ(read.items[0].action, MissionItem::Action::kTakeOff);
  EXPECT_FALSE(read.items[0].place);
  expect_mission_item(read.items[1], {47.1, 8.1}, 40, AltitudeFrame::kTerrain);
  EXPECT_EQ(read.items[1].number, 3);
  EXPECT_EQ(read.items[2].what, "command 999");
}

TEST(MissionFormats, ReadWaypointsAsSpreadsheetsSaveThem) {
  const std::string head = "My mission\nQGC WPL 110;;\n0;1;0;16;0;0;0;0;47;8;0;1\n";
  expect_mission_item(parse_mission(head + "1;0;0;16;0;0;0;0;47,5;8,25;700,5;1", "m").items.at(0),
                      {47.5, 8.25}, 700.5);
  EXPECT_THAT(mission_error(head + "1;0;0;16;0;0;0;0;47.5;8.25;1,200;1"), HasSubstr("'1,200'"));
}

TEST(MissionFormats, ReadEveryAltitudeModeOfKml) {
  const MissionFile read = parse_mission(R"(<kml><Folder>
    <Placemark><Point><coordinates>1,1,1</coordinates></Point></Placemark>
    <Placemark><LineString><altitudeMode> relativeToGround </altitudeMode>
      <coordinates>8, 47, 60 <!-- c --> 8.1,47.1,70</coordinates></LineString></Placemark>
    <gx:Track><altitudeMode>absolute</altitudeMode><gx:coord>9 48 700</gx:coord></gx:Track>
    <LineString><coordinates>8,47,500</coordinates></LineString></Folder></kml>)",
                                         "m");
  ASSERT_EQ(read.items.size(), 6);
  expect_mission_item(read.items[1], {47.1, 8.1}, 70, AltitudeFrame::kTerrain);
  EXPECT_EQ(read.items[2].action, MissionItem::Action::kNewLine);
  expect_mission_item(read.items[3], {48, 9}, 700);
  EXPECT_EQ(read.items[5].action, MissionItem::Action::kUnknown);
  EXPECT_EQ(read.items[5].number, 4);
}

TEST(MissionFormats, ReadPointsAndFlatLinesOfGeoJson) {
  expect_mission_item(
      parse_mission(R"({"type": "MultiPoint", "coordinates": [[8, 47, 9]]})", "m").items.at(0),
      {47, 8}, 9);
  EXPECT_EQ(
      parse_mission(R"({"type": "LineString", "coordinates": [[8, 47]]})", "m").items.at(0).action,
      MissionItem::Action::kUnknown);
}

TEST(MissionFormats, FindTheColumnsOfATable) {
  const auto first = [](const char* text) { return parse_mission(text, "m").items.at(0); };
  expect_mission_item(first("My route\nName;Lon;Lat;Alt AGL (ft)\n\"a;b\";8,5;47,25;100\n"),
                      {47.25, 8.5}, 30.48, AltitudeFrame::kTerrain);
  expect_mission_item(first("lat,lng,height_agl,alt_amsl\n47,8,60,700\n"), {47, 8}, 700);
  expect_mission_item(first("47,8,700\n"), {47, 8}, 700);
  EXPECT_EQ(parse_mission("z,y,x\n1,2,3\n", "m").scenario_points.at(0), (Vec3{3, 2, 1}));
}

TEST(MissionFormats, NameThePlaceOfAFault) {
  EXPECT_THAT(mission_error(""), HasSubstr("holds no route"));
  EXPECT_THAT(mission_error("QGC WPL 110\n0 1 0 16"), HasSubstr("m:2: an item has 12 fields"));
  EXPECT_THAT(mission_error("QGC WPL 110\n1 1 0 16 0 0 0 0 47 8 9 1"), HasSubstr("must be home"));
  EXPECT_THAT(mission_error("lat,lon,alt\n-122,46,9"), HasSubstr("look swapped"));
  EXPECT_THAT(mission_error("lat,lon,alt\n46,1,5,8,2,9"), HasSubstr("m:2: 6 columns"));
  EXPECT_THAT(mission_error("lat,lon,alt\n46,8,1e300"), HasSubstr("altitude of item 1"));
  EXPECT_THAT(mission_error("lat,lon\n46,8"), HasSubstr("needs columns"));
  EXPECT_THAT(mission_error(R"({"mission": {"items": [{"type": "SimpleItem", "params": [1]}]}})"),
              HasSubstr("mission.items[0].params must be 7 numbers"));
  EXPECT_THAT(mission_error("<kml><a></kml>"), HasSubstr("is not XML"));
  EXPECT_THAT(mission_error("{\"a\":" + std::string(99, '[')), HasSubstr("nested"));
  std::string nested;
  for (int level = 0; level < 99; ++level) nested.insert(0, "<a>").append("</a>");
  EXPECT_THAT(mission_error(nested), HasSubstr("nested"));
}

TEST(MissionFormats, AreKnownBehindAComment) {
  EXPECT_THAT(mission_error("// Mine\n" + mission_text(two_waypoints(), MissionFormat::kGeoJson)),
              HasSubstr("m is not JSON: it starts with '// Mine'"));
  expect_mission_item(parse_mission("# Mine\nid,lat,lon,alt\n{7F},47,8,700", "m").items.at(0),
                      {47, 8}, 700);
}

TEST(MissionFormats, TakeWholeNumbersWithAPoint) {
  const std::string head = R"({"mission": {"items": [{"type": "SimpleItem", "frame": 0.0,
                              "params": [0, 0, 0, 0, 47, 8, 700], "command": )";
  expect_mission_item(parse_mission(head + "16.0}]}}", "m").items.at(0), {47, 8}, 700);
  for (const char* command : {"16.5", "-16.0", "1e30"}) {
    EXPECT_THAT(mission_error(head + command + "}]}}"), HasSubstr("must be a whole number"));
  }
}

TEST(MissionFormats, ReadRealMissions) {
  const auto folder = test::data_file("missions/MissionPlanner.waypoints");
  if (!folder) GTEST_SKIP() << "needs PATHFRONT_DATA";
  const MissionFile planner = read_mission(*folder);
  EXPECT_EQ(planner.home_altitude, 5.21);
  expect_mission_item(planner.items.at(4), {47.660459, -122.105538}, 100, AltitudeFrame::kHome);
  const MissionFile sample = read_mission(folder->parent_path() / "qgroundcontrol_sample.plan");
  ASSERT_EQ(sample.items.size(), 5);
  expect_mission_item(sample.items[2], {47.39827377, 8.54660532}, 50, AltitudeFrame::kHome);
  EXPECT_THAT(sample.items[4].what, HasSubstr("return to launch"));
  EXPECT_THAT(read_mission(folder->parent_path() / "qgroundcontrol_sample_with_survey.plan").items,
              testing::Contains(testing::Field(&MissionItem::what, HasSubstr("survey"))));
}

}  // namespace
}  // namespace pathfront
