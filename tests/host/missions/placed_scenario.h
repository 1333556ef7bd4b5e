#pragma once

#include <memory>
#include <span>
#include <vector>

#include "host/planning/plan.h"
#include "host/scenario/scenario.h"

namespace pathfront::test {

/// A metre east is 2e-5 degrees and a metre north 9e-6, which is about true at 63 degrees north.
inline LatLon place_at(double x, double y) { return {63 + 9e-6 * y, 10 + 2e-5 * x}; }

/// A map of 4 km by 2 km with cells of 100 m and a clearance of 50 m.
template <class Height>
Scenario placed_scenario(const Height& height) {
  std::vector<float> heights;
  for (int y = 0; y <= 2000; y += 100) {
    for (int x = 0; x <= 4000; x += 100) heights.push_back(height(x, y));
  }
  Scenario scenario;
  scenario.flights = {
      Flight{Problem{.terrain = std::make_shared<Terrain>(41, 21, 100, 100, heights),
                     .limits = {.clearance = 50}}}};
  scenario.georeference = std::make_shared<Georeference>(
      4000, 2000, [](Vec3 point) { return place_at(point.x, point.y); });
  return scenario;
}

/// A plain at 200 m, with a ridge of 260 m from south to north at x = 2000.
inline Scenario ridge_scenario() {
  return placed_scenario([](int x, int) { return x == 2000 ? 260 : 200; });
}

/// A plan whose one route is `path`, which becomes the scenario's flight.
inline Plan plan_along(const std::vector<Vec3>& path, Scenario& scenario) {
  Problem& problem = scenario.flights[0].problem;
  problem.start = path.front();
  problem.goal = path.back();
  problem.points = static_cast<int>(path.size()) - 2;
  Route route{.objectives = {1}, .verified = true};
  for (const auto& [x, y, z] : std::span(path).subspan(1, problem.points)) {
    route.genes.insert(route.genes.end(), {x, y, z});
  }
  return {.objectives = {"length"}, .flights = {{.routes = {route}}}};
}

/// 2 cm above the clearance, across the ridge, with a point every 10 m.
inline std::vector<Vec3> hugging_path(const Scenario& scenario) {
  std::vector<Vec3> path;
  for (int step = 10; step <= 390; ++step) {
    const double x = 10.0 * step;
    path.push_back(
        {x, 1000, scenario.flights[0].problem.terrain->ground(x, 1000).value_or(0) + 50.02});
  }
  return path;
}

}  // namespace pathfront::test
