#include "host/report/plan_report.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <nlohmann/json.hpp>
#include <nlohmann/json_fwd.hpp>

#include "host/flight/steps.h"
#include "host/polyline.h"
#include "host/report/downsample.h"
#include "host/report/page.h"
#include "host/scenario/scenario.h"
#include "host/verification/verification.h"

namespace pathfront {
namespace {

constexpr int kMostMapNodes = 200'000;

/// A lattice of latitudes and longitudes over the map, for the page to interpolate.
void add_place_lattice(const Georeference& georeference, const Box& box, nlohmann::json& ground) {
  constexpr int kSide = 17;
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  const double meridian = georeference.to_lat_lon(Vec3{box.west, box.south}).longitude;
  for (int row = 0; row < kSide; ++row) {
    for (int column = 0; column < kSide; ++column) {
      const LatLon place =
          georeference.to_lat_lon(Vec3{std::lerp(box.west, box.east, column / (kSide - 1.0)),
                                       std::lerp(box.south, box.north, row / (kSide - 1.0))});
      latitudes.push_back(place.latitude);
      // Without a jump at 180 degrees.
      longitudes.push_back(meridian + std::remainder(place.longitude - meridian, 360));
    }
  }
  ground["latitudes"] = latitudes;
  ground["longitudes"] = longitudes;
}

nlohmann::json ground_data(const Scenario& scenario, const CoarseGround& coarse) {
  nlohmann::json ground = {{"columns", coarse.columns},
                           {"rows", coarse.rows},
                           {"cell_x", coarse.cell_x},
                           {"cell_y", coarse.cell_y},
                           {"west", coarse.box.west},
                           {"south", coarse.box.south},
                           {"origin", {scenario.origin.x, scenario.origin.y}},
                           {"heights", packed_numbers(coarse.heights)}};
  if (scenario.georeference) add_place_lattice(*scenario.georeference, coarse.box, ground);
  return ground;
}

/// To the centimetre.
nlohmann::json ring_data(const Ring& ring) {
  nlohmann::json corners = nlohmann::json::array();
  for (const Vec3& corner : ring) {
    corners.push_back({std::round(corner.x * 100) / 100, std::round(corner.y * 100) / 100});
  }
  return corners;
}

nlohmann::json zone_data(const Zone& zone, std::size_t index) {
  const auto [x, y, z] = zone.center;
  nlohmann::json data = {{"name", "zone " + std::to_string(index + 1)},
                         {"center", {x, y, z}},
                         {"radius", zone.radius},
                         {"buffer", zone.buffer},
                         {"floor", zone.floor},
                         {"top", zone.top}};
  if (zone.shape == Shape::kSphere) data["shape"] = "sphere";
  if (zone.shape == Shape::kBox) {
    data["rings"].push_back(ring_data({{x - zone.half_x, y - zone.half_y},
                                       {x + zone.half_x, y - zone.half_y},
                                       {x + zone.half_x, y + zone.half_y},
                                       {x - zone.half_x, y + zone.half_y}}));
  }
  return data;
}

nlohmann::json obstacle_data(const Problem& problem, const Box& box) {
  nlohmann::json obstacles = nlohmann::json::array();
  for (std::size_t i = 0; i < problem.zones.size(); ++i) {
    const Zone& zone = problem.zones[i];
    if (box.near(zone.center, zone.center, zone.reach())) obstacles.push_back(zone_data(zone, i));
  }
  if (!problem.polygons) return obstacles;
  const double tolerance = std::max(box.east - box.west, box.north - box.south) / 10'000;
  for (const Polygon& polygon : *problem.polygons) {
    if (!polygon.box().near({box.west, box.south}, {box.east, box.north}, 0)) continue;
    nlohmann::json data = {
        {"name", polygon.name()}, {"floor", polygon.floor()}, {"top", polygon.top()}};
    for (const Ring& ring : polygon.rings()) {
      data["rings"].push_back(ring_data(downsample_ring(ring, tolerance)));
    }
    obstacles.push_back(std::move(data));
  }
  return obstacles;
}

/// The `ground` and the `obstacles` within about `wanted`, as assets/plan_model.js reads them.
nlohmann::json map_data(const Scenario& scenario, const Box& wanted) {
  const Problem& problem = scenario.flights.front().problem;
  const CoarseGround coarse = downsample_ground(*problem.terrain, wanted, kMostMapNodes);
  return {{"ground", ground_data(scenario, coarse)},
          {"obstacles", obstacle_data(problem, coarse.box)}};
}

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

template <class Measure>
nlohmann::json packed_along(const std::vector<Station>& stations, const Measure& measure) {
  std::vector<double> values(stations.size());
  std::ranges::transform(stations, values.begin(), measure);
  return packed_numbers(values);
}

nlohmann::json path_data(std::span<const Vec3> path) {
  const std::vector<Station> stations = downsample_path(path, kMostShownSamples);
  return {{"distance", packed_along(stations, &Station::distance)},
          {"x", packed_along(stations, [](const Station& at) { return at.position.x; })},
          {"y", packed_along(stations, [](const Station& at) { return at.position.y; })},
          {"z", packed_along(stations, [](const Station& at) { return at.position.z; })}};
}

nlohmann::json ground_under(const Problem& problem, std::span<const Vec3> path) {
  const std::vector<Station> stations = profile_stations(*problem.terrain, path, kProfileIntervals);
  const auto heights = [&stations](const Terrain& terrain) {
    return packed_along(stations, [&terrain](const Station& at) {
      return terrain.ground(at.position.x, at.position.y).value_or(std::nan(""));
    });
  };
  nlohmann::json under = {{"distance", packed_along(stations, &Station::distance)},
                          {"ground", heights(*problem.terrain)}};
  if (problem.floor) under["floor"] = heights(*problem.floor);
  return under;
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
  for (std::size_t i = 1; i < path.size(); ++i) {
    ascent += std::max(path[i].z - path[i - 1].z, 0.0);
  }
  const double greatest_height =
      route.greatest_height ? *route.greatest_height : verify_path(problem, path).highest.height;
  return {{"objectives", route.objectives},
          {"verified", route.verified},
          {"least_clearance", route.least_clearance},
          {"greatest_height", greatest_height},
          {"length", length_along(path)},
          {"ascent", ascent},
          {"time", route.time.value_or(NAN)},
          {"energy", route.energy.value_or(NAN)},
          {"energy_left", route.energy_left.value_or(NAN)},
          {"path", path_data(line)},
          {"under", ground_under(problem, line)},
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
  for (const LimitInfo& info : limit_catalog()) {
    if (const auto bound = info.bound(problem.limits)) data["limits"][info.setting.key] = *bound;
  }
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

/// A square about all routes, with room around them.
Box surroundings_of(const Scenario& scenario, const Plan& plan) {
  constexpr double kFar = std::numeric_limits<double>::infinity();
  Box box{kFar, kFar, -kFar, -kFar};
  for (std::size_t i = 0; i < plan.flights.size(); ++i) {
    for (const Route& route : plan.flights[i].routes) {
      for (const auto& [x, y, z] :
           line_along(path_of(route, scenario), scenario.flights[i], scenario.vehicle)) {
        box = {std::min(box.west, x), std::min(box.south, y), std::max(box.east, x),
               std::max(box.north, y)};
      }
    }
  }
  const double reach = 0.75 * std::max(box.east - box.west, box.north - box.south);
  const double x = (box.west + box.east) / 2;
  const double y = (box.south + box.north) / 2;
  return {x - reach, y - reach, x + reach, y + reach};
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

}  // namespace

std::string plan_report_html(const Scenario& scenario, const Plan& plan) {
  nlohmann::json data = map_data(scenario, surroundings_of(scenario, plan));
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
  return assemble_page("plan.html",
                       {"three_licence.js", "three.min.js", "plan_model.js", "relief.js",
                        "map_marks.js", "map_view.js", "profile_view.js", "scene_meshes.js",
                        "scene_view.js", "route_table.js", "picked_route.js", "plan_page.js"},
                       data);
}

}  // namespace pathfront
