#include "host/repair/detours.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/flight/track_check.h"
#include "host/scenario/models.h"
#include "host/scenario/positions.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// The metres of level flight that take a multicopter as long as climbing one.
constexpr double kClimbCost = 4;
constexpr std::size_t kMostDetours = 4;

/// As much of `room` beside zones as the ends have, which cannot move sideways.
double room_beside_zones(const Problem& problem, double room) {
  Problem zones{.terrain = problem.terrain, .zones = problem.zones, .polygons = problem.polygons};
  zones.limits.margin = problem.limits.margin + room;
  for (const Vec3& end : {problem.start, problem.goal}) {
    for (const Breach& near : verify_path(zones, std::array{end, end}).breaches) {
      if (near.limit != Limit::kZones && near.limit != Limit::kNoFly) continue;
      room = std::clamp(0.9 * (near.value - problem.limits.margin), 0.0, room);
    }
  }
  return room;
}

/// Tightens the limits, and moves the ends up or down into them. False if no height is left.
bool leave_room(const Vehicle& vehicle, const DetourRequest& request, Problem& problem) {
  constexpr double kAngleRoom = 0.98;
  Limits& limits = problem.limits;
  const double band = limits.max_height.value_or(HUGE_VAL) - request.uplift - limits.clearance;
  if (band <= 0) return false;
  const double room = std::min(request.room, band / 6);
  limits.clearance += room;
  if (limits.max_height) *limits.max_height -= room + request.uplift;
  if (limits.ceiling) *limits.ceiling -= room + request.uplift;
  if (limits.max_climb) *limits.max_climb *= kAngleRoom;
  if (limits.max_turn) *limits.max_turn *= kAngleRoom;
  if (limits.min_turn_radius) *limits.min_turn_radius /= kAngleRoom;

  Problem searched = with_search_slack(with_room_for(vehicle, problem));
  searched.limits.clearance += searched.slack.clearance;
  if (limits.max_height) *searched.limits.max_height -= searched.slack.max_height;
  problem.start = end_with_room(problem.start, searched);
  problem.goal = end_with_room(problem.goal, searched);
  limits.margin += room_beside_zones(problem, request.room);
  return true;
}

/// A scenario of the `route` model, whose front trades length against climb.
std::optional<Scenario> scenario_of_detour(Scenario scenario, const DetourRequest& request) {
  const Model& model = *std::ranges::find(model_table(), "route", &Model::name);
  const Problem& whole = scenario.flights.front().problem;
  Problem problem{.terrain = whole.terrain,
                  .floor = whole.floor,
                  .start = request.start,
                  .goal = request.goal,
                  .objectives = {{"length", {{Term::kLength}}}, {"climb", {{Term::kTotalClimb}}}},
                  .limits = whole.limits,
                  .zones = whole.zones,
                  .polygons = whole.polygons,
                  .radio = whole.radio,
                  .radio_floor = whole.radio_floor,
                  .before_start = request.before_start,
                  .after_goal = request.after_goal};
  problem.limits.terrain_along_legs = problem.limits.zones_along_legs = true;
  if (!leave_room(scenario.vehicle, request, problem)) return std::nullopt;
  problem.altitude = usual_altitudes(problem);
  const RouteSizing sizing = size_route(with_room_for(scenario.vehicle, problem));
  problem.points = sizing.points;
  scenario.model = model.name;
  scenario.flights = {{.problem = std::move(problem), .speed = scenario.flights.front().speed}};
  scenario.separation.reset();
  scenario.search = {std::string(model.algorithm), sizing.population,
                     sizing.population * sizing.iterations};
  return scenario;
}

}  // namespace

Detours plan_detours(const Scenario& scenario, const DetourRequest& request,
                     const PlanOptions& options) {
  const std::optional<Scenario> detour = scenario_of_detour(scenario, request);
  if (!detour) return {.failure = "no height holds the limits from both altitudes of home"};
  if (detour->flights.front().problem.straight_distance() < 0.01) return {};
  Plan plan;
  try {
    plan = plan_routes(*detour, options);
  } catch (const NoRouteError& error) {
    return {.failure = error.what()};
  }
  if (plan.outcome == Outcome::kEngineFailed) throw EngineError(plan.failure);
  std::vector<Route>& routes = plan.flights.front().routes;
  std::ranges::sort(routes, {}, [](const Route& route) {
    return route.objectives[0] + kClimbCost * route.objectives[1];
  });
  // Neighbours on a front are alike, and would fail alike.
  const std::size_t count = std::min(routes.size(), kMostDetours);
  Detours detours;
  for (std::size_t i = 0; i < count; ++i) {
    std::vector<Vec3>& path =
        routes[i * (routes.size() - 1) / std::max<std::size_t>(count - 1, 1)].path;
    for (Vec3& point : path) point = point - scenario.origin;
    detours.paths.push_back(std::move(path));
  }
  return detours;
}

}  // namespace pathfront
