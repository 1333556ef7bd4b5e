#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "host/scenario/scenario.h"

namespace pathfront {

/// A route that meets every limit at its samples. Positions are in the scenario's coordinates.
struct Route {
  std::vector<double> objectives;
  std::vector<double> genes;
  bool verified = false;       ///< Whether the limits also hold between the samples.
  double least_clearance = 0;  ///< Along the whole path.
  std::vector<Vec3> path;      ///< The samples. A large result stores none.
};

/// The state of a search at one moment.
struct Snapshot {
  std::int64_t evaluations = 0;
  double seconds = 0;
  double feasible_share = 0;
  std::vector<double> best;  ///< Of each objective, among the feasible; empty while there are none.
};

struct FlightPlan {
  /// Mutually non-dominated, by the first objective. Empty only if the search was cut short.
  std::vector<Route> routes;
  int knee = 0;
  std::int64_t evaluations = 0;
  std::vector<Snapshot> history;

  /// The routes that are best in the first objective, which every model makes its cost, and in the
  /// second, its risk. There must be a route.
  int shortest() const { return 0; }
  int safest() const;
};

/// What a search ran with, after every default was applied.
struct RunSettings {
  std::string algorithm;
  std::int64_t population = 0;
  std::map<std::string, double, std::less<>> parameters;
  std::optional<std::int64_t> evaluations;  ///< For each flight.
  std::optional<double> time_limit;         ///< For all flights together.
  std::uint64_t seed = 1;
  int routes = 0;
  int threads = 0;
};

enum class Outcome : std::uint8_t { kComplete, kInterrupted, kEngineFailed };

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
  bool fleet_is_least = true;  ///< Whether no other choice among the routes costs less.

  bool has_routes() const;
};

}  // namespace pathfront
