#pragma once

#include <string>
#include <vector>

#include "host/fleet/choice.h"
#include "host/planning/flight_search.h"

namespace pathfront {

/// Keeps flights apart as they are planned one after the other.
///
/// A search whose routes fit in with the earlier flights gets its whole budget. One whose routes do
/// not is ended halfway, and the rest goes to searches around the earlier flights' routes.
class FleetPlanner {
 public:
  /// The scenario must have a separation, and outlive the planner.
  FleetPlanner(const Scenario& scenario, int routes);

  /// Runs the first search of the next flight.
  Population search_first(FlightSearch& search);

  /// Adds that flight, given the search's result and its front, which must not be empty. Where the
  /// front does not fit in, this searches on. Returns whether the flight fits in the end.
  bool add_flight(FlightSearch& search, const Population& best, std::vector<Route> front);

  /// After `add_flight` has failed: names the pair of flights, and where they meet.
  std::string describe_conflict() const;

  /// Makes the final choice, and gives each flight a front that holds its chosen route.
  void finish(Plan& plan);

 private:
  int next_flight() const { return table_.flights(); }
  Track track_of(int flight, const Route& route) const;
  /// Adds the next flight to the table with these routes, which it sorts, and looks for a choice.
  /// If there is none, or `keep` is false, the flight is removed again.
  bool try_routes(std::vector<Route>& routes, bool keep);
  /// Ends a search if it has feasible routes but none fits in.
  bool review(const Population& best);
  /// The next flight's problem with the earlier flights' routes as zones.
  Problem around_rivals(double longest) const;

  const Scenario& scenario_;
  int routes_;
  ConflictTable table_;
  std::vector<std::vector<Route>> candidates_;  ///< The routes behind the table's options.
  std::vector<int> choice_;                     ///< Free of conflicts, for the table's flights.
  std::vector<Route> found_;    ///< For the next flight: all that its finished searches gave.
  std::vector<Route> reserve_;  ///< For the next flight: routes that fitted at a review.
};

}  // namespace pathfront
