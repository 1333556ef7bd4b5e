#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "host/ground.h"
#include "host/scenario/positions.h"
#include "host/scenario/sections.h"
#include "host/terrain/viewshed.h"
#include "host/verification/radio_coverage.h"

namespace pathfront {
namespace {

/// A search stays this many metres above the shadows, for the rounding of corners and for what lies
/// between the viewshed's rays.
constexpr double kRoomOverShadows = 2;

/// The height above the ground under `point` from which a station is in sight.
double height_of_shadow(const Problem& problem, Vec3 point) {
  point = point_on_ground(*problem.terrain, point);
  return problem.radio->rise_needed(point, point);
}

/// A vertical take-off or landing under `point`.
void check_pad_in_sight(const Problem& problem, Vec3 point, bool lands, Scenario& scenario) {
  const double shadow = height_of_shadow(problem, point);
  if (shadow <= kNegligibleShadow) return;
  const std::string hidden =
      fmt::format("the {} at {} is out of sight below {:.1f} m above the ground",
                  lands ? "landing" : "take-off", describe_position(scenario, point), shadow);
  if (shadow <= problem.limits.clearance) {
    scenario.warnings.push_back("radio: " + hidden);
    return;
  }
  const std::string why =
      fmt::format("{}, and only the {:g} m of the clearance may be; add a station that sees it",
                  hidden, problem.limits.clearance);
  if (lands) throw InputError("radio: " + why);
  scenario.warnings.push_back(fmt::format("radio: {}, or the mission will have no take-off", why));
}

}  // namespace

std::vector<Entry> radio_entries(const Entry& root) {
  return root["limits"]["radio"].items(kMostRadioStations);
}

void read_radio(const Entry& root, Problem& problem, Scenario& scenario) {
  const std::vector<Entry> entries = radio_entries(root);
  if (entries.empty()) return;
  if (!problem.limits.terrain_along_legs) {
    root["limits"]["radio"].fail("needs limits.continuous = true");
  }
  std::vector<Vec3> stations;
  stations.reserve(entries.size());
  for (const Entry& entry : entries) stations.push_back(read_antenna(entry, problem, scenario));

  const double scale = scenario.georeference ? scenario.georeference->scale().most : 1;
  const Viewers viewers{.stations = stations,
                        .height = problem.limits.clearance - kRoomOverShadows,
                        .curvature = scale * scale / (2 * kEarthRadius)};
  problem.radio_floor = std::make_shared<const Terrain>(
      raised_into_sight(problem.floor_or_terrain(), *problem.terrain, viewers));
  problem.radio = std::make_shared<const RadioCoverage>(problem.terrain, stations, scale);
}

void check_pads_in_sight(const Entry& root, Scenario& scenario) {
  const std::vector<Entry> tables = root["flight"].items(size_limits::kFlights);
  for (std::size_t i = 0; i < tables.size(); ++i) {
    const Flight& flight = scenario.flights[i];
    const Problem& problem = flight.problem;
    const Entry checked = tables[i]["check_ends"];
    // The climb-out and the approach of a vehicle with wings are checked as they are laid out.
    if (!problem.radio || scenario.vehicle.has_wings() || (checked && !checked.flag())) continue;
    const auto is_start = [&problem](Vec3 at) {
      return horizontal_norm(at - problem.start) < 0.01;
    };
    if (!flight.lands || !is_start(problem.goal)) {
      check_pad_in_sight(problem, problem.start, false, scenario);
    }
    for (const Stop& stop : flight.stops) {
      if (stop.lands) check_pad_in_sight(problem, stop.at, true, scenario);
    }
    if (flight.lands) check_pad_in_sight(problem, problem.goal, true, scenario);
  }
}

}  // namespace pathfront
