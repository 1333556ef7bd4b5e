// DJI's WPML: waylines.wpml, which is flown, and template.kml, from which DJI's software makes it.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/io/xml.h"
#include "host/missions/formats.h"
#include "host/terrain/geoid.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// An element, which may be absent, and what messages call its place.
class WpmlElement {
 public:
  WpmlElement(const CPLXMLNode* node, std::string place) : node_(node), place_(std::move(place)) {}

  std::vector<WpmlElement> all(std::string_view name) const {
    std::vector<WpmlElement> elements;
    if (node_ == nullptr) return elements;
    for (const CPLXMLNode* child : children_of(*node_, name)) {
      elements.emplace_back(child, fmt::format("{} {} {}:", place_, name, elements.size() + 1));
    }
    return elements;
  }
  WpmlElement operator[](std::string_view name) const {
    const std::vector<WpmlElement> found = all(name);
    if (found.size() > 1) fail(fmt::format("{} is given twice", name));
    return {found.empty() ? nullptr : found[0].node_, place_};
  }

  /// Empty if there is no such child.
  std::string text(std::string_view name) const {
    const CPLXMLNode* child = (*this)[name].node_;
    return child != nullptr ? content_of(*child) : "";
  }
  std::vector<double> numbers(std::string_view name, std::size_t least) const {
    const std::string list = text(name);
    std::vector<double> values = parse_numbers(list, ", \t\n");
    const std::size_t most = least == 1 ? 1 : 3;
    if (values.size() < least || values.size() > most) {
      fail(fmt::format("{} must be {}; got '{}'", name, least == 1 ? "a number" : "a position",
                       excerpt(list)));
    }
    return values;
  }
  double number(std::string_view name) const { return numbers(name, 1).front(); }
  std::optional<double> optional_number(std::string_view name) const {
    return text(name).empty() ? std::nullopt : std::optional(number(name));
  }

  [[noreturn]] void fail(std::string_view why) const {
    throw InputError(fmt::format("{} {}", place_, why));
  }

 private:
  const CPLXMLNode* node_;
  std::string place_;
};

void read_height(const WpmlElement& route, const WpmlElement& point, MissionItem& item) {
  const std::string flown_mode = route.text("executeHeightMode");
  const bool is_template = flown_mode.empty() && point.text("executeHeight").empty();
  const std::string mode =
      is_template ? route["waylineCoordinateSysParam"].text("heightMode") : flown_mode;
  item.altitude = !is_template                           ? point.number("executeHeight")
                  : point.text("useGlobalHeight") == "1" ? route.number("globalHeight")
                                                         : point.number("height");
  item.follows_ground = mode == "realTimeFollowSurface";
  if (mode == "relativeToStartPoint") {
    item.frame = AltitudeFrame::kHome;
  } else if (mode == "aboveGroundLevel" || item.follows_ground) {
    item.frame = AltitudeFrame::kTerrain;
  } else if (mode == "WGS84") {
    if (std::abs(item.place->latitude) <= 90) item.altitude -= geoid_height(*item.place);
  } else if (mode != "EGM96") {
    route.fail(fmt::format(
        "the height mode must be relativeToStartPoint, WGS84, EGM96, aboveGroundLevel or "
        "realTimeFollowSurface; got '{}'",
        excerpt(mode)));
  }
}

/// The seconds for which a waypoint's actions hover.
double hover_time(const WpmlElement& point) {
  double seconds = 0;
  for (const WpmlElement& group : point.all("actionGroup")) {
    for (const WpmlElement& action : group.all("action")) {
      if (action.text("actionActuatorFunc") != "hover") continue;
      seconds += parse_number(action["actionActuatorFuncParam"].text("hoverTime")).value_or(0);
    }
  }
  return seconds;
}

/// Of the leg that leaves a waypoint; 0 if the file does not say.
double leaving_speed(const WpmlElement& route, const WpmlElement& point) {
  const std::string own = point.text("waypointSpeed");
  const bool global = own.empty() || point.text("useGlobalSpeed") == "1";
  return std::max(parse_number(global ? route.text("autoFlightSpeed") : own).value_or(0), 0.0);
}

/// Returns whether the legs on either side of the waypoint are curved.
bool read_turn(const WpmlElement& route, const WpmlElement& point, MissionItem& item) {
  const WpmlElement turn = point["waypointTurnParam"];
  std::string mode = turn.text("waypointTurnMode");
  if (mode.empty() || point.text("useGlobalTurnParam") == "1") {
    mode = route.text("globalWaypointTurnMode");
  }
  const bool stops = mode == "toPointAndStopWithDiscontinuityCurvature";
  if (mode.empty() || stops) {
    item.hold = stops ? std::max(hover_time(point), 1.0) : 0;
    return false;
  }
  item.acceptance_radius = std::abs(turn.optional_number("waypointTurnDampingDist").value_or(0));
  if (mode == "coordinateTurn") return false;
  if (mode != "toPointAndStopWithContinuityCurvature" &&
      mode != "toPointAndPassWithContinuityCurvature") {
    point.fail(fmt::format("the turn mode '{}' is not one of DJI's", excerpt(mode)));
  }
  const std::string straight = point.text("useStraightLine");
  return (straight.empty() ? route.text("globalUseStraightLine") : straight) != "1";
}

void read_wayline(const WpmlElement& route, MissionFile& mission) {
  std::multimap<double, WpmlElement> points;
  for (const WpmlElement& point : route.all("Placemark")) {
    points.emplace(point.optional_number("index").value_or(points.size()), point);
  }
  bool after_curve = false;
  double speed = 0;
  for (const auto& [index, point] : points) {
    if (points.count(index) > 1) point.fail(fmt::format("the index {:g} is used twice", index));
    const std::vector<double> at = point["Point"].numbers("coordinates", 2);
    add_route_point(mission, {at[1], at[0]}, 0.0, AltitudeFrame::kSeaLevel);
    MissionItem& item = mission.items.back();
    read_height(route, point, item);
    item.speed = std::exchange(speed, leaving_speed(route, point));
    const bool curved = read_turn(route, point, item);
    item.spline = curved || after_curve;
    after_curve = curved;
  }
}

/// What follows the last waypoint of a wayline that began at `first`.
void add_finish(const std::string& action, MissionItem first, MissionFile& mission) {
  using Action = MissionItem::Action;
  if (action.empty() || action == "noAction") return;
  MissionItem finish{.action = Action::kUnknown,
                     .what = fmt::format("the finish action '{}'", excerpt(action))};
  if (action == "goHome") finish = {.action = Action::kReturn};
  if (action == "autoLand") finish = {.action = Action::kLand};
  if (action == "gotoFirstWaypoint") finish = std::move(first);
  finish.spline = false;
  finish.number = mission.items.back().number + 1;
  mission.items.back().hold = std::max(mission.items.back().hold, 1.0);
  mission.items.push_back(std::move(finish));
}

}  // namespace

void read_wpml(const CPLXMLNode& root, MissionFile& mission) {
  const WpmlElement document = WpmlElement(&root, mission.name + ":")["Document"];
  const WpmlElement config = document["missionConfig"];
  mission.vehicle = {VehicleKind::kMulticopter, Autopilot::kDji,
                     config.optional_number("globalRTHHeight")};
  const std::optional<double> first_climb = config.optional_number("takeOffSecurityHeight");
  for (const WpmlElement& route : document.all("Folder")) {
    start_new_line(mission);
    if (first_climb && mission.items.empty() && !route.all("Placemark").empty()) {
      mission.items.push_back({.action = MissionItem::Action::kTakeOff,
                               .altitude = *first_climb,
                               .frame = AltitudeFrame::kHome,
                               .departs_level = config.text("flyToWaylineMode") != "pointToPoint"});
    }
    const std::size_t first = mission.items.size();
    if (const std::string type = route.text("templateType"); !type.empty() && type != "waypoint") {
      add_route_point(mission, {}, std::nullopt, AltitudeFrame::kSeaLevel);
      mission.items.back().place.reset();
      mission.items.back().what =
          fmt::format("a template ({}) without its waypoints", excerpt(type));
      continue;
    }
    read_wayline(route, mission);
    if (mission.items.size() > first) {
      add_finish(config.text("finishAction"), mission.items[first], mission);
    }
  }
  if (config.text("takeOffRefPoint").empty()) return assume_home_under_first_point(mission);
  const std::vector<double> home = config.numbers("takeOffRefPoint", 2);  // Latitude first.
  mission.home = {home[0], home[1]};
}

}  // namespace pathfront
