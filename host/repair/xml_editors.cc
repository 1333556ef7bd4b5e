// Edits KML, and DJI's WPML, which extends it.

#include <cpl_conv.h>
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <memory>

#include "host/io/gdal_session.h"
#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/io/xml.h"
#include "host/repair/editors.h"
#include "host/terrain/geoid.h"

namespace pathfront {
namespace {

/// The elements of this name at any depth below a node, in the document's order.
std::vector<CPLXMLNode*> elements_in(CPLXMLNode& parent, std::string_view name) {
  std::vector<CPLXMLNode*> found;
  std::vector<CPLXMLNode*> open = {parent.psChild};
  while (!open.empty()) {
    CPLXMLNode* node = open.back();
    open.pop_back();
    if (node == nullptr) continue;
    if (element_name(*node) == name) found.push_back(node);
    open.insert(open.end(), {node->psNext, node->psChild});
  }
  return found;
}

std::string text_in(CPLXMLNode& parent, std::string_view name) {
  const std::vector<CPLXMLNode*> found = elements_in(parent, name);
  return found.empty() ? "" : content_of(*found.front());
}

void remove_child(CPLXMLNode& parent, CPLXMLNode* child) {
  if (CPLRemoveXMLChild(&parent, child) != 0) CPLDestroyXMLNode(child);
}

void set_content(CPLXMLNode& element, const std::string& text) {
  for (CPLXMLNode* child = element.psChild; child != nullptr;) {
    CPLXMLNode* piece = std::exchange(child, child->psNext);
    if (piece->eType == CXT_Text) remove_child(element, piece);
  }
  CPLCreateXMLNode(&element, CXT_Text, text.c_str());
}

/// Sets each element of this name that there is.
void set_in(CPLXMLNode& parent, std::string_view name, const std::string& text) {
  for (CPLXMLNode* element : elements_in(parent, name)) set_content(*element, text);
}

void add_to(CPLXMLNode& element, double amount) {
  if (const std::optional<double> value = parse_number(content_of(element))) {
    set_content(element, decimal_text(*value + amount));
  }
}

std::string edited_xml(std::string_view text, const std::function<void(CPLXMLNode&)>& edit) {
  std::string result;
  with_gdal([&] {
    const CPLXMLTreeCloser tree = parse_xml(trimmed(text), "the mission is not XML");
    if (CPLGetXMLNode(tree.get(), "=?xml.encoding") != nullptr) {
      CPLSetXMLValue(tree.get(), "#encoding", "UTF-8");
    }
    CPLXMLNode document{.eType = CXT_Element, .psChild = tree.get()};
    edit(document);
    const std::unique_ptr<char, decltype(&VSIFree)> written(CPLSerializeXMLTree(tree.get()),
                                                            VSIFree);
    if (!written) throw std::bad_alloc();
    result = written.get();
  });
  return result;
}

std::string kml_tuple(const MissionItem& waypoint) {
  return fmt::format("{},{},{}", decimal_text(waypoint.place->longitude),
                     decimal_text(waypoint.place->latitude), decimal_text(waypoint.altitude));
}

void edit_kml_lines(CPLXMLNode& document, const MissionFile& mission, const MissionEdit& edit) {
  if (!elements_in(document, "Track").empty()) {
    throw UneditableError("a track has a time for each position; save it as a LineString");
  }
  std::vector<CPLXMLNode*> geometries = elements_in(document, "LineString");
  if (geometries.empty() && !edit.waypoints.empty()) {
    throw UneditableError("separate points cannot take new waypoints; join them in a LineString");
  }
  if (geometries.empty()) geometries = elements_in(document, "Point");
  std::map<std::size_t, double> altitudes;
  for (const auto& [item, altitude] : edit.altitudes) {
    altitudes[points_before(mission, item)] = altitude;
  }
  const std::size_t gap = points_before(mission, edit.before);
  std::size_t point = 0;
  for (CPLXMLNode* geometry : geometries) {
    for (CPLXMLNode* coordinates : elements_in(*geometry, "coordinates")) {
      std::string tuples;
      for (std::string tuple : kml_tuples(*coordinates)) {
        if (point == gap) {
          for (const MissionItem& waypoint : edit.waypoints) tuples += kml_tuple(waypoint) + '\n';
        }
        if (const auto moved = altitudes.find(point++); moved != altitudes.end()) {
          tuple.replace(tuple.rfind(',') + 1, std::string::npos, decimal_text(moved->second));
        }
        tuples += tuple + '\n';
      }
      set_content(*coordinates, std::string(trimmed(tuples)));
    }
  }
}

class WpmlEditor {
 public:
  WpmlEditor(CPLXMLNode& document, const MissionFile& mission)
      : document_(document), mission_(mission), points_(mission.items.size()) {
    const bool goes_back = text_in(document, "finishAction") == "gotoFirstWaypoint";
    for (CPLXMLNode* route : elements_in(document, "Folder")) {
      const std::string type = text_in(*route, "templateType");
      if (!type.empty() && type != "waypoint") {
        throw UneditableError(fmt::format(
            "DJI makes the route again from its template ({}), which would undo a repair",
            excerpt(type)));
      }
      if (match_points(*route) && goes_back) ++next_item_;
    }
    if (next_item_ > 0 && next_waypoint() < points_.size()) fail_to_match();
  }

  void set_altitude(std::size_t item, double altitude) {
    if (mission_.items[item].action == MissionItem::Action::kTakeOff) {
      return set_in(document_, "takeOffSecurityHeight", decimal_text(altitude));
    }
    if (points_[item].placemark == nullptr) return;
    raise(points_[item], altitude - mission_.items[item].altitude, 0);
  }

  void insert(std::size_t before, std::span<const MissionItem> waypoints) {
    if (next_item_ == 0) return;  // A template without waypoints.
    const bool first = points_[before - 1].placemark == nullptr;
    const std::size_t model = first ? before : before - 1;
    const Point& neighbour = points_.at(model);
    int index = index_of(*neighbour.placemark).value_or(0) + (first ? 0 : 1);
    make_room(*neighbour.route, index, static_cast<int>(waypoints.size()));
    CPLXMLNode** link = &neighbour.route->psChild;
    while (*link != neighbour.placemark) link = &(*link)->psNext;
    if (!first) link = &(*link)->psNext;
    for (const MissionItem& waypoint : waypoints) {
      CPLXMLNode* placemark = new_placemark(model, waypoint, index++);
      placemark->psNext = std::exchange(*link, placemark);
      link = &placemark->psNext;
    }
  }

 private:
  struct Point {
    CPLXMLNode* route = nullptr;
    CPLXMLNode* placemark = nullptr;
  };

  static std::optional<int> index_of(CPLXMLNode& placemark) {
    const std::optional<double> index = parse_number(text_in(placemark, "index"));
    return index ? std::optional(static_cast<int>(std::clamp(*index, 0.0, 1e6))) : std::nullopt;
  }

  [[noreturn]] static void fail_to_match() {
    throw UneditableError(
        "the template holds other waypoints than the route, and DJI would make that again from it");
  }

  std::size_t next_waypoint() {
    while (next_item_ < points_.size() &&
           mission_.items[next_item_].action != MissionItem::Action::kWaypoint) {
      ++next_item_;
    }
    return next_item_;
  }

  /// Pairs a route's waypoints with the mission's next items. False if it has none.
  bool match_points(CPLXMLNode& route) {
    std::vector<CPLXMLNode*> placemarks = elements_in(route, "Placemark");
    std::ranges::stable_sort(placemarks, {}, [](CPLXMLNode* one) { return index_of(*one); });
    for (CPLXMLNode* placemark : placemarks) {
      const std::vector<double> at = parse_numbers(text_in(*placemark, "coordinates"), ", \t\n");
      if (next_waypoint() >= points_.size() || at.size() < 2 ||
          !(distance_between({at[1], at[0]}, *mission_.items[next_item_].place) < 1)) {
        fail_to_match();
      }
      points_[next_item_++] = {&route, placemark};
    }
    return !placemarks.empty();
  }

  /// `geoid` is how much higher than before sea level is above the ellipsoid.
  static void raise(const Point& point, double metres, double geoid) {
    CPLXMLNode& placemark = *point.placemark;
    if (text_in(placemark, "useGlobalHeight") == "1") {
      set_in(placemark, "useGlobalHeight", "0");
      for (const char* name : {"height", "ellipsoidHeight"}) {
        if (!text_in(placemark, name).empty()) continue;
        CPLSetXMLValue(&placemark, fmt::format("wpml:{}", name).c_str(),
                       text_in(*point.route, "globalHeight").c_str());
      }
      set_in(placemark, "height", text_in(*point.route, "globalHeight"));
    }
    const bool flown_above_ellipsoid = text_in(*point.route, "executeHeightMode") == "WGS84";
    const bool drawn_above_sea = text_in(*point.route, "heightMode") == "EGM96";
    for (const auto& [name, converted] : {std::pair{"executeHeight", flown_above_ellipsoid},
                                          {"ellipsoidHeight", drawn_above_sea},
                                          {"height", false}}) {
      for (CPLXMLNode* height : elements_in(placemark, name)) {
        add_to(*height, metres + (converted ? geoid : 0));
      }
    }
  }

  /// Renumbers the waypoints from `index` on, and the actions that name them.
  static void make_room(CPLXMLNode& route, int index, int count) {
    for (CPLXMLNode* group : elements_in(route, "actionGroup")) {
      if (text_in(*group, "actionTriggerType") == "reachPoint" &&
          parse_number(text_in(*group, "actionGroupStartIndex")).value_or(index) < index &&
          parse_number(text_in(*group, "actionGroupEndIndex")) >= index) {
        throw UneditableError(
            "an action for each waypoint here would be carried out at new ones too");
      }
    }
    for (const char* name : {"index", "actionGroupStartIndex", "actionGroupEndIndex"}) {
      for (CPLXMLNode* element : elements_in(route, name)) {
        const double value = parse_number(content_of(*element)).value_or(-1);
        if (value >= index) set_content(*element, fmt::format("{:.0f}", value + count));
      }
    }
  }

  /// A copy of a neighbour, for its speed and heading. It has no actions, and its legs are
  /// straight.
  CPLXMLNode* new_placemark(std::size_t model, const MissionItem& waypoint, int index) const {
    const MissionItem& old = mission_.items[model];
    CPLXMLNode& route = *points_[model].route;
    if (text_in(route, "heightMode") == "aboveGroundLevel" &&
        old.frame != AltitudeFrame::kTerrain) {
      throw UneditableError(
          "the template's heights are above DJI's own terrain, so new ones cannot be worked out");
    }
    CPLXMLNode alone = *points_[model].placemark;
    alone.psNext = nullptr;
    CPLXMLTreeCloser copy(CPLCloneXMLTree(&alone));
    for (CPLXMLNode* group : elements_in(*copy, "actionGroup")) remove_child(*copy, group);
    set_in(*copy, "coordinates",
           decimal_text(waypoint.place->longitude) + ',' + decimal_text(waypoint.place->latitude));
    set_in(*copy, "index", std::to_string(index));
    const bool above_sea = old.frame == AltitudeFrame::kSeaLevel;
    raise({&route, copy.get()}, waypoint.altitude - old.altitude,
          above_sea ? geoid_height(*waypoint.place) - geoid_height(*old.place) : 0);
    for (CPLXMLNode* turn : elements_in(*copy, "waypointTurnParam")) remove_child(*copy, turn);
    CPLSetXMLValue(copy.get(), "wpml:waypointTurnParam.wpml:waypointTurnMode",
                   "toPointAndStopWithDiscontinuityCurvature");
    CPLSetXMLValue(copy.get(), "wpml:waypointTurnParam.wpml:waypointTurnDampingDist", "0");
    set_in(*copy, "useGlobalTurnParam", "0");
    set_in(*copy, "useStraightLine", "1");
    return copy.release();
  }

  CPLXMLNode& document_;
  const MissionFile& mission_;
  std::vector<Point> points_;  ///< For each item; null for one that is no placemark.
  std::size_t next_item_ = 0;
};

}  // namespace

std::string edit_kml(std::string_view text, const MissionFile& mission, const MissionEdit& edit) {
  return edited_xml(text, [&](CPLXMLNode& document) { edit_kml_lines(document, mission, edit); });
}

std::string edit_wpml(std::string_view text, const MissionFile& mission, const MissionEdit& edit) {
  return edited_xml(text, [&](CPLXMLNode& document) {
    WpmlEditor editor(document, mission);
    for (const auto& [item, altitude] : edit.altitudes) editor.set_altitude(item, altitude);
    if (!edit.waypoints.empty()) editor.insert(edit.before, edit.waypoints);
  });
}

}  // namespace pathfront
