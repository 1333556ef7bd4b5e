#include "host/scenario/corridor.h"

#include <fmt/core.h>

#include <algorithm>
#include <string>

#include "host/scenario/coordinates.h"
#include "host/scenario/segments.h"
#include "host/verification/barriers.h"

namespace pathfront {
namespace {

bool stores_ground_at(const Terrain& terrain, Vec3 point) {
  if (!(point.y >= 0 && point.y <= terrain.depth())) return false;
  const ColumnRange stored = terrain.stored_columns(static_cast<int>(point.y / terrain.cell_y()));
  const double column = point.x / terrain.cell_x();
  return column >= stored.begin && column <= stored.end - 1;
}

}  // namespace

std::optional<double> wider_corridor(const Scenario& scenario) {
  // Each try reads and searches the whole corridor, so the steps are few and large.
  constexpr double kGrowth = 4;
  constexpr std::size_t kMostNodesToWiden = 50'000'000;
  if (!scenario.corridor) return std::nullopt;
  const double width = *scenario.corridor;
  const auto needs_room = [width](const Segment& segment) {
    const Problem& problem = segment.problem;
    return width < problem.straight_distance() && problem.terrain->tiled() &&
           problem.terrain->data().size() <= kMostNodesToWiden && is_cut_off_beyond(problem, width);
  };
  const bool closed = width > 0 && std::ranges::any_of(scenario.flights, [&](const Flight& flight) {
                        return std::ranges::any_of(segments_of(flight.problem), needs_room);
                      });
  return closed ? std::optional(kGrowth * width) : std::nullopt;
}

Scenario with_ground_at(Scenario scenario, std::span<const LatLon> places, double radius) {
  constexpr double kRoomForTurns = 1000;
  if (!scenario.corridor) return scenario;
  const auto is_covered = [&](LatLon place) {
    const Terrain& terrain = *scenario.flights.front().problem.terrain;
    const Vec3 centre = scenario.georeference->to_problem(place);
    const auto stores = [&](double east, double north) {
      return stores_ground_at(terrain, centre + radius * Vec3{east, north, 0});
    };
    return stores(-1, -1) && stores(-1, 1) && stores(1, -1) && stores(1, 1);
  };
  if (std::ranges::all_of(places, is_covered)) return scenario;
  std::string cover;
  for (const LatLon& place : places) cover += fmt::format("\"{}\",\n", coordinates_text({place}));
  ScenarioSource source = std::move(scenario.source);
  const Problem& problem = scenario.flights.front().problem;
  const Problem without_map{.objectives = problem.objectives, .constraints = problem.constraints};
  scenario = {.flights = {{without_map}}};  // Frees the map, and keeps the callbacks.
  source.callbacks.clear();
  source.overrides.push_back(fmt::format("terrain.cover=[{}]", cover));
  source.overrides.push_back(fmt::format("terrain.cover_radius={}", radius + kRoomForTurns));
  return load_scenario(source).with_callbacks_of(scenario);
}

}  // namespace pathfront
