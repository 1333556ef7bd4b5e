#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/scenario/coordinates.h"
#include "host/scenario/scenario.h"

namespace pathfront {

/// A flight as an operator asks for it, without a scenario file. Metres and degrees; whatever has
/// no value takes the default of the `route` model.
struct MissionRequest {
  std::filesystem::path dem;
  MissionEnd from;
  MissionEnd to;
  std::optional<double> clearance;
  std::optional<double> max_height;
  std::optional<double> ceiling;
  std::optional<double> max_climb;
  std::optional<double> min_turn_radius;
  std::optional<double> margin;  ///< Sideways, from terrain and zones alike.
  std::vector<std::filesystem::path> no_fly;
  std::vector<std::string> overrides;  ///< KEY=VALUE, as for any scenario.

  /// Further places that the loaded part of the map must cover, as far as the file does.
  std::vector<LatLon> cover;
  /// False to judge a given route, not to plan one. The ends may then break any limit, coincide or
  /// lie over missing data, though they must still be on the map.
  bool check_ends = true;
  /// Further files and folders of the map, as in `ScenarioSource`.
  std::vector<std::filesystem::path> earlier_dems = {};
  /// Bounds by their key in `[limits]`, as in {"max_turn", 45}. This can set any limit that is one
  /// number, and overrides the members above.
  std::map<std::string, double, std::less<>> limits = {};
  /// Rasters, each of which becomes a layer and an objective of its own.
  std::vector<std::filesystem::path> costs = {};
  /// Radio stations, each with its antenna's height above ground. One must always be in sight.
  std::vector<MissionEnd> radio = {};
  /// Stops between `from` and `to`, as in "46.2,-122.2", "46.2,-122.2,60,hold=30s" or
  /// "46.2,-122.2,land".
  std::vector<std::string> via = {};
  bool returns = false;  ///< To `from`, which makes `to` the last stop.
  bool has_goal = true;  ///< False to ignore `to`, on a flight that returns from its last `via`.
  bool lands = false;    ///< At the end of the flight.
};

/// Sets `to` and `has_goal` of a request that has its start and its stops. Throws `InputError` if
/// the flight needs a goal and has none.
void set_goal(MissionRequest& request, const std::optional<MissionEnd>& goal);

/// The `route` scenario that says the same, with absolute paths. Errors in loading it name the
/// flags of the command line, and not lines of its text.
ScenarioSource mission_source(const MissionRequest& request);

/// The bound of the limit with this key, from the text of its flag or Python argument. A length may
/// have a unit. Throws `InputError`, naming the flag.
double limit_value(std::string_view key, std::string_view flag, std::string_view text);

/// KEY=VALUE for each key of `[limits]` that the request sets.
std::vector<std::string> limit_assignments(const MissionRequest& request);

}  // namespace pathfront
