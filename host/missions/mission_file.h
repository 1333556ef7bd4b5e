#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/terrain/georeference.h"

namespace pathfront {

enum class MissionFormat : std::uint8_t { kPlan, kWaypoints, kKml, kGeoJson, kCsv };

/// What an altitude of 0 means.
enum class AltitudeFrame : std::uint8_t { kSeaLevel, kHome, kTerrain };

struct MissionItem {
  enum class Action : std::uint8_t {
    kWaypoint,
    kTakeOff,
    kLand,
    kNewLine,  ///< No leg joins the items on either side.
    kUnknown,  ///< The vehicle moves in a way that the file does not spell out.
  };

  Action action = Action::kWaypoint;
  int number = 0;               ///< As a ground station shows it.
  std::optional<LatLon> place;  ///< Without one, wherever the vehicle is.
  double altitude = 0;
  AltitudeFrame frame = AltitudeFrame::kSeaLevel;
  /// Whether the leg to it keeps to a height above ground, and so is not straight.
  bool follows_ground = false;
  std::string what;  ///< For `kUnknown`, such as "a survey".
};

/// A mission in any of the formats, without the items that do not move the vehicle.
struct MissionFile {
  std::string name;  ///< The file's, if it was read; the title, if it is to be written.
  std::optional<LatLon> home;
  std::optional<double> home_altitude;  ///< Above sea level.
  bool fixed_wing = false;
  double speed = 0;  ///< Only written.
  std::vector<MissionItem> items;
  /// In place of items, waypoints in a scenario's coordinates. Only CSV can hold them.
  std::vector<Vec3> scenario_points;
  std::vector<std::string> notes;  ///< What had to be assumed in reading it.

  /// Every place that an item names, and then home.
  std::vector<LatLon> places() const;
};

inline constexpr int kDegreeDecimals = 9;  ///< 0.1 mm on the ground.
inline constexpr int kMetreDecimals = 4;

/// One that can be exported: "sea" or "home", in any letter case. Throws `InputError`.
AltitudeFrame altitude_frame_named(std::string_view name);
/// Such as "above sea level".
std::string_view meaning_of(AltitudeFrame frame);

/// By the extension, in any letter case. Throws `InputError`.
MissionFormat mission_format_of(const std::filesystem::path& file);

/// Reads a mission, whose format is told from its text. Throws `InputError`, naming the place.
MissionFile read_mission(const std::filesystem::path& file);
/// The same for text from `read_text`. Messages call it `name`.
MissionFile parse_mission(std::string_view text, std::string_view name);

/// The text of a mission of waypoints and take-offs, all with a place. The two autopilot formats
/// need a home; the others hold only waypoints, above sea level.
std::string mission_text(const MissionFile& mission, MissionFormat format);

}  // namespace pathfront
