#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/missions/mission_file.h"

// The readers and writers of each mission format, which mission_file.cc chooses between. A reader
// is given a mission that has only its name, and fills in the rest.

struct CPLXMLNode;

namespace pathfront {

class JsonField;
struct NumberTable;

/// Whether ArduPilot and PX4 fly it.
inline bool is_mavlink(MissionFormat format) {
  return format == MissionFormat::kPlan || format == MissionFormat::kWaypoints;
}
/// Whether it only draws a line, which nothing flies as it is.
inline bool is_line(MissionFormat format) {
  return !is_mavlink(format) && format != MissionFormat::kDji && format != MissionFormat::kLitchi;
}

/// With its dot.
std::string_view extension_of(MissionFormat format);

inline constexpr std::string_view kUsualDrone = "m3e";
inline constexpr double kHighestDjiSpeed = 15;  ///< In m/s, and so for Litchi.
inline constexpr double kLongestLitchiLeg = 1999;
inline constexpr int kMostLitchiWaypoints = 99;

void read_plan(const JsonField& plan, MissionFile& mission);
void read_geojson_route(const JsonField& document, MissionFile& mission);
void read_waypoints(std::string_view text, MissionFile& mission);
/// KML, or DJI's WPML, which extends it.
void read_kml_route(std::string_view text, MissionFile& mission);
void read_wpml(const CPLXMLNode& root, MissionFile& mission);
void read_csv_route(std::string_view text, MissionFile& mission);
/// The columns of a CSV route's positions, of which the third is the altitude.
NumberTable route_table(std::string_view text, const std::string& name);
/// The metres in the unit that a column's name gives.
double metres_per_unit(std::string_view column);

std::string plan_text(const MissionFile& mission);
std::string geojson_text(const MissionFile& mission);
std::string waypoints_text(const MissionFile& mission);
std::string kml_text(const MissionFile& mission);
std::string csv_route_text(const MissionFile& mission);
std::string kmz_bytes(const MissionFile& mission);
std::string litchi_text(const MissionFile& mission);

/// The two or more waypoints between a mission's take-off and its landing or return. Throws
/// `InputError`, naming the `maker` of the format, if there is anything else.
std::vector<MissionItem> dji_waypoints(const MissionFile& mission, std::string_view maker);

/// Two angles and an altitude, with the digits that every format gets.
std::string position_text(double first, double second, double altitude, std::string_view between);

/// Adds a point of a drawn line or a table, numbered after the last. Without an altitude it cannot
/// be judged.
void add_route_point(MissionFile& mission, LatLon place, std::optional<double> altitude,
                     AltitudeFrame frame);
void start_new_line(MissionFile& mission);

/// For formats that hold no take-off point.
void assume_home_under_first_point(MissionFile& mission);

}  // namespace pathfront
