#include "host/report/plan_report.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "host/flight/steps.h"
#include "host/missions/chosen_route.h"
#include "host/polyline.h"
#include "host/report/briefing_facts.h"
#include "host/report/checked_mission.h"
#include "host/report/map_data.h"
#include "host/report/page.h"
#include "host/scenario/scenario.h"
#include "host/verification/verification.h"
#include "kernels/error.h"
#include "kernels/parallel.h"

namespace pathfront {
namespace {

/// Of all flights together, besides those that have a role.
constexpr std::size_t kMostShownRoutes = 300;
constexpr int kMostShownSamples = 300;
constexpr int kProfileIntervals = 160;

/// By index, the routes of a flight to show, each with its roles.
std::map<std::size_t, std::vector<std::string>> shown_routes(const Plan& plan, std::size_t flight) {
  const FlightPlan& front = plan.flights[flight];
  std::map<std::size_t, std::vector<std::string>> shown;
  const std::size_t count = std::min(front.routes.size(), kMostShownRoutes / plan.flights.size());
  for (std::size_t i = 0; i < count; ++i) shown.try_emplace(i * front.routes.size() / count);
  if (!plan.fleet.empty()) shown[plan.fleet[flight]].emplace_back("chosen");
  shown[front.shortest()].emplace_back("shortest");
  shown[front.knee].emplace_back("knee");
  shown[front.safest()].emplace_back("safest");
  return shown;
}

/// Along the ground. The line passes the stops in order.
std::vector<double> distances_to(std::span<const Stop> stops, std::span<const Vec3> line) {
  const std::vector<Station> stations = downsample_path(line, static_cast<int>(line.size()));
  std::vector<double> distances;
  distances.reserve(stops.size());
  auto passed = stations.begin();
  for (const Stop& stop : stops) {
    passed = std::find_if(passed, stations.end() - 1,
                          [&](const Station& at) { return is_at(stop, at.position); });
    distances.push_back(passed->distance);
  }
  return distances;
}

/// In the problems' frame.
std::vector<Vec3> path_of(const Route& route, const Scenario& scenario) {
  std::vector<Vec3> path = route.path;
  for (Vec3& sample : path) sample = sample - scenario.origin;
  return path;
}

nlohmann::json route_data(const Scenario& scenario, const Flight& flight, const Route& route) {
  const Problem& problem = flight.problem;
  const std::vector<Vec3> path = path_of(route, scenario);
  const std::vector<Vec3> line = line_along(path, flight, scenario.vehicle);
  double ascent = 0;
  for (std::size_t i = 1; i < line.size(); ++i) {
    ascent += std::max(line[i].z - line[i - 1].z, 0.0);
  }
  const double greatest_height =
      route.greatest_height ? *route.greatest_height : verify_path(problem, path).highest.height;
  return {
      {"objectives", route.objectives},
      {"verified", route.verified},
      {"least_clearance", route.least_clearance},
      {"greatest_height", greatest_height},
      {"length", length_along(line)},
      {"ascent", ascent},
      {"time", route.time.value_or(NAN)},
      {"energy", route.energy.value_or(NAN)},
      {"energy_left", route.energy_left.value_or(NAN)},
      {"path", path_data(downsample_path(line, kMostShownSamples))},
      {"under", ground_under(problem, profile_stations(*problem.terrain, line, kProfileIntervals))},
      {"stop_distances", distances_to(flight.stops, line)}};
}

nlohmann::json flight_data(const Scenario& scenario, const Plan& plan, std::size_t flight) {
  const Problem& problem = scenario.flights[flight].problem;
  const std::vector<Stop>& stops = scenario.flights[flight].stops;
  const FlightPlan& front = plan.flights[flight];
  nlohmann::json data = {
      {"number", flight + 1},
      {"route_count", front.routes.size()},
      {"verified_count", std::ranges::count(front.routes, true, &Route::verified)},
      {"history", nlohmann::json::array()}};
  data["stops"] = nlohmann::json::array();
  for (const Stop& stop : stops) {
    data["stops"].push_back(
        {{"at", {stop.at.x, stop.at.y, stop.at.z}}, {"hold", stop.hold}, {"lands", stop.lands}});
  }
  data["lands"] = scenario.flights[flight].lands;
  data["limits"] = limits_data(problem.limits);
  for (const auto& [index, roles] : shown_routes(plan, flight)) {
    nlohmann::json& route = data["routes"].emplace_back(
        route_data(scenario, scenario.flights[flight], front.routes[index]));
    route["index"] = index;
    route["roles"] = roles;
  }
  for (const Snapshot& snapshot : front.history) {
    data["history"].push_back({{"evaluations", snapshot.evaluations},
                               {"feasible_share", snapshot.feasible_share},
                               {"best", snapshot.best}});
  }
  return data;
}

Box surroundings_of(const Scenario& scenario, const Plan& plan) {
  std::vector<Vec3> extremes;
  for (std::size_t i = 0; i < plan.flights.size(); ++i) {
    for (const Route& route : plan.flights[i].routes) {
      const std::vector<Vec3> line =
          line_along(path_of(route, scenario), scenario.flights[i], scenario.vehicle);
      for (const auto axis : {&Vec3::x, &Vec3::y}) {
        const auto [least, most] = std::ranges::minmax(line, {}, axis);
        extremes.insert(extremes.end(), {least, most});
      }
    }
  }
  return square_about(extremes);
}

std::string report_title(const Scenario& scenario) {
  if (!scenario.title.empty()) return scenario.title;
  const ScenarioSource& source = scenario.source;
  return source.dem ? "Routes over " + source.dem->filename().string() : source.name;
}

std::vector<std::string> report_notices(const Scenario& scenario, const Plan& plan) {
  std::vector<std::string> notices = scenario.warnings;
  notices.insert(notices.end(), plan.warnings.begin(), plan.warnings.end());
  if (plan.outcome != Outcome::kComplete) {
    std::string cause = "The engine failed (" + plan.failure + ")";
    if (plan.outcome == Outcome::kInterrupted) cause = "The search was interrupted";
    if (plan.outcome == Outcome::kStopped) cause = "A callback stopped the search";
    notices.push_back(cause + ": these are the best routes found until then.");
  }
  return notices;
}

/// The export, or the planned line alone if there is none. No figure of the planned route is shown.
nlohmann::json briefed_flight(const Scenario& scenario, const Plan& plan,
                              const BriefedRoute& briefed) {
  const FlightPlan& front = plan.flights[briefed.flight];
  const Flight& flight = scenario.flights[briefed.flight];
  const bool chosen = !plan.fleet.empty() && plan.fleet[briefed.flight] == briefed.route;
  const MissionFile mission =
      briefed.exported ? parse_mission(briefed.exported->text, "the export") : MissionFile{};
  const CheckedMission checked(mission, scenario, briefed.flight);
  nlohmann::json route;
  if (briefed.exported) {
    route = checked.route_data(briefed.exported->verdict);
    for (const std::string& warning : briefed.exported->warnings) {
      route["warnings"].push_back(warning);
    }
  } else {
    const nlohmann::json planned = route_data(scenario, flight, front.routes[briefed.route]);
    route = {{"path", planned["path"]},
             {"under", planned["under"]},
             {"verified", false},
             {"refusal", briefed.refusal}};
  }
  route["index"] = briefed.route;
  route["planned_roles"] = shown_routes(plan, briefed.flight)[briefed.route];
  route["separated"] = plan.flights.size() == 1 || chosen;
  nlohmann::json data = checked.flight_data(std::move(route));
  add_planned_facts(front, chosen, data["facts"]);
  return data;
}

}  // namespace

bool has_briefing(const Scenario& scenario) {
  const bool built_in = std::ranges::count(built_in_scenarios().files, scenario.source.text,
                                           &EmbeddedFile::bytes) > 0;
  return scenario.model == "route" || (scenario.georeference && !built_in);
}

nlohmann::json plan_report_data(const Scenario& scenario, const Plan& plan) {
  nlohmann::json data =
      map_data(scenario, scenario.flights.front().problem, surroundings_of(scenario, plan));
  data.update({{"title", report_title(scenario)},
               {"notices", report_notices(scenario, plan)},
               {"version", plan.version},
               {"model", plan.model},
               {"algorithm", plan.settings.algorithm},
               {"population", plan.settings.population},
               {"seed", std::to_string(plan.settings.seed)},  // JavaScript has only 53 bits.
               {"backend", plan.backend},
               {"hardware", plan.hardware},
               {"evaluations", plan.evaluations},
               {"seconds", plan.seconds},
               {"objectives", plan.objectives},
               {"flight_count", plan.flights.size()}});
  for (std::size_t flight = 0; flight < plan.flights.size(); ++flight) {
    if (plan.flights[flight].routes.empty()) continue;
    data["flights"].push_back(flight_data(scenario, plan, flight));
  }
  return data;
}

std::vector<BriefedRoute> briefed_routes(const Scenario& scenario, const Plan& plan,
                                         const std::string& route) {
  std::vector<BriefedRoute> briefed;
  for (int flight = 0; flight < std::ssize(plan.flights); ++flight) {
    if (plan.flights[flight].routes.empty()) continue;
    briefed.push_back({.flight = flight, .route = route_named(plan, flight, route)});
  }
  const MissionFormat format = scenario.georeference ? MissionFormat::kPlan : MissionFormat::kCsv;
  parallel_for(std::ssize(briefed), 1, [&](std::ptrdiff_t begin, std::ptrdiff_t end) {
    for (BriefedRoute& one : std::span(briefed).subspan(begin, end - begin)) {
      try {
        one.exported =
            export_route(plan, scenario, format, {.route = route, .flight = one.flight + 1});
      } catch (const NoRouteError& error) {
        one.refusal = error.what();
      } catch (const InputError& error) {
        one.refusal = error.what();
      }
    }
  });
  return briefed;
}

std::string plan_report_html(const Scenario& scenario, const Plan& plan, nlohmann::json data,
                             std::span<const BriefedRoute> briefed) {
  if (has_briefing(scenario)) {
    nlohmann::json& briefing = data["briefing"] = briefing_heading("plan");
    for (const BriefedRoute& one : briefed) {
      briefing["flights"].push_back(briefed_flight(scenario, plan, one));
    }
  }
  return assemble_page(
      "plan.html",
      {"three_licence.js", "three.min.js", "plan_model.js", "relief.js", "map_marks.js",
       "map_view.js", "profile_view.js", "scene_meshes.js", "scene_view.js", "route_table.js",
       "picked_route.js", "front_views.js", "waypoint_table.js", "briefing.js", "plan_page.js"},
      data);
}

std::string plan_report_html(const Scenario& scenario, const Plan& plan, const std::string& route) {
  return plan_report_html(
      scenario, plan, plan_report_data(scenario, plan),
      has_briefing(scenario) ? briefed_routes(scenario, plan, route) : std::vector<BriefedRoute>());
}

}  // namespace pathfront
