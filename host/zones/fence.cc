#include <fmt/core.h>

#include <cmath>
#include <span>

#include "host/io/json_field.h"
#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/io/wpl_row.h"
#include "host/zones/formats.h"
#include "host/zones/outline.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

using FenceJson = nlohmann::json;

LatLon fence_place(const FenceJson& pair) {
  return {pair.at(0).get<double>(), pair.at(1).get<double>()};
}

Outline fence_polygon(const FenceJson& corners) {
  Outline outline;
  for (const FenceJson& corner : corners) outline.push_back(fence_place(corner));
  return outline;
}

GroundCircle fence_circle(const FenceJson& circle, const FenceJson& plan, bool at_home) {
  const double radius = circle.at("radius").get<double>();
  const FenceJson& centre =
      at_home ? plan.at("mission").at("plannedHomePosition") : circle.at("center");
  return {fence_place(centre), radius};
}

std::string fence_name(std::string_view kind, int number, bool keep_in) {
  return fmt::format("{}fence {} {}", keep_in ? "the area outside " : "", kind, number);
}

void read_fence_shapes(const FenceJson& plan, const AreaSink& sink) {
  const FenceJson& fence = plan.at("geoFence");
  JsonField(fence, "geoFence").require(fence.is_object(), "an object");
  // The first version had one polygon, to stay within.
  if (fence.contains("polygon") && !fence.at("polygon").empty()) {
    sink({.name = "the area outside the fence",
          .rings = {fence_polygon(fence.at("polygon"))},
          .keep_in = true});
  }
  for (const std::string kind : {"polygon", "circle"}) {
    if (!fence.contains(kind + "s")) continue;
    int number = 0;
    for (const FenceJson& shape : fence.at(kind + "s")) {
      const bool keep_in = shape.at("inclusion").get<bool>();
      const FenceJson& body = shape.at(kind);
      const bool at_home = shape.value("homeCentered", false) ||
                           (body.is_object() && body.value("homeCentered", false));
      Area area{.name = fence_name(kind, ++number, keep_in), .keep_in = keep_in};
      if (kind == "circle") area.circle = fence_circle(body, plan, at_home);
      area.rings = {area.circle ? circle_outline(area.circle->centre, area.circle->radius, keep_in,
                                                 "a circle of its fence")
                                : fence_polygon(body)};
      sink(area);
    }
  }
}

/// Calls `visit(line, place)` for each line of a fence file but the header, comments and blanks.
template <class Visit>
void for_each_fence_line(std::string_view text, const Visit& visit) {
  for (int number = 1; !text.empty(); ++number) {
    const std::string_view line = trimmed(take_line(text));
    if (line.starts_with('#') || line.starts_with("QGC WPL")) continue;
    if (!words_of(line, " \t,;").empty()) visit(line, fmt::format("line {}", number));
  }
}

/// MAVLink's commands for fences and rally points.
constexpr int kFenceReturnPoint = 5000;
constexpr int kInclusionVertex = 5001;
constexpr int kExclusionVertex = 5002;
constexpr int kInclusionCircle = 5003;
constexpr int kExclusionCircle = 5004;
constexpr int kRallyPoint = 5100;

/// The number of a polygon's corners, or a circle's radius.
double size_of(const WplRow& row) { return row.parameters[0]; }

LatLon place_of(const WplRow& row) {
  if (std::isnan(row.latitude + row.longitude + size_of(row))) {
    throw InputError(fmt::format("{} has NaN for a position or a size", row.place));
  }
  return {row.latitude, row.longitude};
}

/// The polygon at the front of `rows`. Each of its rows states how many there are.
Outline leading_polygon(std::span<const WplRow> rows) {
  const WplRow& first = rows.front();
  Outline outline;
  for (const WplRow& row : rows) {
    if (row.command != first.command || size_of(row) != size_of(first)) break;
    outline.push_back(place_of(row));
    if (outline.size() >= 3 && static_cast<double>(outline.size()) == size_of(first))
      return outline;
  }
  throw InputError(fmt::format("{} starts a polygon of {:g} corners, but it has {}; the least is 3",
                               first.place, size_of(first), outline.size()));
}

}  // namespace

void read_waypoint_fence(std::string_view text, const AreaSink& sink, Remarks& remarks) {
  std::vector<WplRow> rows;
  for_each_fence_line(text, [&](std::string_view line, const std::string& place) {
    rows.push_back(parse_wpl_row(line, place));
  });
  int polygons = 0;
  int circles = 0;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const WplRow& row = rows[i];
    const int command = row.command;
    Area area{.keep_in = command == kInclusionVertex || command == kInclusionCircle};
    if (command == kInclusionVertex || command == kExclusionVertex) {
      area.name = fence_name("polygon", ++polygons, area.keep_in);
      area.rings = {leading_polygon(std::span(rows).subspan(i))};
      i += area.rings.front().size() - 1;
      sink(area);
    } else if (command == kInclusionCircle || command == kExclusionCircle) {
      area.name = fence_name("circle", ++circles, area.keep_in);
      area.rings = {circle_outline(place_of(row), size_of(row), area.keep_in, row.place)};
      sink(area);
    } else if (command > kFenceReturnPoint && command < kRallyPoint) {
      throw InputError(fmt::format("{} has the unknown fence command {}", row.place, command));
    } else if (i > 0 && command != kFenceReturnPoint) {  // The first row is home.
      remarks["IGNORED as no part of a fence"].push_back(row.place);
    }
  }
}

void read_legacy_fence(std::string_view text, const AreaSink& sink) {
  Outline outline;
  for_each_fence_line(text, [&](std::string_view line, const std::string& place) {
    const std::vector<double> numbers = parse_numbers(line, " \t,;");
    if (numbers.size() != 2) {
      throw InputError(fmt::format("{} must have 2 numbers; got '{}'", place, excerpt(line)));
    }
    outline.push_back({numbers[0], numbers[1]});
  });
  if (outline.size() < 2 || outline[1].latitude != outline.back().latitude ||
      outline[1].longitude != outline.back().longitude) {
    throw InputError("a .fen file must hold a return point, then a polygon that ends as it began");
  }
  outline.erase(outline.begin());  // The point to return to.
  sink({.name = "the area outside the fence", .rings = {outline}, .keep_in = true});
}

std::vector<Area> plan_fence(std::string_view text, std::string_view name) {
  std::vector<Area> areas;
  try {
    const FenceJson plan = parse_json(text, std::string(name));
    if (plan.contains("geoFence") && !plan.at("geoFence").is_null()) {
      read_fence_shapes(plan, [&](const Area& area) { areas.push_back(area); });
    }
  } catch (const InputError& error) {
    if (std::string_view(error.what()).starts_with(name)) throw;
    throw InputError(fmt::format("{}: {}", name, error.what()));
  } catch (const FenceJson::exception& error) {
    const std::string_view message = error.what();  // After "[json.exception.kind.id]".
    throw InputError(fmt::format("{}: not a plan with a fence: {}", name,
                                 excerpt(trimmed(message.substr(message.find(']') + 1)))));
  }
  return areas;
}

}  // namespace pathfront
