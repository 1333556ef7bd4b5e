#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "host/planning/plan.h"
#include "host/scenario/scenario.h"
#include "kernels/backends.h"

namespace pathfront {

struct AlgorithmInfo;
struct Population;

/// The search ran to its end without a feasible route, or without a choice free of conflicts.
class NoRouteError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct PlanProgress {
  int flight = 0;
  std::int64_t evaluations = 0;  ///< Of all flights so far.
  double share = 0;              ///< The fraction of the whole plan that is done.
};

/// How to search. Whatever is left unset comes from the scenario.
struct PlanOptions {
  std::optional<std::string> algorithm;
  std::optional<std::int64_t> population;
  std::optional<std::int64_t> evaluations;  ///< For each flight.
  /// Seconds for all flights together. Without `evaluations`, the search takes all of them.
  std::optional<double> time_limit;
  std::uint64_t seed = 1;
  int routes = 100;  ///< The most that are kept of each flight's front.
  int threads = 0;   ///< 0 for all cores.
  Backend backend = Backend::kAuto;
  int device = 0;

  const std::atomic<bool>* interrupt = nullptr;  ///< Set from anywhere to stop early.
  /// Called after every generation, on the caller's thread. What it throws ends the plan and
  /// reaches the caller.
  std::function<void(const PlanProgress&)> on_progress;
  /// Called with the best so far whenever a flight's history gains a snapshot.
  std::function<void(int flight, std::int64_t evaluations, const Population& best)> on_snapshot;

  const AlgorithmInfo* own_algorithm = nullptr;  ///< Your own; overrides `algorithm`.
  /// Takes the place of `make_engine`, if set.
  std::function<std::unique_ptr<Engine>(const Problem&, const EngineOptions&)> engine_maker;
  /// False if `on_snapshot` reads only scores, which saves copying genes from a GPU.
  bool snapshot_genes = true;
  /// CUDA devices to use beside `device`: for a fleet's flights, a study's runs, or the children of
  /// a large `guided` search. The result does not depend on them.
  std::vector<int> further_devices = {};
  /// Values for the algorithm's parameters, which override the scenario's.
  std::map<std::string, double, std::less<>> parameters = {};

  /// Ends a flight's search once its front has not improved for this many generations.
  std::optional<std::int64_t> stall = std::nullopt;
  /// Called after every generation with the flight's feasible, non-dominated individuals. If it
  /// returns true, the plan ends with the routes so far and `Outcome::kStopped`.
  std::function<bool(const PlanProgress&, const Individuals& front)> on_front = nullptr;
  /// Genes to start from: for each flight, one candidate after the other, in the scenario's
  /// coordinates. If there are none, they are read from the file: a result or a CSV.
  std::vector<std::vector<double>> warm_start = {};
  std::optional<std::filesystem::path> warm_start_file = std::nullopt;
  bool keep_population = false;  ///< Fills in `FlightPlan::population`.
  bool save_population = false;  ///< The same, and `save_result` will write population.csv.
  bool save_history = false;     ///< `save_result` will write history.csv.

  /// With both, the searches are saved in `checkpoint_folder`/checkpoint every so many seconds.
  std::optional<double> checkpoint_every = std::nullopt;
  std::optional<std::filesystem::path> checkpoint_folder = std::nullopt;
  /// Goes on from that checkpoint. Options that are left at their defaults come from it.
  bool resume = false;
};

/// Searches every flight of a scenario, scores the routes again in double, checks them along every
/// leg and, for a fleet, chooses one of each. Prints nothing, and writes no file but a checkpoint.
///
/// Throws `InputError` for bad options, before any search, and `NoRouteError`. An interruption or a
/// failed engine is no error: `Plan::outcome` tells of it, and the plan holds the best so far.
Plan plan_routes(const Scenario& scenario, const PlanOptions& options);

/// The same search without the exact check, so no route has a path or is verified, and no knee is
/// chosen. Where `plan_routes` throws `NoRouteError`, this gives a plan without any route.
Plan search_routes(const Scenario& scenario, const PlanOptions& options);

/// A plan from candidates of your own: for each flight, one after the other in the scenario's
/// coordinates. They are scored in double and put through the exact check, and a fleet gets a route
/// of each. Those that are out of bounds or infeasible are left out with a warning, and dominated
/// ones without. Throws `InputError`, and `NoRouteError` if a flight has none left.
Plan plan_from_genes(const Scenario& scenario, const std::vector<std::vector<double>>& genes);

/// The scenario of the plan that had this `checkpoint_folder`. Throws `InputError`.
ScenarioSource checkpointed_scenario(const std::filesystem::path& folder);

}  // namespace pathfront
