#include "host/report/briefing_facts.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <ctime>
#include <nlohmann/json.hpp>

#include "host/ground.h"
#include "host/io/number.h"
#include "host/scenario/flight_cost.h"
#include "host/verification/radio_coverage.h"

namespace pathfront {
namespace {

using Facts = std::vector<std::array<std::string, 2>>;

std::string vehicle_text(const Scenario& scenario, const Vehicle& vehicle) {
  std::string text = vehicle.kind ? std::string(name_of(*vehicle.kind)) : "multicopter (assumed)";
  if (vehicle.drone) text += ", " + *vehicle.drone;
  if (vehicle.autopilot) text += fmt::format(", on {}", name_of(*vehicle.autopilot));
  const std::filesystem::path file = scenario.source.vehicle_file;
  return file.empty() ? text : fmt::format("{}, from {}", text, file.filename().string());
}

std::string bearing_text(double bearing) {
  return fmt::format("{:03}° true", (std::lround(bearing) + 359) % 360 + 1);
}

std::string wind_text(const Wind& wind) {
  if (!wind.uniform()) {
    return fmt::format("from a raster, up to {:.1f} m/s on the map", wind.strongest());
  }
  if (wind.strongest() == 0) return "calm is assumed";
  const double from = degrees(std::atan2(-wind.east, -wind.north));
  return fmt::format("from {} at {:.1f} m/s", bearing_text(from), wind.strongest());
}

Facts condition_facts(const Scenario& scenario, const CheckConditions& conditions,
                      const MissionFile& mission) {
  const Performance& vehicle = conditions.problem.performance;
  Facts facts = {
      {"vehicle", vehicle_text(scenario, conditions.vehicle)},
      {"speeds", fmt::format("{:.3g} m/s unless an item sets another; climb {:.3g}, "
                             "descent {:.3g} m/s",
                             vehicle.airspeed, vehicle.climb_rate, vehicle.descent_rate)}};
  if (vehicle.knows_power()) {
    facts.push_back(
        {"power", fmt::format("{:g} W in cruise, at {:g} kg", vehicle.cruise_power, vehicle.mass)});
  }
  facts.push_back({"wind", wind_text(conditions.problem.wind)});
  if (const std::optional<double> altitude = conditions.home_altitudes.front();
      mission.home && altitude) {
    facts.push_back({"home", fmt::format("{:.6f}, {:.6f}, at {:.1f} m", mission.home->latitude,
                                         mission.home->longitude, *altitude)});
  }
  if (const std::optional<double> height = conditions.vehicle.return_height) {
    facts.push_back({"return", fmt::format("at {:g} m above home", *height)});
  }
  return facts;
}

std::string constraint_text(const Constraint& constraint, const Problem& problem) {
  if (constraint.callback) return "a callback";
  std::vector<std::string> terms;
  terms.reserve(constraint.terms.size());
  for (const auto& [term, weight] : constraint.terms) {
    const std::string name(is_layer(term) ? problem.layers.at(layer_of(term)).name : name_of(term));
    terms.push_back(weight == 1 ? name : fmt::format("{:g} × {}", weight, name));
  }
  std::string text = fmt::format("{}", fmt::join(terms, " + "));
  if (constraint.min) text += fmt::format(" at least {:.8g}", *constraint.min);
  if (constraint.min && constraint.max) text += " and";
  if (constraint.max) text += fmt::format(" at most {:.8g}", *constraint.max);
  return text;
}

std::string radio_text(const Scenario& scenario, const Problem& problem) {
  std::vector<std::string> stations;
  for (const Vec3& at : problem.radio->stations()) {
    const double height = at.z - point_on_ground(*problem.terrain, at).z;
    stations.push_back(fmt::format("{} ({:.1f} m up)", describe_position(scenario, at), height));
  }
  return fmt::format("in sight of {}", fmt::join(stations, " or "));
}

Facts limit_facts(const Scenario& scenario, const Problem& problem) {
  Facts facts;
  for (const LimitInfo& info : limit_catalog()) {
    const std::string label(info.setting.label);
    if (const std::optional<double> bound = info.bound(scenario.stated_limits)) {
      facts.push_back({label, fmt::format("{:g} {}{}{}", *bound, name_of(info.unit),
                                          info.datum.empty() ? "" : " ", info.datum)});
    } else if (info.limit == Limit::kMaxHeight || info.limit == Limit::kCeiling) {
      facts.push_back({label, "none"});  // The law often sets one, so its absence is news.
    }
  }
  if (const Limits& limits = scenario.stated_limits; limits.terrain_margin != limits.margin) {
    facts.push_back({"terrain margin", fmt::format("{:g} m", limits.terrain_margin)});
  }
  if (problem.radio) facts.push_back({"radio", radio_text(scenario, problem)});
  if (const Performance& vehicle = problem.performance; vehicle.battery > 0) {
    facts.push_back({"battery", fmt::format("{:g} Wh, with a reserve of {:g}%", vehicle.battery,
                                            100 * vehicle.reserve)});
  } else {
    facts.push_back({"battery", "not known, so not checked"});
  }
  for (const Constraint& constraint : problem.constraints) {
    facts.push_back({constraint.name, constraint_text(constraint, problem)});
  }
  if (scenario.separation && scenario.flights.size() > 1) {
    facts.push_back(
        {"separation", fmt::format("{:g} m or {:g} s from each other flight",
                                   scenario.separation->metres, scenario.separation->seconds)});
  }
  return facts;
}

Facts map_facts(const Scenario& scenario, const Terrain& terrain) {
  const MapSource& map = scenario.map_source;
  Facts facts = {{"source", map.files.empty() ? "synthetic terrain"
                                              : fmt::format("{}", fmt::join(map.files, ", "))},
                 {"cells", fmt::format("{:.1f} by {:.1f} m", terrain.cell_x(), terrain.cell_y())}};
  if (!map.crs.empty()) facts.push_back({"system", map.crs});
  if (!map.files.empty()) {
    facts.push_back({"height datum", map.height_datum.empty() ? "not stated; taken as sea level"
                                                              : map.height_datum});
  }
  facts.push_back({"positions", scenario.georeference ? "WGS 84, in degrees"
                                                      : "the scenario's x and y, in metres"});
  return facts;
}

}  // namespace

nlohmann::json briefing_facts(const Scenario& scenario, const CheckConditions& conditions,
                              const MissionFile& mission) {
  return {{"conditions", condition_facts(scenario, conditions, mission)},
          {"limits", limit_facts(scenario, conditions.problem)},
          {"map", map_facts(scenario, *conditions.problem.terrain)}};
}

void add_planned_facts(const FlightPlan& flight, bool is_chosen, nlohmann::json& facts) {
  const auto add = [&facts](std::string_view name, const std::string& text) {
    facts["conditions"].push_back(nlohmann::json::array({name, text}));
  };
  if (is_chosen) add("launch delay", duration_text(flight.launch_delay));
  if (flight.take_off_heading) add("take-off", bearing_text(*flight.take_off_heading));
  if (flight.landing_heading) add("landing", bearing_text(*flight.landing_heading));
}

nlohmann::json briefing_heading(std::string_view command) {
  constexpr double kYear10000 = 253'402'300'800;
  const char* stated = std::getenv("SOURCE_DATE_EPOCH");
  const double seconds = parse_number(stated != nullptr ? stated : "").value_or(-1);
  const std::time_t now =
      seconds >= 0 && seconds < kYear10000 ? static_cast<std::time_t>(seconds) : std::time(nullptr);
  std::tm parts{};
  std::array<char, 16> date{};
  std::strftime(date.data(), date.size(), "%F", gmtime_r(&now, &parts));
  return {{"command", command}, {"date", date.data()}};
}

}  // namespace pathfront
