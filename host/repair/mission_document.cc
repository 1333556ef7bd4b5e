#include "host/repair/mission_document.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/io/gdal_session.h"
#include "host/io/text_file.h"
#include "host/io/zip_archive.h"
#include "host/missions/formats.h"
#include "host/repair/editors.h"
#include "host/repair/mission_legs.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

MissionFile mission_in(std::string_view bytes, std::string_view name) {
  return bytes.starts_with(kZipSignature) ? parse_mission(bytes, name)
                                          : parse_mission(decode_text(bytes, name), name);
}

std::map<std::string, std::string> files_in_archive(std::string_view bytes, std::string_view name) {
  constexpr std::size_t kMostBytes = 16 * size_limits::kMissionBytes;  // It may hold photos.
  std::map<std::string, std::string> files;
  const MemoryFile file(".kmz", bytes);
  try {
    with_gdal([&] {
      ZipArchive archive(file.path(), kMostBytes);
      for (const std::string& part : archive.names()) files[part] = archive.read_bytes(part);
    });
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
  return files;
}

MissionFormat format_read_from(std::string_view bytes, const MissionFile& mission) {
  const bool dji = mission.vehicle.autopilot == Autopilot::kDji;
  const std::string text =
      bytes.starts_with(kZipSignature) ? "<" : decode_text(bytes, mission.name);
  const bool json = trimmed(text).starts_with('{');
  if (!mission.mavlink_items.empty())
    return json ? MissionFormat::kPlan : MissionFormat::kWaypoints;
  if (json) return MissionFormat::kGeoJson;
  if (trimmed(text).starts_with('<')) return dji ? MissionFormat::kDji : MissionFormat::kKml;
  return dji ? MissionFormat::kLitchi : MissionFormat::kCsv;
}

std::string with_line_ends_of(std::string_view bytes, std::string text) {
  if (bytes.find("\r\n") == std::string_view::npos) return text;
  std::string changed;
  for (const char letter : text) changed += letter == '\n' ? "\r\n" : std::string(1, letter);
  return changed;
}

bool is_same_place(const std::optional<LatLon>& a, const std::optional<LatLon>& b) {
  return a && b ? distance_between(*a, *b) < 0.01 : !a && !b;
}

/// An editor that misjudged a file must not pass unnoticed.
void require_as_intended(MissionFile intended, const MissionEdit& edit, const MissionFile& read) {
  for (const auto& [item, altitude] : edit.altitudes) intended.items[item].altitude = altitude;
  insert_items(intended, edit.before, edit.waypoints);
  if (!is_same_place(intended.home, read.home) || intended.home_altitude != read.home_altitude) {
    throw UneditableError("a new first waypoint would move home, which the file does not state");
  }
  if (!has_same_route(intended, read)) {
    throw UneditableError("the file cannot be changed there without changing something else");
  }
}

}  // namespace

bool has_same_route(const MissionFile& a, const MissionFile& b) {
  return std::ranges::equal(a.items, b.items, [](const MissionItem& one, const MissionItem& other) {
    return one.action == other.action && one.frame == other.frame &&
           is_same_place(one.place, other.place) && std::abs(one.altitude - other.altitude) < 0.01;
  });
}

MissionDocument::MissionDocument(std::string bytes, std::string name)
    : name_(std::move(name)), bytes_(std::move(bytes)), mission_(mission_in(bytes_, name_)) {
  format_ = format_read_from(bytes_, mission_);
  if (bytes_.starts_with(kZipSignature)) archive_ = files_in_archive(bytes_, name_);
}

void MissionDocument::apply(const MissionEdit& edit) {
  std::vector<std::string> warnings = warnings_;
  std::map<std::string, std::string> archive = archive_;
  for (auto& [part, content] : archive) {
    const std::string name = lower_case(part);
    if (name.ends_with(".kml") || name.ends_with(".wpml")) {
      content = edited_text(content, edit, warnings);
    }
  }
  std::string bytes = is_archive() ? zip_bytes(archive) : edited_text(bytes_, edit, warnings);
  MissionFile read;
  try {
    read = mission_in(bytes, name_);
  } catch (const InputError& error) {
    throw UneditableError(fmt::format("the changed file could not be read: {}", error.what()));
  }
  require_as_intended(mission_, edit, read);
  if (format_ == MissionFormat::kLitchi && std::ssize(mission_.items) <= kMostLitchiWaypoints &&
      std::ssize(read.items) > kMostLitchiWaypoints) {
    throw UneditableError(fmt::format("Litchi holds only {} waypoints", kMostLitchiWaypoints));
  }
  bytes_ = std::move(bytes);
  archive_ = std::move(archive);
  mission_ = std::move(read);
  warnings_ = std::move(warnings);
}

std::string MissionDocument::edited_text(std::string_view bytes, const MissionEdit& edit,
                                         std::vector<std::string>& warnings) const {
  const std::string text = decode_text(bytes, name_);
  const auto edited = [&] {
    if (format_ == MissionFormat::kPlan) return edit_plan(text, mission_, edit, warnings);
    if (format_ == MissionFormat::kWaypoints) return edit_waypoints(text, mission_, edit);
    if (format_ == MissionFormat::kGeoJson) return edit_geojson(text, mission_, edit);
    if (format_ == MissionFormat::kKml) return edit_kml(text, mission_, edit);
    if (format_ == MissionFormat::kDji) return edit_wpml(text, mission_, edit);
    return edit_csv(text, mission_, edit);
  };
  return with_line_ends_of(bytes, edited());
}

}  // namespace pathfront
