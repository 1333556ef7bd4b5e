#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/built_in.h"
#include "host/scenario/vehicle.h"
#include "host/terrain/georeference.h"
#include "kernels/model/problem.h"

// A scenario is a map, flights, limits and objectives, loaded from a TOML file. Two coordinate
// systems appear throughout host/, both in metres with x east, y north and z up. Users read and
// write the "scenario's coordinates". The engines work in the "problems' frame", which is the same
// but for an origin at the map's south-west node, so that floats keep their precision.

namespace pathfront {

/// All that is needed to load a scenario again. A result stores it.
struct ScenarioSource {
  std::string name;                    ///< The file or built-in name, as messages should give it.
  std::string text;                    ///< TOML, in UTF-8.
  std::filesystem::path folder;        ///< What paths in the text are relative to; absolute.
  std::vector<std::string> overrides;  ///< KEY=VALUE, applied in order.
  std::optional<std::filesystem::path> dem;  ///< Replaces the terrain's file.
  /// The files and folders that were given before `dem`. Those on its grid form one map with it.
  std::vector<std::filesystem::path> earlier_dems = {};
  /// Set by loading: the tiles that a folder or an archive held. Loading again ignores tiles added
  /// since, which could shift the coordinates.
  std::vector<std::string> tiles = {};
  /// The objectives and constraints that a program added as callbacks. Loading cannot bring them
  /// back, and warns of that.
  std::vector<std::string> callbacks = {};
  /// Set by loading: the name and the text of the vehicle's file. Loading again reads this text, so
  /// a result stays the same when the file is moved or edited.
  std::string vehicle_file = {};
  std::string vehicle_text = {};

  /// Sets `dem` and `earlier_dems`, as absolute paths. None leaves the terrain's own file.
  void set_dems(std::span<const std::filesystem::path> paths);
};

/// One thing that a plane or a VTOL does, at a point of the problems' frame.
struct FlightStep {
  enum class Kind : std::uint8_t {
    kWaypoint,
    kGround,   ///< It stands here: before a take-off, or after landing from the step before.
    kTakeOff,  ///< It climbs from the ground to here; a VTOL straight up, and then level.
    kCircle,   ///< It circles up or down to this altitude, or for the time of the `hold`.
  };

  Kind kind = Kind::kWaypoint;
  Vec3 at;
  double hold = 0;  ///< In seconds.
};

/// The way between the ground and one end of a winged flight's routes. It is not searched, but
/// fixed when the scenario is loaded.
struct Procedure {
  double heading = 0;             ///< Of the take-off or the landing, in degrees from true north.
  std::vector<FlightStep> steps;  ///< In the order flown, the route's end included.
};

/// A place that a flight visits between its start and its goal.
struct Stop {
  Vec3 at;          ///< In the air, in the problems' frame.
  int sample = 0;   ///< Its index among the samples of every route of the flight.
  double hold = 0;  ///< Seconds to wait there, on the ground if it `lands`.
  bool lands = false;
  /// What a vehicle with wings does there, from `at` and back to it. Empty if it only passes.
  std::vector<FlightStep> steps = {};
};

struct Flight {
  /// Without slack. With stops it is the whole mission, whose genes include the stops.
  Problem problem;
  double speed = 0;  ///< The airspeed, as in `problem.performance`.
  std::vector<Stop> stops = {};
  bool lands = false;  ///< At the goal.
  /// With wings, the problem starts where the climb-out ends, and ends where the approach starts.
  std::optional<Procedure> climb_out = std::nullopt;
  std::optional<Procedure> approach = std::nullopt;
};

/// Two flights conflict where they pass within `metres` of each other less than `seconds` apart.
struct Separation {
  double metres = 0;
  double seconds = 0;
};

/// The scenario's `[algorithm]` table, completed with the defaults of its model.
struct SearchDefaults {
  std::string algorithm;
  std::int64_t population = 0;
  std::int64_t evaluations = 0;
  std::map<std::string, double, std::less<>> parameters;
  /// These stand for the `PlanOptions` of the same names.
  std::optional<std::int64_t> stall = std::nullopt;
  std::optional<double> checkpoint_every = std::nullopt;
  std::optional<std::filesystem::path> warm_start_file = std::nullopt;
  bool save_population = false;
  bool save_history = false;
};

/// Where a map comes from, for showing. Whatever is not known is empty.
struct MapSource {
  std::vector<std::string> files;  ///< Their names, without folders. None for synthetic terrain.
  std::string crs;                 ///< Such as "NAD27 / UTM zone 10N".
  std::string height_datum;
};

/// A scenario that has passed every check.
struct Scenario {
  ScenarioSource source;
  std::string model;
  std::string title;  ///< Empty if it has none.
  Vec3 origin;        ///< The scenario's coordinates of the origin of the problems' frame.
  std::vector<Flight> flights;
  std::optional<Separation> separation;
  SearchDefaults search;
  std::vector<std::string> warnings;
  /// Null on a map that has no known place on the Earth.
  std::shared_ptr<const Georeference> georeference;
  /// The limits as the user gave them, for showing. Where the map's scale drifts, the flights'
  /// margins, climb and turn radius are a little stricter, so that these hold in true metres.
  Limits stated_limits;
  Vehicle vehicle;
  /// On a huge map, the metres that were read to either side of the flights.
  std::optional<double> corridor = std::nullopt;
  MapSource map_source = {};

  /// A copy with one more objective to minimise, or one more limit, which holds where the callback
  /// returns 0 or less. Callbacks get paths in the scenario's coordinates. Throws `InputError` for
  /// a name that is taken. Whatever scores the copy may throw `CallbackError`.
  Scenario with_objective(const std::string& name, PathCallback callback) const;
  Scenario with_constraint(const std::string& name, PathCallback callback) const;
  /// A copy with the callbacks of `other` too, as for a scenario that was loaded again.
  Scenario with_callbacks_of(const Scenario& other) const;

  /// Convert genes between the problems' frame and the scenario's coordinates, which users see.
  std::vector<double> to_scenario_genes(std::span<const double> genes) const;
  std::vector<double> to_problem_genes(std::span<const double> genes) const;
};

/// The vehicle that assignments such as "vehicle.kind=plane" describe. Throws `InputError`.
Vehicle parse_vehicle(std::span<const std::string> assignments);

BuiltInFiles built_in_scenarios();

/// The file at `name_or_path`, or else the built-in scenario of that name. Throws `InputError`.
ScenarioSource find_scenario(const std::string& name_or_path);

/// Throws `InputError`, naming the file, the line or key, and the value.
Scenario load_scenario(const ScenarioSource& source);

/// A point of the problems' frame, for a message: its latitude and longitude or, on a map that has
/// none, the scenario's x and y.
std::string describe_position(const Scenario& scenario, Vec3 point);

}  // namespace pathfront
