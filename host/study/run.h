#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "algorithms/indicators/indicators.h"
#include "host/planning/minimize.h"
#include "host/planning/planner.h"

namespace pathfront {

/// The percentages of the budget at which a run's front is kept, to show its convergence.
inline constexpr std::array kCheckpoints = {1, 2, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100};

/// What a study keeps of a run, which is one algorithm on one scenario with one seed. Indicators
/// are computed later, since their scale depends on all runs.
struct RunRecord {
  struct Flight {
    /// The objectives at each of `kCheckpoints`. The last front is the result, scored in double.
    std::vector<Points> fronts;
    double feasible_share = 0;  ///< Of the last population.
    /// What the exact check says of each route of the result. Empty if it was not made.
    std::vector<bool> verified = {};
    Points genes = {};  ///< Of those routes, if the study keeps them.
  };

  std::string failure;          ///< Why the run broke off, if it did. It then has no flights.
  std::vector<Flight> flights;  ///< If one has no route at the end, none has.
  double cost = 0;              ///< The first objective of the cheapest route or the chosen fleet.
  std::int64_t evaluations = 0;
  double seconds = 0;
  bool imported = false;     ///< Then it has only its last fronts, and 0 evaluations if not told.
  std::string version = {};  ///< Of the pathfront that made it. Empty if imported or failed.

  bool failed() const { return flights.empty(); }
  bool feasible() const { return !failed() && flights.front().fronts.back().cols() > 0; }
};

/// A column for each route, of its objectives or its genes.
Points columns_of(std::span<const Route> routes, std::vector<double> Route::* values);

/// Puts a flight's final routes through the exact check, and notes the outcome in `record`.
void record_routes(const Scenario& scenario, int flight, std::span<Route> routes, bool keep_genes,
                   RunRecord::Flight& record);

struct RunOptions {
  /// The `spline_samples` of the search alone. All that is recorded is scored with the scenario's.
  std::optional<int> search_samples = std::nullopt;
  bool keep_genes = false;
  const BoxProblem* box = nullptr;  ///< If set, the scenario only says how to search this.
};

/// Searches a scenario on its own defaults, where a budget of 0 evaluations means that only
/// `options.time_limit` holds. Gives nothing if it is interrupted; throws if it fails.
std::optional<RunRecord> perform_run(const Scenario& scenario, PlanOptions options,
                                     const RunOptions& run = {});

/// One line of JSON that holds every number exactly, and a line with the hash of it and `key`.
std::string record_text(const RunRecord& record, std::string_view key);

/// Nothing if the text is damaged, or was made with another key.
std::optional<RunRecord> parse_record(std::string_view text, std::string_view key);

}  // namespace pathfront
