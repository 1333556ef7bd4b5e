// What survives when a user's file is edited, and what the program does with files.

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "host/io/zip_archive.h"
#include "host/repair/mission_document.h"
#include "tests/support/files.h"
#include "tests/support/program.h"

namespace pathfront {
namespace {

using testing::HasSubstr;
using testing::Not;

MissionEdit one_more_before(std::size_t item, AltitudeFrame frame = AltitudeFrame::kHome) {
  return {.before = item,
          .waypoints = {{.place = LatLon{47.5, 8.5}, .altitude = 30.48, .frame = frame}}};
}

std::string after_edit(const std::string& text, const MissionEdit& edit) {
  MissionDocument document(text, "m");
  try {
    document.apply(edit);
  } catch (const UneditableError& error) {
    EXPECT_EQ(document.bytes(), text);
    return error.what();
  }
  return document.bytes();
}

TEST(MissionDocument, KeepsTheRowsCommentsAndLineEndsOfAWaypointFile) {
  EXPECT_EQ(after_edit("QGC WPL 110\r\n"
                       "0;1;0;16;0;0;0;0;47,1;8,1;400;1\r\n"
                       "1;0;3;16;0;0;0;0;47,2;8,2;50;1 # bridge\r\n"
                       "2;0;2;206;25;0;0;0;0;0;0;1\r\n"
                       "3;0;2;114;10;0;0;0;0;0;0;1\r\n"
                       "4;0;2;183;9;1900;0;0;0;0;0;1\r\n"
                       "5;0;3;16;0;0;0;0;47,3;8,3;50;0\r\n"
                       "6;0;2;177;5;2;0;0;0;0;0;1",
                       one_more_before(1)),
            "QGC WPL 110\r\n"
            "0;1;0;16;0;0;0;0;47,1;8,1;400;1\r\n"
            "1;0;3;16;0;0;0;0;47,2;8,2;50;1 # bridge\r\n"
            "2;0;2;206;25;0;0;0;0;0;0;1\r\n"
            "3;0;3;16;0;0;0;NaN;47,5;8,5;30,48;1\r\n"
            "4;0;2;114;10;0;0;0;0;0;0;1\r\n"
            "5;0;2;183;9;1900;0;0;0;0;0;1\r\n"
            "6;0;3;16;0;0;0;0;47,3;8,3;50;0\r\n"
            "7;0;2;177;6;2;0;0;0;0;0;1");
}

const std::string kPlanToEdit = R"({"fileType": "Plan", "mine": [1, {"a": null}], "mission": {
  "plannedHomePosition": [47.1, 8.1, 400], "items": [
    {"type": "SimpleItem", "doJumpId": 10, "command": 16, "frame": 0, "Altitude": 50,
     "AMSLAltAboveTerrain": 450, "params": [0, 0, 0, null, 47.2, 8.2, 450], "note": "x"},
    {"type": "ComplexItem", "complexItemType": "survey", "TransectStyleComplexItem": {"Items": [
      {"type": "SimpleItem", "doJumpId": 20, "command": 530, "frame": 2, "params": [0,2,0,0,0,0,0]},
      {"type": "SimpleItem", "doJumpId": 21, "command": 16, "frame": 3, "params": [0,0,0,0,47,8,9]},
      {"type": "SimpleItem", "doJumpId": 22, "command": 16, "frame": 3, "params": [0,0,0,0,48,8,9]}
    ]}},
    {"type": "SimpleItem", "doJumpId": 30, "command": 177, "frame": 2, "params": [21,1,0,0,0,0,0]}]},
  "rallyPoints": {"version": 2, "points": [[47.1, 8.1, 30]]}})";

TEST(MissionDocument, KeepsASurveyUnlessItsOwnItemsChange) {
  using Json = nlohmann::json;
  Json expected = Json::parse(kPlanToEdit);
  Json outside = Json::parse(after_edit(kPlanToEdit, one_more_before(1)));
  EXPECT_EQ(outside["mine"], expected["mine"]);
  EXPECT_EQ(outside["rallyPoints"], expected["rallyPoints"]);
  Json& items = outside["mission"]["items"];
  ASSERT_EQ(items.size(), 4);
  EXPECT_EQ(items[1]["params"], Json::parse("[0, 0, 0, null, 47.5, 8.5, 30.48]"));
  EXPECT_EQ(items[2]["TransectStyleComplexItem"]["Items"][1]["doJumpId"], 4);
  EXPECT_EQ(items[3]["params"][0], 4);

  MissionDocument inside(kPlanToEdit, "m");
  inside.apply(one_more_before(2));
  EXPECT_THAT(inside.bytes(), Not(HasSubstr("survey")));
  EXPECT_EQ(inside.mission().mavlink_items.size(), 6);
  EXPECT_THAT(inside.warnings(), testing::ElementsAre(HasSubstr("a survey is written as its 3")));

  expected["mission"]["items"][0].update({{"Altitude", 70}, {"AMSLAltAboveTerrain", 470}});
  expected["mission"]["items"][0]["params"][6] = 470;
  EXPECT_EQ(Json::parse(after_edit(kPlanToEdit, {.altitudes = {{0, 470}}})), expected);
}

TEST(MissionDocument, GivesANewLitchiRowTheSpeedButNotTheActions) {
  const std::string head =
      "latitude,longitude,altitude(ft),curvesize(ft),actiontype1,actionparam1,altitudemode,speed\n"
      "47.2,8.2,50,20,0,1500,1,7\n";
  EXPECT_EQ(after_edit(head + "47.3,8.3,50,20,1,0,0,3\n", one_more_before(1)),
            head + "47.5,8.5,100.0,0,-1,0,0,7\n47.3,8.3,50,20,1,0,0,3\n");
}

TEST(MissionDocument, EditsLinesAndRefusesWhatItWouldDamage) {
  const MissionEdit edit = one_more_before(1, AltitudeFrame::kSeaLevel);
  EXPECT_EQ(after_edit("name,lon,lat,alt\n\"a, b\",8.2,47.2,5\nc,8.3,47.3,6\n", edit),
            "name,lon,lat,alt\n\"a, b\",8.2,47.2,5\n\"\",8.5,47.5,30.48\nc,8.3,47.3,6\n");
  EXPECT_EQ(
      nlohmann::json::parse(after_edit(
          R"({"type": "LineString", "id": 7, "coordinates": [[8, 47, 5], [9, 48, 6]]})", edit)),
      nlohmann::json::parse(R"({"type": "LineString", "id": 7,
                                      "coordinates": [[8, 47, 5], [8.5, 47.5, 30.48], [9, 48, 6]]})"));
  EXPECT_THAT(
      after_edit("<kml><name>a&amp;b</name><LineString><altitudeMode>absolute</altitudeMode>"
                 "<coordinates>8,47,5 9,48,6</coordinates></LineString></kml>",
                 edit),
      testing::AllOf(HasSubstr("8,47,5\n8.5,47.5,30.48\n9,48,6"), HasSubstr("a&amp;b")));
  EXPECT_THAT(
      after_edit(R"({"type": "LineString", "coordinates": [[8,47,5,0], [9,48,6,60]]})", edit),
      HasSubstr("further values"));
}

std::string wpml_to_edit(const std::string& route, const std::string& height) {
  const auto placemark = [&](const std::string& index, const std::string& place) {
    return "<Placemark><Point><coordinates>" + place + "</coordinates></Point><wpml:index>" +
           index + "</wpml:index>" + height + "<wpml:actionGroup><wpml:actionGroupStartIndex>" +
           index + "</wpml:actionGroupStartIndex></wpml:actionGroup></Placemark>";
  };
  return R"(<kml xmlns:wpml="http://www.dji.com/wpmz/1.0.2"><Document><Folder>)" + route +
         placemark("0", "8.2,47.2") + placemark("1", "8.3,47.3") + "</Folder></Document></kml>";
}

TEST(MissionDocument, EditsTheRouteAndTheTemplateOfAKmzAlike) {
  const std::string flown =
      wpml_to_edit("<wpml:executeHeightMode>relativeToStartPoint</wpml:executeHeightMode>",
                   "<wpml:executeHeight>50</wpml:executeHeight>");
  const auto kmz_of = [&](const std::string& type) {
    const std::string drawn =
        wpml_to_edit("<wpml:templateType>" + type +
                         "</wpml:templateType><wpml:globalHeight>50</wpml:globalHeight>"
                         "<wpml:waylineCoordinateSysParam><wpml:heightMode>relativeToStartPoint"
                         "</wpml:heightMode></wpml:waylineCoordinateSysParam>",
                     "<wpml:useGlobalHeight>1</wpml:useGlobalHeight>");
    return zip_bytes({{"wpmz/waylines.wpml", flown},
                      {"wpmz/template.kml", drawn},
                      {"wpmz/res/a.jpg", std::string("\0\xff", 2)}});
  };
  const MemoryFile edited(".kmz", after_edit(kmz_of("waypoint"), one_more_before(1)));
  ZipArchive archive(edited.path(), 1 << 20);
  EXPECT_EQ(archive.read_bytes("wpmz/res/a.jpg"), std::string("\0\xff", 2));
  for (const char* part : {"wpmz/waylines.wpml", "wpmz/template.kml"}) {
    const std::string text = archive.read_text(part);
    const MissionFile read = parse_mission(text, part);
    ASSERT_EQ(read.items.size(), 3);
    EXPECT_NEAR(read.items[1].altitude, 30.48, 1e-6);
    EXPECT_EQ(read.items[2].altitude, 50);
    EXPECT_THAT(text, HasSubstr("StartIndex>2<"));
    EXPECT_THAT(text, Not(HasSubstr("StartIndex>1<")));
  }
  EXPECT_THAT(after_edit(kmz_of("mapping2d"), one_more_before(1)), HasSubstr("its template"));
}

class RepairProgram : public testing::Test {
 protected:
  test::ProgramResult run(const std::string& command, const std::string& file,
                          std::vector<std::string> more = {}) const {
    const std::string map = test::source_file("tests/cases/own-fence/map.tif").string();
    more.insert(more.begin(), {command, file, "--dem", map});
    if (command == "repair") more.insert(more.end(), {"--evaluations", "400"});
    return test::run_pathfront(more, folder.path());
  }

  test::TemporaryFolder folder;
  std::string given = test::contents(test::source_file("tests/cases/own-fence/m.plan"));
  std::filesystem::path mission = folder.write("m.plan", given);
};

TEST_F(RepairProgram, GoesRoundThePlansOwnFence) {
  EXPECT_THAT(run("verify", "m.plan").out, HasSubstr("pathfront repair"));
  folder.write("new.plan", "the user's own");
  const test::ProgramResult repaired = run("repair", "m.plan", {"--output", "new.plan", "--json"});
  ASSERT_EQ(repaired.status, 0) << repaired.err;
  const nlohmann::json told = nlohmann::json::parse(repaired.out);
  EXPECT_EQ(told["before"]["passed"], false);
  EXPECT_EQ(told["changes"][0]["kind"], "added");
  EXPECT_EQ(nlohmann::json::parse(test::contents(folder / "new.plan"))["geoFence"],
            nlohmann::json::parse(given)["geoFence"]);
  EXPECT_EQ(test::listing(folder.path()).size(), 3) << "the user's file is kept";
  EXPECT_EQ(run("verify", "new.plan").status, 0);
  EXPECT_THAT(run("repair", "new.plan", {"--output", "same.plan"}).out,
              HasSubstr("PASSED as it is"));
}

TEST_F(RepairProgram, WritesNothingOverItsInputOrInAFormatThatLosesSomething) {
  std::filesystem::create_symlink("m.plan", folder / "soft.plan");
  std::filesystem::create_hard_link(mission, folder / "hard.plan");
  for (const char* output : {"m.plan", "./m.plan", "none/../m.plan", "soft.plan", "hard.plan"}) {
    const test::ProgramResult refused = run("repair", "m.plan", {"--output", output});
    EXPECT_EQ(refused.status, 2) << output;
    EXPECT_THAT(refused.err, HasSubstr("never overwrites"));
  }
  EXPECT_THAT(run("repair", "m.plan", {"--output", "m.waypoints"}).err, HasSubstr("would lose"));
  EXPECT_EQ(run("repair", "m.plan", {"--output", "new.plan", "--ceiling", "1"}).status, 3);
  EXPECT_EQ(test::listing(folder.path()).size(), 3);
  EXPECT_EQ(test::contents(mission), given);
}

}  // namespace
}  // namespace pathfront
