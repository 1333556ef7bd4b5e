// Writes DJI's KMZ, with the elements that the WPML reference in DJI's Cloud API requires. The
// drone flies waylines.wpml, and DJI's software makes that anew from template.kml after an edit, so
// both hold the same route.

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/io/zip_archive.h"
#include "host/missions/formats.h"
#include "host/terrain/geoid.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

struct DjiModel {
  std::string_view name;
  int type = 0;
  int subtype = 0;
  int camera = 0;  ///< 0 where it is not built in.
};

constexpr auto kDjiModels = std::to_array<DjiModel>({
    {"m3e", 77, 0, 66},
    {"m3t", 77, 1, 67},
    {"m3m", 77, 2, 68},
    {"m30", 67, 0, 52},
    {"m30t", 67, 1, 53},
    {"m3d", 91, 0, 80},
    {"m3td", 91, 1, 81},
    {"m300", 60},
    {"m350", 89},
});

/// By its name, or by DJI's numbers, as in "68" or "99-1".
DjiModel dji_model_named(std::string_view name) {
  const auto* known = std::ranges::find(kDjiModels, lower_case(name), &DjiModel::name);
  if (known != kDjiModels.end()) return *known;
  const std::vector<double> numbers = parse_numbers(name, "-");
  const bool digits = name.find_first_not_of("0123456789-") == std::string_view::npos;
  if (digits && !name.starts_with('-') && !numbers.empty() && numbers.size() <= 2 &&
      std::ranges::max(numbers) <= 65535) {
    return {.type = static_cast<int>(numbers[0]),
            .subtype = numbers.size() > 1 ? static_cast<int>(numbers[1]) : 0};
  }
  std::string names;
  for (const DjiModel& model : kDjiModels) names += fmt::format("{}, ", model.name);
  throw InputError(
      fmt::format("the drone must be {}or DJI's numbers for another model, as in 99-1; got '{}'",
                  names, excerpt(name)));
}

/// An indented XML document. Its values are numbers and our own words, so none needs escaping.
class WpmlDocument {
 public:
  WpmlDocument() { open("Document"); }

  void open(std::string name) {
    line(fmt::format("<{}>", name));
    open_.push_back(std::move(name));
  }
  void close() {
    const std::string name = std::move(open_.back());
    open_.pop_back();
    line(fmt::format("</{}>", name));
  }
  template <class Value>
  void add(std::string_view name, const Value& value) {
    line(fmt::format("<wpml:{0}>{1}</wpml:{0}>", name, value));
  }
  void add_metres(std::string_view name, double metres) {
    add(name, fmt::format("{:.{}f}", metres, kMetreDecimals));
  }
  void add_point(LatLon place) {
    open("Point");
    line(fmt::format("<coordinates>{0:.{2}f},{1:.{2}f}</coordinates>", place.longitude,
                     place.latitude, kDegreeDecimals));
    close();
  }

  std::string finish() && {
    while (!open_.empty()) close();
    return text_ + "</kml>\n";
  }

 private:
  void line(const std::string& content) {
    text_ += std::string(2 * (open_.size() + 1), ' ') + content + '\n';
  }

  std::string text_ = R"(<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:wpml="http://www.dji.com/wpmz/1.0.2">
)";
  std::vector<std::string> open_;
};

class WpmlWriter {
 public:
  explicit WpmlWriter(const MissionFile& mission)
      : mission_(mission),
        points_(dji_waypoints(mission, "DJI")),
        model_(dji_model_named(mission.vehicle.drone.value_or(std::string(kUsualDrone)))),
        above_home_(points_.front().frame == AltitudeFrame::kHome) {}

  std::string waylines() const {
    WpmlDocument xml;
    add_config(xml, false);
    xml.open("Folder");
    xml.add("templateId", 0);
    xml.add("executeHeightMode", above_home_ ? "relativeToStartPoint" : "WGS84");
    xml.add("waylineId", 0);
    xml.add("autoFlightSpeed", speed_from(0));
    for (std::size_t i = 0; i < points_.size(); ++i) {
      open_placemark(xml, i);
      xml.add_metres("executeHeight", flown_height(points_[i]));
      close_placemark(xml, i);
    }
    return std::move(xml).finish();
  }

  std::string template_kml() const {
    WpmlDocument xml;
    xml.add("author", "pathfront");
    add_config(xml, true);
    xml.open("Folder");
    xml.add("templateType", "waypoint");
    xml.add("templateId", 0);
    xml.open("wpml:waylineCoordinateSysParam");
    xml.add("coordinateMode", "WGS84");
    xml.add("heightMode", above_home_ ? "relativeToStartPoint" : "EGM96");
    xml.close();
    xml.add("autoFlightSpeed", speed_from(0));
    xml.add_metres("globalHeight", points_.front().altitude);
    xml.add("gimbalPitchMode", "manual");
    add_heading(xml, "wpml:globalWaypointHeadingParam");
    xml.add("globalWaypointTurnMode", kStopAtPoint);
    xml.add("globalUseStraightLine", 1);
    for (std::size_t i = 0; i < points_.size(); ++i) {
      open_placemark(xml, i);
      xml.add_metres("ellipsoidHeight", flown_height(points_[i]));
      xml.add_metres("height", points_[i].altitude);
      for (const char* setting : {"Height", "Speed", "HeadingParam", "TurnParam"}) {
        xml.add(fmt::format("useGlobal{}", setting), 0);
      }
      close_placemark(xml, i);
    }
    return std::move(xml).finish();
  }

 private:
  using Action = MissionItem::Action;
  static constexpr const char* kStopAtPoint = "toPointAndStopWithDiscontinuityCurvature";

  /// What DJI flies is never above sea level: it is above the take-off or the ellipsoid.
  double flown_height(const MissionItem& point) const {
    return point.altitude + (above_home_ ? 0 : geoid_height(point.place.value_or(LatLon{})));
  }

  /// Of the leg that leaves a waypoint.
  double speed_from(std::size_t index) const {
    constexpr double kUsualSpeed = 10;
    const double stated = points_[std::min(index + 1, points_.size() - 1)].speed;
    const double speed = stated > 0 ? stated : mission_.speed > 0 ? mission_.speed : kUsualSpeed;
    if (speed <= kHighestDjiSpeed) return speed;
    throw InputError(fmt::format("the speed is {:g} m/s, but DJI's waylines allow only {:g} m/s",
                                 speed, kHighestDjiSpeed));
  }

  /// To which the drone climbs straight up, above the take-off.
  double first_climb() const {
    const MissionItem& first = mission_.items.front();
    const double zero =
        first.frame == AltitudeFrame::kHome ? 0 : mission_.home_altitude.value_or(first.altitude);
    return std::clamp(first.altitude - zero, 1.2, 1500.0);
  }

  /// Without a link the drone goes on along the checked route, and not straight home.
  void add_config(WpmlDocument& xml, bool is_template) const {
    constexpr double kUsualReturnHeight = 100;
    const Action last = mission_.items.back().action;
    xml.open("wpml:missionConfig");
    xml.add("flyToWaylineMode", "safely");
    xml.add("finishAction", last == Action::kLand     ? "autoLand"
                            : last == Action::kReturn ? "goHome"
                                                      : "noAction");
    xml.add("exitOnRCLost", "goContinue");
    xml.add("executeRCLostAction", "hover");
    xml.add_metres("takeOffSecurityHeight", first_climb());
    if (is_template && mission_.home && mission_.home_altitude) {
      const LatLon home = *mission_.home;
      xml.add("takeOffRefPoint", position_text(home.latitude, home.longitude,
                                               *mission_.home_altitude + geoid_height(home), ","));
    }
    xml.add("globalTransitionalSpeed", speed_from(0));
    xml.add("globalRTHHeight", mission_.vehicle.return_height.value_or(kUsualReturnHeight));
    xml.open("wpml:droneInfo");
    xml.add("droneEnumValue", model_.type);
    xml.add("droneSubEnumValue", model_.subtype);
    xml.close();
    if (model_.camera != 0) {
      xml.open("wpml:payloadInfo");
      xml.add("payloadEnumValue", model_.camera);
      xml.add("payloadPositionIndex", 0);
      xml.close();
    }
    xml.close();
  }

  static void add_heading(WpmlDocument& xml, const char* element) {
    xml.open(element);
    xml.add("waypointHeadingMode", "followWayline");
    xml.add("waypointHeadingPathMode", "followBadArc");  // The shorter way round.
    xml.close();
  }

  static void add_hover(WpmlDocument& xml, std::ptrdiff_t group, std::size_t index,
                        double seconds) {
    xml.open("wpml:actionGroup");
    xml.add("actionGroupId", group);
    xml.add("actionGroupStartIndex", index);
    xml.add("actionGroupEndIndex", index);
    xml.add("actionGroupMode", "sequence");
    xml.open("wpml:actionTrigger");
    xml.add("actionTriggerType", "reachPoint");
    xml.close();
    xml.open("wpml:action");
    xml.add("actionId", 0);
    xml.add("actionActuatorFunc", "hover");
    xml.open("wpml:actionActuatorFuncParam");
    xml.add("hoverTime", seconds);
    xml.close();
    xml.close();
    xml.close();
  }

  void open_placemark(WpmlDocument& xml, std::size_t index) const {
    xml.open("Placemark");
    xml.add_point(points_[index].place.value_or(LatLon{}));
    xml.add("index", index);
  }

  void close_placemark(WpmlDocument& xml, std::size_t index) const {
    const MissionItem& point = points_[index];
    const bool turns_early =
        point.acceptance_radius > 0 && point.hold <= 0 && index > 0 && index + 1 < points_.size();
    xml.add("waypointSpeed", speed_from(index));
    add_heading(xml, "wpml:waypointHeadingParam");
    xml.open("wpml:waypointTurnParam");
    xml.add("waypointTurnMode", turns_early ? "coordinateTurn" : kStopAtPoint);
    xml.add_metres("waypointTurnDampingDist", turns_early ? point.acceptance_radius : 0);
    xml.close();
    xml.add("useStraightLine", 1);
    if (point.hold > 0) {
      const auto earlier = std::span(points_).first(index);
      add_hover(xml, std::ranges::count_if(earlier, &MissionItem::hold), index, point.hold);
    }
    xml.close();
  }

  const MissionFile& mission_;
  std::vector<MissionItem> points_;
  DjiModel model_;
  bool above_home_;
};

}  // namespace

std::vector<MissionItem> dji_waypoints(const MissionFile& mission, std::string_view maker) {
  using Action = MissionItem::Action;
  std::span<const MissionItem> items = mission.items;
  if (!items.empty() && items.front().action == Action::kTakeOff) items = items.subspan(1);
  if (!items.empty() &&
      (items.back().action == Action::kLand || items.back().action == Action::kReturn)) {
    items = items.first(items.size() - 1);
  }
  if (items.size() < 2) throw InputError(fmt::format("{}'s format needs two waypoints", maker));
  for (const MissionItem& item : items) {
    if (item.action == Action::kWaypoint && item.place && !item.spline &&
        item.frame == items.front().frame && item.frame != AltitudeFrame::kTerrain) {
      continue;
    }
    throw InputError(
        fmt::format("item {} cannot be written in {}'s format, which takes straight legs between "
                    "waypoints, all above sea level or all above home",
                    item.number, maker));
  }
  return {items.begin(), items.end()};
}

std::string kmz_bytes(const MissionFile& mission) {
  const WpmlWriter writer(mission);
  return zip_bytes(
      {{"wpmz/template.kml", writer.template_kml()}, {"wpmz/waylines.wpml", writer.waylines()}});
}

}  // namespace pathfront
