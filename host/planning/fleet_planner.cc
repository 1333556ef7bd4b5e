#include "host/planning/fleet_planner.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "host/fleet/keep_out.h"
#include "host/planning/routes.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

/// Branchings for a choice on the way, where any good one will do, and for the final one.
constexpr std::int64_t kPassingEffort = 5'000;
constexpr std::int64_t kFinalEffort = 500'000;
/// How much longer than the flight's first route a way around the others may be, search by search.
constexpr std::array kDetourAllowances = {1.05, 1.2, 1.5};

void append_routes(std::vector<Route>& routes, const std::vector<Route>& more) {
  routes.insert(routes.end(), more.begin(), more.end());
}

}  // namespace

FleetPlanner::FleetPlanner(const Scenario& scenario, int routes)
    : scenario_(scenario), routes_(routes), table_(scenario.separation.value()) {}

Population FleetPlanner::search_first(FlightSearch& search) {
  reserve_.clear();
  return search.run(scenario_.flights[next_flight()].problem,
                    [this](const Population& best) { return review(best); });
}

bool FleetPlanner::add_flight(FlightSearch& search, const Population& best,
                              std::vector<Route> front) {
  const int flight = next_flight();
  const double length =
      track_of(flight, front.front()).duration() * scenario_.flights[flight].speed;
  found_ = std::move(front);
  if (try_routes(found_, true)) return true;

  append_routes(found_, feasible_routes(scenario_, flight, best, routes_));
  for (const double allowance : kDetourAllowances) {
    if (!reserve_.empty() || !search.can_go_on()) break;
    FlightSearch::Review reviewer;
    if (allowance < kDetourAllowances.back()) {
      reviewer = [this](const Population& so_far) { return review(so_far); };
    }
    const Population around = search.run(around_rivals(allowance * length), reviewer);
    append_routes(found_, front_routes(scenario_, flight, around, routes_));
    if (try_routes(found_, true)) return true;
    append_routes(found_, feasible_routes(scenario_, flight, around, routes_));
  }
  append_routes(found_, reserve_);
  return try_routes(found_, true);
}

std::string FleetPlanner::describe_conflict() const {
  const int flight = next_flight();
  const Separation& separation = table_.separation();
  int rival = 0;
  std::vector<Encounter> most;
  for (int other = 0; other < flight; ++other) {
    std::vector<Encounter> encounters;
    for (const Route& route : found_) {
      const Track& theirs = table_.options(other)[choice_[other]].track;
      if (const auto met = first_conflict(track_of(flight, route), theirs, separation)) {
        encounters.push_back(*met);
      }
    }
    if (encounters.size() <= most.size()) continue;
    rival = other;
    most = std::move(encounters);
  }
  const Encounter& met = most.at(0);
  const Vec3 where = met.position + scenario_.origin;
  return fmt::format(
      "no routes were found that keep flight {} and flight {} apart by {} m or {} s: they come "
      "within {:.1f} m at ({:.1f}, {:.1f}, {:.1f}), {:.1f} s after the start",
      rival + 1, flight + 1, separation.metres, separation.seconds, met.distance, where.x, where.y,
      where.z, met.time);
}

void FleetPlanner::finish(Plan& plan) {
  const bool hurried = plan.outcome != Outcome::kComplete;
  const FleetChoice choice =
      choose_routes(table_, hurried ? kPassingEffort : kFinalEffort, choice_);
  plan.fleet_is_least = choice.exact;
  for (int flight = 0; flight < table_.flights(); ++flight) {
    const Route& chosen = candidates_[flight][choice.routes[flight]];
    std::vector<Route>& routes = plan.flights[flight].routes;
    routes = thinned_front(candidates_[flight], plan.settings.routes, chosen);
    const auto place = std::ranges::find(routes, chosen.genes, &Route::genes);
    plan.fleet.push_back(static_cast<int>(place - routes.begin()));
  }
}

Track FleetPlanner::track_of(int flight, const Route& route) const {
  reference::Scorer scorer(scenario_.flights[flight].problem);
  return {scorer.trace(scenario_.to_problem_genes(route.genes)), scenario_.flights[flight].speed};
}

bool FleetPlanner::try_routes(std::vector<Route>& routes, bool keep) {
  std::ranges::stable_sort(routes, {}, &Route::objectives);
  routes.erase(std::ranges::unique(routes, {}, &Route::genes).begin(), routes.end());
  std::vector<RouteOption> options;
  options.reserve(routes.size());
  for (const Route& route : routes) {
    options.push_back({track_of(next_flight(), route), route.objectives.front()});
  }
  table_.add_flight(std::move(options));
  FleetChoice choice = choose_routes(table_, kPassingEffort, choice_);
  const bool fits = !choice.routes.empty();
  if (fits && keep) {
    choice_ = std::move(choice.routes);
    candidates_.push_back(routes);
  } else {
    table_.remove_last_flight();
  }
  return fits;
}

bool FleetPlanner::review(const Population& best) {
  if (next_flight() == 0 || !reserve_.empty()) return false;
  std::vector<Route> routes = front_routes(scenario_, next_flight(), best, routes_);
  if (routes.empty()) return false;
  if (!try_routes(routes, false)) return true;
  reserve_ = std::move(routes);
  return false;
}

Problem FleetPlanner::around_rivals(double longest) const {
  const Flight& flight = scenario_.flights[next_flight()];
  Problem problem = flight.problem;
  problem.limits.zones_along_legs = true;
  for (int rival = 0; rival < next_flight(); ++rival) {
    const Track& track = table_.options(rival)[choice_[rival]].track;
    const std::vector<Zone> zones = keep_out_zones(flight, longest, track, table_.separation());
    problem.zones.insert(problem.zones.end(), zones.begin(), zones.end());
  }
  return problem;
}

}  // namespace pathfront
