#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/fleet/choice.h"
#include "host/planning/flight_search.h"

namespace pathfront {

/// The track of each flight's chosen route, with its launch delay. Throws `InputError` if a route
/// does not fit the scenario.
std::vector<Track> chosen_tracks(const Scenario& scenario, const Plan& plan);

/// What a pilot should know although the separation holds: that a flight comes near a vehicle that
/// waits at its goal, or lands where another already stands.
std::vector<std::string> fleet_warnings(const Scenario& scenario, const Plan& plan);

/// Keeps flights apart by prioritised planning: they are searched one after the other.
///
/// If a flight's routes can be combined with the earlier flights', its search gets the whole
/// budget. If not, the search ends halfway, and the rest goes to searches that treat the earlier
/// routes as zones.
///
/// With continuous limits it also avoids vehicles that wait at their goals. A flight that cannot is
/// added anyway, and the plan gets a warning.
///
/// Where flights are timed as flown, one that shares a pad with an earlier one waits on the ground
/// until its cheapest route is clear. Any other waits only if nothing else helps.
class FleetPlanner {
 public:
  /// The scenario must have a separation, and outlive the planner.
  FleetPlanner(const Scenario& scenario, int routes);

  /// Runs the first search of the next flight.
  Population search_first(FlightSearch& search);

  /// Adds that flight, given the search's result and its front, which must not be empty. Where the
  /// front does not fit in, this searches on. Returns whether the flight fits in the end.
  bool add_flight(FlightSearch& search, const Population& best, std::vector<Route> front);

  /// Adds the next flight with just these routes, at least one. Returns whether any fits in.
  bool add_routes(std::vector<Route> routes);

  /// After either has failed: names the pair of flights, and where they meet.
  std::string describe_conflict() const;

  /// Makes the final choice, and gives each flight a front that holds its chosen route. With
  /// `prefer_verified`, the choice has as few routes as possible that fail the exact check.
  void finish(Plan& plan, bool prefer_verified);

 private:
  /// What the next flight must do, or may, to fit in.
  struct Terms {
    bool at_goals = false;
    bool may_wait = false;
  };

  int next_flight() const { return table_.flights(); }
  Terms usual_terms() const;
  /// For the first of these routes that a delay can fit in with the earlier flights' choice.
  std::optional<double> launch_delay_for(std::span<const Route> routes, bool at_goals) const;
  /// A route that is not verified costs `penalty` more.
  std::vector<RouteOption> options_for(int flight, const std::vector<Route>& routes, double delay,
                                       double penalty) const;
  /// Adds the next flight to the table with these routes, which it sorts, and looks for a choice.
  /// If there is none, or `keep` is false, the flight is removed again.
  bool try_routes(std::vector<Route>& routes, bool keep, Terms terms);
  /// Checks all candidates, and raises the cost of those that fail above that of any whole choice.
  void penalise_unverified();
  /// Ends a search if it has feasible routes but none fits in.
  bool review(const Population& best);
  /// The next flight's problem with the earlier flights' routes as zones.
  Problem around_earlier_flights(double longest) const;

  const Scenario& scenario_;
  int routes_;
  bool at_goals_;
  ObjectiveRoles roles_;
  ConflictTable table_;
  std::vector<std::vector<Route>> candidates_;  ///< The routes behind the table's options.
  std::vector<int> choice_;                     ///< Free of conflicts, for the table's flights.
  std::vector<double> delays_;                  ///< Of the table's flights.
  std::vector<Route> found_;    ///< For the next flight: all that its finished searches gave.
  std::vector<Route> reserve_;  ///< For the next flight: routes that fitted at a review.
};

}  // namespace pathfront
