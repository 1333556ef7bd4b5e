#include "host/missions/mission_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/missions/formats.h"
#include "host/size_limits.h"
#include "host/text/json_field.h"
#include "host/text/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

struct FormatEntry {
  std::string_view extension;
  MissionFormat format;
};

constexpr auto kMissionExtensions = std::to_array<FormatEntry>({
    {".plan", MissionFormat::kPlan},
    {".waypoints", MissionFormat::kWaypoints},
    {".txt", MissionFormat::kWaypoints},
    {".kml", MissionFormat::kKml},
    {".geojson", MissionFormat::kGeoJson},
    {".csv", MissionFormat::kCsv},
});

/// Past blank lines, comments and a Markdown fence, which must not hide the format.
std::string_view first_line_of_content(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = trimmed(take_line(text));
    if (!line.empty() && line.find_first_of("#/*`") != 0) return line;
  }
  return {};
}

void read_json_mission(std::string_view text, MissionFile& mission) {
  const nlohmann::json json = parse_json(text, mission.name);
  const JsonField document(json, mission.name + ":");
  if (document.has("fileType") || document.has("mission")) return read_plan(document, mission);
  if (document.has("type")) return read_geojson_route(document, mission);
  throw InputError(fmt::format("{} is neither a .plan nor GeoJSON", mission.name));
}

void require_on_earth(const MissionFile& mission, std::string_view what, LatLon place) {
  if (std::abs(place.latitude) <= 90 && std::abs(place.longitude) <= 360) return;
  throw InputError(fmt::format("{}: {} has latitude {} and longitude {}; {}", mission.name, what,
                               place.latitude, place.longitude,
                               std::abs(place.longitude) <= 90 && std::abs(place.latitude) <= 180
                                   ? "they look swapped"
                                   : "positions must be WGS 84 degrees"));
}

void require_modest(const MissionFile& mission, std::string_view what, double metres) {
  if (std::abs(metres) <= size_limits::kMagnitude) return;
  throw InputError(fmt::format("{}: {} must be within {:g} m of 0; got {}", mission.name, what,
                               size_limits::kMagnitude, metres));
}

void require_sound(const MissionFile& mission) {
  const auto counts = [](const MissionItem& item) {
    return item.action != MissionItem::Action::kNewLine;
  };
  if (mission.scenario_points.empty() && std::ranges::none_of(mission.items, counts)) {
    throw InputError(fmt::format("{} holds no route: it has no waypoints or lines", mission.name));
  }
  if (mission.home) require_on_earth(mission, "home", *mission.home);
  require_modest(mission, "the altitude of home", mission.home_altitude.value_or(0));
  for (const MissionItem& item : mission.items) {
    const std::string what = fmt::format("item {}", item.number);
    if (item.place) require_on_earth(mission, what, *item.place);
    require_modest(mission, "the altitude of " + what, item.altitude);
  }
  for (const Vec3& point : mission.scenario_points) require_modest(mission, "a point", norm(point));
}

}  // namespace

std::vector<LatLon> MissionFile::places() const {
  std::vector<LatLon> all;
  for (const MissionItem& item : items) {
    if (item.place) all.push_back(*item.place);
  }
  if (home) all.push_back(*home);
  return all;
}

AltitudeFrame altitude_frame_named(std::string_view name) {
  if (lower_case(name) == "sea") return AltitudeFrame::kSeaLevel;
  if (lower_case(name) == "home") return AltitudeFrame::kHome;
  throw InputError(fmt::format("the altitude frame must be sea or home; got '{}'", excerpt(name)));
}

std::string_view meaning_of(AltitudeFrame frame) {
  constexpr std::array kMeanings = {"above sea level", "above home", "above the terrain"};
  return kMeanings.at(static_cast<std::size_t>(frame));
}

MissionFormat mission_format_of(const std::filesystem::path& file) {
  const std::string name = lower_case(file.filename().string());
  for (const auto& [extension, format] : kMissionExtensions) {
    if (name.ends_with(extension)) return format;
  }
  throw InputError(
      fmt::format("cannot tell a format from the name '{}'; end it in .plan, .waypoints, .kml, "
                  ".geojson or .csv",
                  excerpt(file.filename().string())));
}

std::string position_text(double first, double second, double altitude, std::string_view between) {
  return fmt::format("{:.{}f}{}{:.{}f}{}{:.{}f}", first, kDegreeDecimals, between, second,
                     kDegreeDecimals, between, altitude, kMetreDecimals);
}

void add_route_point(MissionFile& mission, LatLon place, std::optional<double> altitude,
                     AltitudeFrame frame) {
  mission.items.push_back(
      {.action = altitude ? MissionItem::Action::kWaypoint : MissionItem::Action::kUnknown,
       .number = mission.items.empty() ? 1 : mission.items.back().number + 1,
       .place = place,
       .altitude = altitude.value_or(0),
       .frame = frame,
       .what = altitude ? "" : "drawn on the ground, without an altitude"});
}

void start_new_line(MissionFile& mission) {
  if (mission.items.empty()) return;
  mission.items.push_back({MissionItem::Action::kNewLine, mission.items.back().number});
}

MissionFile parse_mission(std::string_view text, std::string_view name) {
  MissionFile mission{.name = std::string(name)};
  const std::string_view line = first_line_of_content(text);
  if (line.starts_with('{')) {
    read_json_mission(text, mission);
  } else if (line.starts_with('<')) {
    read_kml_route(trimmed(text), mission);
  } else if (lower_case(text).find("qgc wpl") != std::string::npos) {
    read_waypoints(text, mission);
  } else {
    read_csv_route(text, mission);
  }
  require_sound(mission);
  return mission;
}

MissionFile read_mission(const std::filesystem::path& file) {
  if (lower_case(file.extension().string()) == ".kmz") {
    throw InputError(fmt::format("{} is a zip archive; give the KML file in it", file.string()));
  }
  return parse_mission(read_text(file, size_limits::kMissionBytes), file.string());
}

std::string mission_text(const MissionFile& mission, MissionFormat format) {
  constexpr std::array kWriters = {plan_text, waypoints_text, kml_text, geojson_text,
                                   csv_route_text};
  return kWriters.at(static_cast<std::size_t>(format))(mission);
}

}  // namespace pathfront
