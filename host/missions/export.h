#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "host/missions/mission_check.h"
#include "host/missions/mission_file.h"
#include "host/planning/planner.h"

namespace pathfront {

/// A route was not exported because it does not hold its limits.
class UnsafeRouteError : public NoRouteError {
 public:
  using NoRouteError::NoRouteError;
};

struct ExportOptions {
  /// knee, shortest, safest, an index from 0, or for a fleet chosen. By default a fleet's chosen
  /// route, or else the knee.
  std::string route;
  int flight = 1;  ///< From 1.
  /// What altitudes are measured from. Litchi's are always above home.
  AltitudeFrame frame = AltitudeFrame::kSeaLevel;
  bool force = false;  ///< Turns each `UnsafeRouteError` into a warning.
  Vehicle vehicle;     ///< Whatever is unset is taken from the scenario.
  /// For a file, in place of the format that its extension stands for.
  std::optional<MissionFormat> format = std::nullopt;
  bool fence = true;  ///< Whether a .plan gets the zones near the route as its fence.
};

struct ExportedRoute {
  std::string text;  ///< The file's bytes.
  int route = 0;
  int waypoints = 0;
  double length = 0;       ///< From the first waypoint to the last.
  MissionVerdict verdict;  ///< Of the text, read back.
  std::vector<std::string> warnings;
  AltitudeFrame frame = AltitudeFrame::kSeaLevel;  ///< Of the altitudes as written.
  int fenced_zones = 0;
};

/// Simplifies a route of a plan to waypoints and writes them in a format, then reads that text back
/// and checks it. `scenario` must be loaded from `plan.source`. Throws `InputError` for bad
/// options, or for a geographic format on a map without a georeference. Throws `UnsafeRouteError`
/// unless the route is verified and still holds its limits as written.
ExportedRoute export_route(const Plan& plan, const Scenario& scenario, MissionFormat format,
                           const ExportOptions& options = {});

/// The same into a file, whose extension picks the format. It is replaced whole or not at all.
/// Anything there but an unedited export is kept under another name, with a warning. Also throws
/// `std::system_error`.
ExportedRoute export_route(const Plan& plan, const Scenario& scenario,
                           const std::filesystem::path& file, const ExportOptions& options = {});

/// A few lines on what was written, and how it fared in the check.
std::string describe_export(const Scenario& scenario, const ExportedRoute& exported);

}  // namespace pathfront
