#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "algorithms/driver.h"
#include "host/scenario/scenario.h"

namespace pathfront {

/// A route that meets every limit at its samples. Positions are in the scenario's coordinates.
struct Route {
  std::vector<double> objectives;
  std::vector<double> genes;
  bool verified = false;       ///< Whether the limits also hold between the samples.
  double least_clearance = 0;  ///< Along the whole path.
  std::vector<Vec3> path;      ///< The samples. A large result stores none.
  /// Above ground, along the whole path. A result of version 0.1.0 has none.
  std::optional<double> greatest_height = std::nullopt;
  double length = 0;  ///< Of the path, whatever the objectives are.
  /// Seconds from take-off to the end, with holds and landings. Only the `route` model has it.
  std::optional<double> time = std::nullopt;
  std::optional<double> energy = std::nullopt;       ///< In Wh, where the vehicle's power is known.
  std::optional<double> energy_left = std::nullopt;  ///< In the battery, with its reserve.
};

/// The state of a search at one moment.
struct Snapshot {
  std::int64_t evaluations = 0;
  double seconds = 0;
  double feasible_share = 0;
  std::vector<double> best;  ///< Of each objective, among the feasible; empty while there are none.

  void visit(StateVisitor& visitor) { visitor(evaluations, seconds, feasible_share, best); }
};

/// Individuals of a search, a column each. Unlike routes, they have the search's own scores, in
/// float and with its slack, and have not been through the exact check.
struct Individuals {
  Eigen::ArrayXXd genes;  ///< In the scenario's coordinates.
  Columns objectives;
  Eigen::ArrayXf violation;  ///< 0 exactly for a feasible individual.

  Index size() const { return genes.cols(); }
};

/// Which objective is the cost of travel and which the risk, by the roles of their terms. Either is
/// unset if no objective has such a term.
struct ObjectiveRoles {
  std::optional<std::size_t> travel = 0;
  std::optional<std::size_t> risk = 1;

  /// A route's value in the objective of travel; without one, its length.
  double travel_cost(const Route& route) const;
};

ObjectiveRoles roles_of(const std::vector<Objective>& objectives);

struct FlightPlan {
  /// Mutually non-dominated, by the first objective. Empty only if the search was cut short.
  std::vector<Route> routes;
  int knee = 0;
  std::int64_t evaluations = 0;
  std::vector<Snapshot> history;
  ObjectiveRoles roles = {};
  /// Of the flight's last search: whether it stalled, and its final population if that was kept.
  bool stalled = false;
  Individuals population = {};
  double launch_delay = 0;  ///< Seconds for which the chosen route of a fleet waits on the ground.
  /// Those of the flight's climb-out and approach, if it has them; see `Procedure`.
  std::optional<double> take_off_heading = std::nullopt;
  std::optional<double> landing_heading = std::nullopt;

  /// The routes with the least cost of travel and with the least risk. Without an objective of
  /// risk, the safest has the most clearance. There must be a route.
  int shortest() const;
  int safest() const;
};

/// The settings that a plan was made with, after every default was applied.
struct RunSettings {
  std::string algorithm;
  std::int64_t population = 0;
  std::map<std::string, double, std::less<>> parameters;
  std::optional<std::int64_t> evaluations;  ///< For each flight.
  std::optional<double> time_limit;         ///< For all flights together.
  std::uint64_t seed = 1;
  int routes = 0;
  int threads = 0;
  std::optional<std::int64_t> stall = std::nullopt;
  std::string warm_start = {};  ///< Its file, or "genes"; empty for none.
  /// Whether the result's files include population.csv and history.csv.
  bool save_population = false;
  bool save_history = false;
};

/// The result of planning a scenario, with all that is needed to repeat it.
struct Plan {
  std::string version;
  ScenarioSource source;
  std::string model;
  Encoding encoding = Encoding::kCartesian;
  RunSettings settings;
  std::string backend;
  std::string hardware;

  Outcome outcome = Outcome::kComplete;
  std::string failure;           ///< The engine's message, for `kEngineFailed`.
  std::int64_t evaluations = 0;  ///< Of all flights.
  double seconds = 0;            ///< Of the searches alone.

  std::vector<std::string> objectives;
  std::vector<FlightPlan> flights;
  /// With several flights, a route of each such that no two conflict. Empty if the search was cut
  /// short before there was such a choice.
  std::vector<int> fleet;
  bool fleet_is_least = true;              ///< Whether no other choice among the routes costs less.
  std::vector<std::string> warnings = {};  ///< What a pilot should know about the routes.
  /// What was ignored or assumed when the scenario's files were read.
  std::vector<std::string> input_warnings = {};
  Profile profile = {};  ///< Of all searches. It is 0 in a result of version 0.1.0.
  /// Why `auto` took the CPU on a machine with a GPU; empty if it did not.
  std::string gpu_passed_over = {};

  bool has_routes() const;
};

}  // namespace pathfront
