#include "host/missions/mission_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "host/io/gdal_session.h"
#include "host/io/json_field.h"
#include "host/io/size_limits.h"
#include "host/io/text_file.h"
#include "host/io/zip_archive.h"
#include "host/missions/formats.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

constexpr std::string_view kAssumedHome =
    "Home is taken to be on the ground under the first point.";

struct FormatEntry {
  std::string_view name;
  std::string_view extension;
  MissionFormat format;
};

/// The first entry with an extension is the one that it stands for.
constexpr auto kMissionFormats = std::to_array<FormatEntry>({
    {"plan", ".plan", MissionFormat::kPlan},
    {"waypoints", ".waypoints", MissionFormat::kWaypoints},
    {"txt", ".txt", MissionFormat::kWaypoints},
    {"kml", ".kml", MissionFormat::kKml},
    {"geojson", ".geojson", MissionFormat::kGeoJson},
    {"csv", ".csv", MissionFormat::kCsv},
    {"dji", ".kmz", MissionFormat::kDji},
    {"kmz", ".kmz", MissionFormat::kDji},
    {"litchi", ".csv", MissionFormat::kLitchi},
});

/// The line that tells the format. Blank lines, comments and a Markdown fence are skipped.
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
  if (document.has("fileType") || document.has("mission")) {
    mission.fence = plan_fence(text, mission.name);
    return read_plan(document, mission);
  }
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
    for (const double radius : {item.acceptance_radius, item.pass_radius, item.loiter_radius}) {
      if (radius <= size_limits::kCircleRadius) continue;
      throw InputError(fmt::format("{}: {} has a radius of {:g} m; the limit is {:g} m",
                                   mission.name, what, radius, size_limits::kCircleRadius));
    }
  }
  for (const RallyPoint& point : mission.rally_points) {
    require_on_earth(mission, "a rally point", point.place);
    require_modest(mission, "the altitude of a rally point", point.altitude);
  }
  require_modest(mission, "the return height", mission.vehicle.return_height.value_or(0));
  for (const Vec3& point : mission.scenario_points) require_modest(mission, "a point", norm(point));
}

MissionFile parse_mission_text(std::string_view text, std::string_view name) {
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
  if (!mission.home && !mission.items.empty() && mission.items[0].place &&
      mission.items[0].action == MissionItem::Action::kTakeOff) {
    assume_home_under_first_point(mission);
  }
  require_sound(mission);
  return mission;
}

/// Reads the one route in a KMZ. In DJI's, that is the .wpml file, and the .kml is its template.
MissionFile read_kmz(const std::filesystem::path& file, std::string_view kmz_name) {
  std::map<std::string, std::string> parts;
  try {
    with_gdal([&] {
      ZipArchive archive(file, size_limits::kMissionBytes);
      for (const std::string& name : archive.names()) {
        const std::string extension = lower_case(std::filesystem::path(name).extension().string());
        if (extension == ".kml" || extension == ".wpml") parts[name] = archive.read_text(name);
      }
    });
    if (parts.empty()) throw InputError("a zip archive without a KML or WPML file");
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", kmz_name, error.what()));
  }
  const auto is_flown = [](const auto& part) { return lower_case(part.first).ends_with(".wpml"); };
  const auto flown = std::ranges::count_if(parts, is_flown);
  if ((flown > 0 ? flown : std::ssize(parts)) > 1) {
    throw InputError(fmt::format("{} holds several routes; unpack it and give one", kmz_name));
  }
  const auto route = flown > 0 ? std::ranges::find_if(parts, is_flown) : parts.begin();
  const auto name_of_part = [kmz_name](const auto& part) {
    return fmt::format("{}/{}", kmz_name, excerpt(part.first));
  };
  MissionFile mission = parse_mission_text(route->second, name_of_part(*route));
  for (const auto& part : parts) {  // Only the template knows where the take-off is meant to be.
    if (is_flown(part) || flown == 0 || part.second.find("takeOffRefPoint") == std::string::npos)
      continue;
    MissionFile planned{.name = name_of_part(part)};
    read_kml_route(trimmed(part.second), planned);
    if (!planned.home) continue;
    require_on_earth(planned, "home", *planned.home);
    mission.home = planned.home;
    std::erase(mission.notes, kAssumedHome);
  }
  return mission;
}

}  // namespace

std::vector<LatLon> MissionFile::places() const {
  std::vector<LatLon> all;
  for (const MissionItem& item : items) {
    if (item.place) all.push_back(*item.place);
  }
  if (home) all.push_back(*home);
  for (const RallyPoint& point : rally_points) all.push_back(point.place);
  return all;
}

AltitudeFrame altitude_frame_named(std::string_view name) {
  if (lower_case(name) == "sea") return AltitudeFrame::kSeaLevel;
  if (lower_case(name) == "home") return AltitudeFrame::kHome;
  if (lower_case(name) == "terrain") return AltitudeFrame::kTerrain;
  throw InputError(
      fmt::format("the altitude frame must be sea, home or terrain; got '{}'", excerpt(name)));
}

std::string_view meaning_of(AltitudeFrame frame) {
  constexpr std::array kMeanings = {"above sea level", "above home", "above the terrain"};
  return kMeanings.at(static_cast<std::size_t>(frame));
}

MissionFormat mission_format_of(const std::filesystem::path& file) {
  const std::string name = lower_case(file.filename().string());
  for (const FormatEntry& entry : kMissionFormats) {
    if (name.ends_with(entry.extension)) return entry.format;
  }
  throw InputError(
      fmt::format("cannot tell a format from the name '{}'; end it in .plan, .waypoints, .kmz, "
                  ".kml, .geojson or .csv",
                  excerpt(file.filename().string())));
}

std::string_view extension_of(MissionFormat format) {
  return std::ranges::find(kMissionFormats, format, &FormatEntry::format)->extension;
}

MissionFormat mission_format_named(std::string_view name) {
  const auto* entry = std::ranges::find(kMissionFormats, lower_case(name), &FormatEntry::name);
  if (entry != kMissionFormats.end()) return entry->format;
  throw InputError(
      fmt::format("the format must be plan, waypoints, dji, litchi, kml, geojson or csv; got '{}'",
                  excerpt(name)));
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

void assume_home_under_first_point(MissionFile& mission) {
  if (mission.places().empty()) return;
  mission.home = mission.places().front();
  mission.notes.emplace_back(kAssumedHome);
}

MissionFile parse_mission(std::string_view text, std::string_view name) {
  if (!text.starts_with(kZipSignature)) return parse_mission_text(text, name);
  const MemoryFile archive(".kmz", text);
  return read_kmz(archive.path(), name);
}

MissionFile read_mission(const std::filesystem::path& file) {
  std::error_code ignored;
  const bool is_folder = std::filesystem::is_directory(file, ignored);
  if (is_folder || lower_case(file.filename().string()) == "template.kml") {
    // An unpacked KMZ of DJI's, or the part of it that is not flown.
    for (const char* name : {"waylines.wpml", "wpmz/waylines.wpml"}) {
      const std::filesystem::path flown = (is_folder ? file : file.parent_path()) / name;
      if (!std::filesystem::is_regular_file(flown, ignored)) continue;
      MissionFile mission = read_mission(flown);
      mission.notes.push_back(fmt::format("DJI flies {}, so that is checked.", flown.string()));
      return mission;
    }
  }
  if (is_zip_archive(file)) return read_kmz(file, file.string());
  return parse_mission_text(read_text(file, size_limits::kMissionBytes), file.string());
}

std::string mission_text(const MissionFile& mission, MissionFormat format) {
  constexpr std::array kWriters = {plan_text,      waypoints_text, kml_text,   geojson_text,
                                   csv_route_text, kmz_bytes,      litchi_text};
  return kWriters.at(static_cast<std::size_t>(format))(mission);
}

}  // namespace pathfront
