#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/scenario/vehicle.h"
#include "host/terrain/georeference.h"
#include "host/zones/area.h"

namespace pathfront {

enum class MissionFormat : std::uint8_t {
  kPlan,
  kWaypoints,
  kKml,
  kGeoJson,
  kCsv,
  kDji,  ///< WPML in a KMZ.
  kLitchi,
};

/// What an altitude of 0 means.
enum class AltitudeFrame : std::uint8_t { kSeaLevel, kHome, kTerrain };

struct MissionItem {
  enum class Action : std::uint8_t {
    kWaypoint,
    kTakeOff,
    kLand,
    kNewLine,  ///< No leg joins the items on either side.
    kUnknown,  ///< The vehicle moves in a way that the file does not spell out.
    kLoiter,   ///< A plane circles there. A multicopter hovers, unless the command is 18.
    kReturn,   ///< To launch.
    kJump,
    kCommand,  ///< Only written: `command` with `parameters`, which does not move the vehicle.
  };

  Action action = Action::kWaypoint;
  int number = 0;               ///< As a ground station shows it.
  std::optional<LatLon> place;  ///< Without one, wherever the vehicle is.
  double altitude = 0;
  AltitudeFrame frame = AltitudeFrame::kSeaLevel;
  /// Whether the leg to it keeps to a height above ground, and so is not straight.
  bool follows_ground = false;
  std::string what;  ///< For `kUnknown`, such as "a survey".

  int command = 0;  ///< MAVLink's number for it; 0 in the other formats.
  double hold = 0;  ///< Seconds for which the vehicle waits there.
  /// How early the vehicle may turn, and how far past the place it flies first; 0 for its default.
  double acceptance_radius = 0;
  double pass_radius = 0;
  double loiter_radius = 0;
  double pitch = 0;     ///< Of a plane's take-off, in degrees; 0 for its default.
  bool spline = false;  ///< Whether the leg to it is a curve through the waypoints.
  /// Of DJI's take-off: it climbs on to the first waypoint's altitude, and flies there level.
  bool departs_level = false;
  int jump_target = 0;  ///< An index into the mission's `items`.

  /// On the way to it, in m/s; 0 for the vehicle's default. An autopilot's file has a command
  /// wherever it changes.
  double speed = 0;
  double delay = 0;  ///< Seconds to wait before setting out for it, as before a take-off.
  double turns = 0;  ///< Of a loiter by command 18.
  std::array<double, 4> parameters = {};  ///< Of a `kCommand`.
  int repeats = -1;                       ///< How often a jump is taken; negative for ever.
  bool is_airspeed = false;               ///< Otherwise `speed` is over the ground.
  bool anticlockwise = false;             ///< Of a loiter.
};

/// A mission item as MAVLink has it. A parameter that is not set is NaN.
struct MavlinkItem {
  int number = 0;
  int command = 0;
  int frame = 0;
  LatLon place;  ///< 0, 0 for none.
  std::optional<double> altitude;
  std::array<double, 4> parameters{};
};

/// A place other than home to which a vehicle may return.
struct RallyPoint {
  LatLon place;
  double altitude = 0;
  AltitudeFrame frame = AltitudeFrame::kHome;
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
  Vehicle vehicle;                 ///< What the file says of it. `fixed_wing` also means a plane.
  std::vector<Area> fence;
  std::vector<RallyPoint> rally_points;
  std::vector<MavlinkItem> mavlink_items;  ///< Of an autopilot's file: all but home, as read.

  std::optional<VehicleKind> kind() const {
    return fixed_wing ? VehicleKind::kPlane : vehicle.kind;
  }
  /// Every place that an item names, then home and the rally points.
  std::vector<LatLon> places() const;
};

/// The number of items that PX4 holds by default, home and the take-off included.
inline constexpr int kMostMissionItems = 500;

inline constexpr int kDegreeDecimals = 9;  ///< 0.1 mm on the ground.
inline constexpr int kMetreDecimals = 4;

/// The frame called "sea", "home" or "terrain", in any letter case. Throws `InputError`.
AltitudeFrame altitude_frame_named(std::string_view name);
/// Such as "above sea level".
std::string_view meaning_of(AltitudeFrame frame);

/// The format that a file's extension stands for, in any letter case. Throws `InputError`.
MissionFormat mission_format_of(const std::filesystem::path& file);
/// The format of that name, such as "litchi" or "plan". Throws `InputError`.
MissionFormat mission_format_named(std::string_view name);

/// Reads a mission, whose format is told from its content. Throws `InputError`, naming the place.
MissionFile read_mission(const std::filesystem::path& file);
/// The same for text from `read_text`, or the bytes of a KMZ. Messages call it `name`.
MissionFile parse_mission(std::string_view text, std::string_view name);

/// The bytes of a mission's file, with its items numbered afresh. A .plan or .waypoints holds any
/// item that can be judged, and needs a home. The others hold only what docs/export.md lists.
/// Throws `InputError` for an item or a value that an autopilot's, DJI's or Litchi's file cannot
/// hold.
std::string mission_text(const MissionFile& mission, MissionFormat format);

}  // namespace pathfront
