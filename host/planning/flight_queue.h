#pragma once

#include <chrono>
#include <deque>
#include <optional>
#include <vector>

#include "host/planning/flight_search.h"

namespace pathfront {

/// Hands out the search of each flight in turn, with its devices and its part of the time limit.
///
/// On a GPU, the first searches of many flights are run ahead and side by side: in shared launches,
/// and dealt out over the devices. Each gives what it would have given in its turn.
class FlightQueue {
 public:
  /// Throws `InputError` if a device that is needed cannot be used. The arguments must outlive the
  /// queue, and the queue its searches. `checkpoint` may be null.
  FlightQueue(const Scenario& scenario, const PlanOptions& options, Checkpoint* checkpoint,
              Plan& plan);
  FlightQueue(const FlightQueue&) = delete;
  FlightQueue& operator=(const FlightQueue&) = delete;
  ~FlightQueue() = default;

  /// Nothing after the last flight. Once the plan is cut short, only those that were run ahead.
  std::optional<FlightSearch> next();

  /// Tells the plan if there were several devices, and its searches used only one.
  void note_unused_devices();

 private:
  bool may_run_ahead() const;
  void choose_devices();
  /// How many flights to search side by side.
  int most_at_once() const;
  /// The part of the time that is left for the next `flights` flights.
  std::optional<double> seconds_for(int flights) const;
  /// Runs the first searches of all that are waiting.
  void run_ahead();
  void report(const PlanProgress& progress);

  const Scenario& scenario_;
  const PlanOptions& options_;
  Plan& plan_;
  std::chrono::steady_clock::time_point begun_ = std::chrono::steady_clock::now();
  SearchContext context_;
  std::vector<int> devices_;  ///< The usable ones, if flights or devices may work side by side.
  std::deque<FlightSearch> waiting_;
  int queued_ = 0;
  PlanProgress reported_;
};

}  // namespace pathfront
