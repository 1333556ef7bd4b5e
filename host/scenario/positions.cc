#include "host/scenario/positions.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/ground.h"
#include "host/scenario/sections.h"
#include "host/terrain/elevation_file.h"
#include "host/verification/verification.h"
#include "kernels/names.h"
#include "kernels/reference/geometry.h"

namespace pathfront {
namespace {

/// The first point with ground under it on the way from `point` to the middle of the map.
Vec3 first_ground_inland(const Terrain& terrain, Vec3 point) {
  const Vec3 middle{terrain.width() / 2, terrain.depth() / 2, 0};
  const int steps = std::max(terrain.columns(), terrain.rows());
  for (int step = 0; step <= steps; ++step) {
    const Vec3 place = between(point, middle, static_cast<double>(step) / steps);
    if (terrain.ground(place.x, place.y)) return place;
  }
  return point;
}

/// The `at` or the `share` of a table.
Vec3 read_xy(const Entry& entry, const Terrain& terrain, Scenario& scenario) {
  if (entry["at"]) {
    const std::vector<double> at = entry["at"].numbers("[x, y]");
    return Vec3{at[0], at[1], 0} - scenario.origin;
  }
  const std::vector<double> share = entry["share"].numbers("[x, y]", kFraction);
  const Vec3 asked{share[0] * terrain.width(), share[1] * terrain.depth(), 0};
  const Vec3 point = first_ground_inland(terrain, asked);
  if (point != asked) {
    scenario.warnings.push_back(entry.describe(
        fmt::format("is over missing data, and moves {:.0f} m towards the middle, to {}",
                    norm(point - asked), describe_position(scenario, point))));
  }
  return point;
}

/// The floor from which a search measures the clearance.
const Terrain& searched_floor(const Problem& problem) {
  return problem.radio_floor ? *problem.radio_floor : problem.floor_or_terrain();
}

/// A little over the least altitude that the limits allow, but at most halfway to the greatest.
double default_altitude(const Problem& problem, const Terrain& floor, Vec3 point, double spare) {
  const Limits& limits = problem.limits;
  const double ground = problem.terrain->ground(point.x, point.y).value_or(0);
  const double least = floor.ground(point.x, point.y).value_or(ground) + limits.clearance;
  spare = std::max({spare, 5.0, limits.clearance / 10});
  if (limits.max_height) spare = std::min(spare, (ground + *limits.max_height - least) / 2);
  if (limits.ceiling) spare = std::min(spare, (*limits.ceiling - least) / 2);
  return least + std::max(spare, 0.01);
}

/// The same, but in sight of the radio. The user is told if that takes more height.
double default_altitude(const Entry& entry, const Problem& problem, Vec3 point, Scenario& scenario,
                        double spare) {
  const double usual = default_altitude(problem, problem.floor_or_terrain(), point, spare);
  const double in_sight = default_altitude(problem, searched_floor(problem), point, spare);
  if (in_sight > usual + 1 && scenario.source.name != kGivenRouteName) {
    scenario.warnings.push_back(entry.describe(
        fmt::format("is put {:.0f} m above the ground, to be in sight of a radio station",
                    in_sight - problem.terrain->ground(point.x, point.y).value_or(0))));
  }
  return std::max(usual, in_sight);
}

Vec3 read_position(const Entry& entry, const Problem& problem, Scenario& scenario, double spare) {
  if (!entry.is_table() && !entry.is_text()) {
    const std::vector<double> point = entry.numbers("[x, y, z]");
    return Vec3{point[0], point[1], point[2]} - scenario.origin;
  }
  const std::optional<MissionEnd> geographic = read_lat_lon(entry);
  std::optional<double> height = geographic ? geographic->height : std::nullopt;
  if (entry.is_table()) {
    entry.allow_keys({"at", "share", "lat", "lon", "z", "above_ground", "hold", "land"});
    const std::array forms = {!!entry["at"], !!entry["share"], geographic.has_value()};
    if (std::ranges::count(forms, true) != 1) {
      entry.fail("needs either at = [x, y] or share = [x, y], or lat and lon");
    }
    if (!entry["z"] == !entry["above_ground"] && (entry["z"] || !geographic)) {
      entry.fail("needs either z or above_ground");
    }
    height = entry["above_ground"].optional_quantity(Quantity::kLength);
  }
  Vec3 point = geographic ? place_on_map(entry, geographic->place, scenario)
                          : read_xy(entry, *problem.terrain, scenario);
  if (height) {
    point.z = problem.terrain->ground(point.x, point.y).value_or(0) + *height;
  } else {
    const bool has_z = entry.is_table() && entry["z"];
    point.z = has_z ? entry["z"].quantity(Quantity::kLength)
                    : default_altitude(entry, problem, point, scenario, spare);
  }
  return point;
}

void check_on_map(const Entry& entry, Vec3 point, const Terrain& terrain,
                  const Scenario& scenario) {
  if (beyond_map(terrain, point) <= 0) return;
  const Vec3 origin = scenario.origin;
  std::string why =
      fmt::format("is off the map, which spans x = {:.10g} to {:.10g} and y = {:.10g} to {:.10g}",
                  origin.x, origin.x + terrain.width(), origin.y, origin.y + terrain.depth());
  if (scenario.georeference) {
    why += fmt::format(", or from {} to {}", describe_position(scenario, {}),
                       describe_position(scenario, {terrain.width(), terrain.depth(), 0}));
  }
  throw OffMapError(0, entry.describe(why));
}

/// Refuses an end. One that was given in map coordinates is also named by latitude and longitude.
struct EndError {
  const Entry& entry;
  const Scenario& scenario;
  Vec3 point;

  [[noreturn]] void fail(const std::string& why) const {
    if (!scenario.georeference || read_lat_lon(entry)) entry.fail(why);
    entry.fail(fmt::format("at {}, {}", describe_position(scenario, point), why));
  }
};

void check_end_in_sight(const EndError& end, Vec3 point, double ground, const Problem& problem) {
  const Limits& limits = problem.limits;
  const std::optional<double> floor = problem.radio_floor->ground(point.x, point.y);
  if (!floor) end.fail("is hidden from every radio station by missing data, or too near that");
  const double least = *floor + limits.clearance;
  const std::string needs =
      fmt::format("must be more than {:.1f} m above the ground to be in sight of a radio station",
                  least - ground + 0.05);
  if (limits.max_height && least - ground >= *limits.max_height) {
    end.fail(fmt::format("{}, but the max_height is {} m", needs, *limits.max_height));
  }
  if (limits.ceiling && least >= *limits.ceiling) {
    end.fail(fmt::format("{}, but the ceiling is {} m", needs, *limits.ceiling));
  }
  if (point.z <= least) end.fail(needs);
}

void check_end_heights(const EndError& end, Vec3 point, const Problem& problem) {
  const Limits& limits = problem.limits;
  const std::optional<double> ground = problem.terrain->ground(point.x, point.y);
  const std::optional<double> floor = problem.floor_or_terrain().ground(point.x, point.y);
  if (!ground || !floor) {
    end.fail(fmt::format("is {} missing data; --nodata (terrain.nodata) gives such cells a height",
                         ground ? "too near for the margin to" : "over"));
  }
  const double height = point.z - *ground;
  if (height < 0) end.fail(fmt::format("is under the ground, which is at {:g} m there", *ground));
  if (height <= limits.clearance + 1e-9) {
    end.fail(fmt::format("is {:g} m above the ground, but must be above the clearance of {} m",
                         height, limits.clearance));
  }
  if (point.z - *floor <= limits.clearance) {
    end.fail(
        fmt::format("is {:g} m above the ground, but must be above {:.1f} m to clear the "
                    "slope within the margin; raise it or lower the margin",
                    height, *floor - *ground + limits.clearance + 0.05));
  }
  if (problem.radio_floor) check_end_in_sight(end, point, *ground, problem);
  if (limits.max_height && height > *limits.max_height) {
    end.fail(fmt::format("is {:g} m above the ground, over the max_height of {} m", height,
                         *limits.max_height));
  }
  if (limits.ceiling && point.z > *limits.ceiling) {
    end.fail(fmt::format("is at {:g} m, above the ceiling of {} m", point.z, *limits.ceiling));
  }
}

/// The first zone that a leg enters, or whose margin it enters, as a message names it.
std::optional<std::string> zone_met(const Problem& problem, Vec3 from, Vec3 to) {
  const double margin = problem.limits.margin;
  const auto depth_in = [&](const Zone& zone, double beyond) {
    return from == to ? reference::depth_in(zone, beyond, from)
                      : reference::depth_in(zone, beyond, from, to);
  };
  for (std::size_t i = 0; i < problem.zones.size(); ++i) {
    if (depth_in(problem.zones[i], margin) < 0) continue;
    return fmt::format("{}zone[{}]", depth_in(problem.zones[i], 0) >= 0 ? "" : "the margin of ", i);
  }
  if (!problem.polygons) return std::nullopt;
  for (const Polygon& polygon : *problem.polygons) {
    if (!reference::enters(polygon, margin, 0, from, to)) continue;
    const bool inside = reference::enters(polygon, 0, 0, from, to);
    return fmt::format("{}the no-fly zone {}", inside ? "" : "the margin of ", polygon.name());
  }
  return std::nullopt;
}

}  // namespace

std::string_view position_in(std::string_view text) {
  const std::string lower = lower_case(text);
  const std::size_t option = std::min(lower.find("hold"), lower.find("land"));
  if (option == std::string::npos) return text;
  const std::string_view before = text.substr(0, option);
  return before.substr(0, before.find_last_not_of(",; \t") + 1);
}

std::optional<MissionEnd> read_lat_lon(const Entry& entry) {
  if (entry.is_text()) {
    const std::optional<MissionEnd> end = parse_coordinates(position_in(entry.text()));
    if (!end) entry.fail(kCoordinatesForm);
    if (end->height > size_limits::kMagnitude) {
      entry.fail(fmt::format("is over the limit of {}", size_limits::kMagnitude));
    }
    return end;
  }
  if (!entry.is_table() || (!entry["lat"] && !entry["lon"])) return std::nullopt;
  constexpr Allowed kTurn{.low = -360, .high = 360};
  return MissionEnd{{entry["lat"].number(kTurn), entry["lon"].number(kTurn)}};
}

Vec3 place_on_map(const Entry& entry, LatLon place, const Scenario& scenario) {
  if (!scenario.georeference) {
    entry.fail("is a latitude and longitude, but the map has no known place on the Earth");
  }
  if (std::abs(place.latitude) > 90) entry.fail("has a latitude beyond 90; latitude comes first");
  return scenario.georeference->to_problem(place);
}

Vec3 read_end(const Entry& entry, const Problem& problem, Scenario& scenario, double spare) {
  Vec3 point = read_position(entry, problem, scenario, spare);
  check_on_map(entry, point, *problem.terrain, scenario);
  // An end at just the greatest height or the ceiling must not be rounded over it.
  const std::optional<double> ground = problem.terrain->ground(point.x, point.y);
  if (const auto& most = problem.limits.max_height;
      most && ground && std::abs(point.z - *ground - *most) < 1e-9) {
    point.z -= 1e-9;
  }
  if (const auto& top = problem.limits.ceiling; top && std::abs(point.z - *top) < 1e-9) {
    point.z = std::min(point.z, *top);
  }
  return point;
}

Vec3 read_antenna(const Entry& entry, const Problem& problem, Scenario& scenario) {
  const std::optional<MissionEnd> place = read_lat_lon(entry);
  if (place && !place->height && (entry.is_text() || (!entry["z"] && !entry["above_ground"]))) {
    entry.fail("needs the antenna's height above the ground, as in LAT,LON,HEIGHT");
  }
  const Vec3 point = read_position(entry, problem, scenario, 0);
  check_on_map(entry, point, *problem.terrain, scenario);
  const std::optional<double> ground = problem.terrain->ground(point.x, point.y);
  if (!ground) entry.fail("is over missing data; --nodata (terrain.nodata) gives it a height");
  if (point.z <= *ground) {
    entry.fail(fmt::format("must be above the ground, which is at {:g} m there", *ground));
  }
  return point;
}

void check_end_within_limits(const Entry& entry, Vec3 point, const Problem& problem,
                             const Scenario& scenario) {
  const EndError end{entry, scenario, point};
  check_end_heights(end, point, problem);
  if (const auto zone = zone_met(problem, point, point)) end.fail("is inside " + *zone);
}

void check_landing_site(const Entry& entry, Vec3 point, const Problem& problem,
                        const Scenario& scenario) {
  const Vec3 ground = point_on_ground(*problem.terrain, point);
  if (const auto zone = zone_met(problem, point, ground)) {
    EndError{entry, scenario, point}.fail("is no place to land: the way down enters " + *zone);
  }
}

Vec3 end_with_room(Vec3 end, const Problem& problem) {
  constexpr double kLeastRoom = 0.005;  // Mission files round positions to about a millimetre.
  const double room = std::max(with_search_slack(problem).slack.length, kLeastRoom);
  const Limits& limits = problem.limits;
  const double ground = point_on_ground(*problem.terrain, end).z;
  const double low = point_on_ground(searched_floor(problem), end).z + limits.clearance;
  const double high =
      std::min(ground + limits.max_height.value_or(HUGE_VAL), limits.ceiling.value_or(HUGE_VAL));
  const double inset = std::min(room, (high - low) / 2);
  end.z = std::min(std::max(end.z, low + inset), high - inset);
  return end;
}

std::string describe_position(const Scenario& scenario, Vec3 point) {
  if (scenario.georeference) {
    const LatLon place = scenario.georeference->to_lat_lon(point);
    return fmt::format("{:.6f}, {:.6f}", place.latitude, place.longitude);
  }
  return fmt::format("x {:.2f}, y {:.2f}", point.x + scenario.origin.x,
                     point.y + scenario.origin.y);
}

}  // namespace pathfront
