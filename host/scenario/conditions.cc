#include "host/scenario/conditions.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/scenario/flight_cost.h"
#include "host/scenario/sections.h"
#include "kernels/names.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {
namespace {

/// The fraction of the usable energy that a route may take. An exported mission differs a little.
constexpr double kPlannedFraction = 0.995;

std::string file_assignment(std::string_view key, const std::string& file) {
  return fmt::format("{}={}", key, toml_string(std::filesystem::absolute(file).string()));
}

/// Whether a flag's value is meant as a file, even if there is none.
bool names_a_file(const std::filesystem::path& text) {
  std::error_code unknown;
  return std::filesystem::exists(text, unknown) || text.has_parent_path() || text.has_extension();
}

std::optional<double> parse_bearing(std::string_view text) {
  const std::string lower = lower_case(trimmed(text));
  std::string_view number = lower;
  for (const std::string_view unit : {"°", "deg"}) {
    if (number.ends_with(unit)) number.remove_suffix(unit.size());
  }
  return parse_number(number);
}

/// The bearing and the speed, as far as each can be read.
std::array<std::optional<double>, 2> parse_wind(std::string_view text) {
  const std::size_t mark = text.find_first_of(",/@");
  if (mark == std::string_view::npos) return {parse_bearing(text), std::nullopt};
  return {parse_bearing(text.substr(0, mark)),
          parse_quantity(text.substr(mark + 1), Quantity::kSpeed)};
}

/// Upwards, to three digits.
double rounded_up(double value) {
  const double step = std::pow(10, std::floor(std::log10(value)) - 2);
  return std::ceil(value / step) * step;
}

void limit_energy(const Entry& root, Problem& problem) {
  if (problem.performance.battery == 0) return;
  const std::string name(kBatteryName);
  if (const std::optional<std::string> fault = fault_of_name(problem, name, true)) {
    root.fail(*fault + " by an objective or a constraint, but the vehicle's battery needs it");
  }
  problem.constraints.push_back({.name = name,
                                 .terms = {{Term::kEnergy}},
                                 .max = kPlannedFraction * problem.performance.usable_energy()});
}

/// For a vehicle that turns wider than the one that the scenario was loaded with.
void widen_turns(double radius, Scenario& scenario) {
  if (radius <= scenario.stated_limits.min_turn_radius.value_or(0)) return;
  scenario.stated_limits.min_turn_radius = radius;
  const ScaleRange scale = scenario.georeference ? scenario.georeference->scale() : ScaleRange{};
  for (Flight& flight : scenario.flights) {
    flight.problem.limits.min_turn_radius =
        tightened_for_scale(scenario.stated_limits, scale).min_turn_radius;
  }
}

}  // namespace

std::string vehicle_assignment(const std::string& name_or_file) {
  const bool built_in = std::ranges::count(kVehicleKindNames, lower_case(name_or_file)) > 0;
  if (!built_in && names_a_file(name_or_file)) return file_assignment("vehicle.file", name_or_file);
  return "vehicle.kind=" + toml_string(name_or_file);
}

std::string speed_assignment(std::string_view speed) {
  return fmt::format("vehicle.speed={}", quantity_value("--speed", speed, Quantity::kSpeed));
}

std::vector<std::string> uniform_wind_assignments(std::string_view wind) {
  const auto [from, speed] = parse_wind(wind);
  if (!from || !speed) return {};
  return {fmt::format("wind.from={}", *from), fmt::format("wind.speed={}", *speed)};
}

std::vector<std::string> wind_assignments(const std::string& wind_or_file) {
  const auto [from, speed] = parse_wind(wind_or_file);
  if (from && speed) return uniform_wind_assignments(wind_or_file);
  std::error_code unknown;
  if (std::filesystem::exists(wind_or_file, unknown) ||
      (!from && !speed && names_a_file(wind_or_file))) {
    return {file_assignment("wind.file", wind_or_file)};
  }
  throw InputError(fmt::format("--wind {}, or a raster file; got '{}'", kUniformWindForm,
                               excerpt(wind_or_file)));
}

void complete_flights(const Entry& root, Scenario& scenario) {
  for (Flight& flight : scenario.flights) {
    Problem& problem = flight.problem;
    Vec3 least = problem.start;
    Vec3 most = problem.start;
    const auto include = [&](Vec3 point) {
      least = {std::min(least.x, point.x), std::min(least.y, point.y), 0};
      most = {std::max(most.x, point.x), std::max(most.y, point.y), 0};
    };
    include(problem.goal);
    for (const Stop& stop : flight.stops) include(stop.at);
    problem.ground_axes = ground_axes_at(scenario, between(least, most, 0.5));
    problem.overhead = overhead_of(flight);
    limit_energy(root, problem);
  }
}

Scenario with_conditions(Scenario scenario, std::span<const std::string> assignments) {
  if (assignments.empty()) return scenario;
  ScenarioSource& source = scenario.source;
  bool other_wind = false;
  for (const std::string& assignment : assignments) {
    source.overrides.push_back(assignment);
    if (assignment.starts_with("vehicle.file")) source.vehicle_file.clear();
    other_wind |= assignment.starts_with("wind");
  }
  const TomlValue document = overridden_document(source);
  const std::vector<KeyAlias> flags = flags_behind(source);
  const Entry root(document, source.name, flags);
  const VehicleSection section(root, source);
  scenario.vehicle = section.vehicle().completed_by(scenario.vehicle);
  widen_turns(section.turn_radius().value_or(0), scenario);

  const Problem& first = scenario.flights.front().problem;
  const Wind wind = other_wind ? read_wind(root, first.terrain, scenario) : first.wind;
  for (int i = 0; i < std::ssize(scenario.flights); ++i) {
    Problem& problem = scenario.flights[i].problem;
    std::erase_if(problem.constraints,
                  [&](const Constraint& constraint) { return is_battery(constraint, problem); });
    problem.performance = section.performance(i, scenario.vehicle.kind);
    problem.wind = wind;
    scenario.flights[i].speed = problem.performance.airspeed;
    if (!problem.performance.knows_power() &&
        Problem{.constraints = problem.constraints}.uses(Term::kEnergy)) {
      root["vehicle"]["cruise_power"].fail("a constraint on energy needs the vehicle's power");
    }
  }
  complete_flights(root, scenario);
  return scenario;
}

VehicleKind stated_kind(ScenarioSource source) {
  const TomlValue document = overridden_document(source);
  const Entry root(document, source.name);
  return VehicleSection(root, source).vehicle().kind.value_or(VehicleKind::kMulticopter);
}

Performance performance_as(VehicleKind kind, const Scenario& scenario, int flight) {
  const Performance& loaded = scenario.flights.at(flight).problem.performance;
  if (loaded.hovers == (kind != VehicleKind::kPlane) &&
      loaded.on_wings == (kind != VehicleKind::kMulticopter)) {
    return loaded;
  }
  ScenarioSource source = scenario.source;
  const TomlValue document = overridden_document(source);
  return VehicleSection(Entry(document, source.name), source).performance(flight, kind);
}

GroundAxes ground_axes_at(const Scenario& scenario, Vec3 point) {
  if (!scenario.georeference) return {};
  constexpr double kStep = 10;
  const Georeference& earth = *scenario.georeference;
  const LatLon here = earth.to_lat_lon(point);
  const Vec3 east{-std::sin(radians(here.longitude)), std::cos(radians(here.longitude)), 0};
  const Vec3 north = cross(surface_normal(here), east);
  // Short steps along the meridian and the parallel give the metres in a radian of each.
  const LatLon level{std::clamp(here.latitude, -89.9, 89.9), 0};
  const auto radius_towards = [&](LatLon other) {
    return distance_between(level, other) / norm(surface_normal(other) - surface_normal(level));
  };
  const double east_radius = radius_towards({level.latitude, 0.01});
  const double north_radius = radius_towards({level.latitude + 0.01, 0});
  const auto axis = [&](Vec3 step) {
    const Vec3 turn = surface_normal(earth.to_lat_lon(point + step)) -
                      surface_normal(earth.to_lat_lon(point - step));
    return (0.5 / kStep) * Vec3{east_radius * dot(turn, east), north_radius * dot(turn, north), 0};
  };
  return {axis({kStep, 0, 0}), axis({0, kStep, 0})};
}

bool is_battery(const Constraint& constraint, const Problem& problem) {
  return problem.performance.battery > 0 && constraint.name == kBatteryName;
}

bool exceeds_battery(const Performance& vehicle, double energy) {
  return vehicle.battery > 0 && energy > kPlannedFraction * vehicle.usable_energy();
}

std::string describe_battery_needed(const Performance& vehicle, double energy) {
  return fmt::format(
      "{:.1f} Wh, which with a reserve of {:g}% needs a battery of {:g} Wh; the vehicle has {:g} "
      "Wh",
      energy, 100 * vehicle.reserve,
      rounded_up(energy / (1 - vehicle.reserve) / std::pow(kPlannedFraction, 2)), vehicle.battery);
}

std::optional<Vec3> stop_in_too_strong_wind(const Problem& problem) {
  std::vector<Vec3> places = {problem.start, problem.goal};
  for (const auto& point : problem.fixed_points) places.push_back(point.at);
  const auto wind_at = [&](Vec3 at) { return reference::strongest_wind(problem, at, at); };
  const Vec3 worst = std::ranges::max(places, {}, wind_at);
  if (wind_at(worst) < problem.performance.wind_limit()) return std::nullopt;
  return worst;
}

std::string describe_wind_too_strong(double wind) {
  return fmt::format("{:.1f} m/s, which needs an airspeed above {:g} m/s", wind,
                     rounded_up(wind / (1 - Performance::kLeastHeadway)));
}

}  // namespace pathfront
