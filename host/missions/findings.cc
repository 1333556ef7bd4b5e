// What a check of a mission found, in an operator's words and as JSON.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "host/io/text_file.h"
#include "host/missions/mission_check.h"
#include "host/scenario/conditions.h"

namespace pathfront {
namespace {

std::string zone_finding(const std::string& zone, const Breach& breach) {
  if (breach.value <= 0) return "inside " + zone;
  return fmt::format("{:.2f} m from {}, with a margin of {:g} m", breach.value, zone, breach.bound);
}

const std::string& polygon_name(const Problem& problem, const Breach& breach) {
  return breach.zone_name.empty() ? problem.polygons->at(breach.zone).name() : breach.zone_name;
}

std::string place_in_mission(const Breach& breach) {
  using Place = Breach::Place;
  if (is_at_corner(breach.limit)) return fmt::format("at item {}", breach.leg);
  if (breach.place == Place::kTurn) return fmt::format("in the turn at item {}", breach.leg);
  if (breach.place == Place::kCircle) return fmt::format("on the circle of item {}", breach.leg);
  return fmt::format(
      "on the way to item {}{}{}", breach.leg,
      breach.jumped_from < 0 ? "" : fmt::format(" after the jump from item {}", breach.jumped_from),
      breach.place == Place::kCurve  ? " (beside the straight leg)"
      : breach.place == Place::kRamp ? " (having changed altitude early)"
                                     : "");
}

std::string finding_of(const Problem& problem, const Breach& breach) {
  if (breach.no_data) return breach.beside ? "no map data within the margin" : "no map data";
  if (breach.limit == Limit::kZones)
    return zone_finding(fmt::format("zone {}", breach.zone), breach);
  if (breach.limit == Limit::kNoFly) return zone_finding(polygon_name(problem, breach), breach);
  if (breach.limit == Limit::kWind) return describe_wind_too_strong(breach.value);

  const LimitInfo& info = info_of(breach.limit);
  std::string finding = fmt::format("{:.2f} {}", breach.value, name_of(info.unit));
  if (!info.datum.empty()) finding += fmt::format(" {}", info.datum);
  if (breach.beside) finding += " within the margin";
  if (info.field.get == nullptr) return finding;
  return fmt::format("{}, with a limit of {:g} {}", finding, breach.bound, name_of(info.unit));
}

std::string radio_finding(const Scenario& scenario, const Breach& breach) {
  const std::string part =
      fmt::format("hidden for {:.0f} m, from an altitude of {:.1f} m to {:.1f} m at {}",
                  std::ceil(norm(breach.until - breach.position)), breach.position.z,
                  breach.until.z, describe_position(scenario, breach.until));
  if (breach.no_data) return part + "; the line of sight crosses missing data or leaves the map";
  return fmt::format("{}; it must be {:.1f} m higher", part, std::ceil(10 * breach.value) / 10);
}

nlohmann::ordered_json place_json(const Scenario& scenario, Vec3 position) {
  const Vec3 at = position + scenario.origin;
  if (!scenario.georeference) return {{"x", at.x}, {"y", at.y}, {"altitude", at.z}};
  const LatLon place = scenario.georeference->to_lat_lon(position);
  return {{"latitude", place.latitude}, {"longitude", place.longitude}, {"altitude", at.z}};
}

std::string constraint_finding(const Scenario& scenario, const BrokenConstraint& broken) {
  const Problem& problem = scenario.flights.front().problem;
  if (is_battery({broken.name}, problem)) {
    return "battery: the mission takes " +
           describe_battery_needed(problem.performance, broken.value);
  }
  return fmt::format("{} over the whole mission: {:.8g}, with a {} of {:.8g}", broken.name,
                     broken.value, broken.value > broken.bound ? "max" : "min", broken.bound);
}

}  // namespace

std::string describe_breach(const Scenario& scenario, const Breach& breach) {
  return fmt::format("{} {}, at {}: {}", name_of(breach.limit), place_in_mission(breach),
                     describe_position(scenario, breach.position),
                     breach.limit == Limit::kRadio
                         ? radio_finding(scenario, breach)
                         : finding_of(scenario.flights.front().problem, breach));
}

std::vector<std::string> describe_violations(const Scenario& scenario,
                                             const MissionVerdict& verdict) {
  std::vector<std::string> lines;
  lines.reserve(verdict.breaches.size() + verdict.broken_constraints.size());
  for (const Breach& breach : verdict.breaches) lines.push_back(describe_breach(scenario, breach));
  for (const BrokenConstraint& broken : verdict.broken_constraints) {
    lines.push_back(constraint_finding(scenario, broken));
  }
  return lines;
}

std::string describe_unjudged(const Unjudged& unjudged) {
  if (unjudged.first == unjudged.last)
    return fmt::format("item {}: {}", unjudged.first, unjudged.what);
  return fmt::format("items {} to {}: {}", unjudged.first, unjudged.last, unjudged.what);
}

std::string verdict_json(const Scenario& scenario, const MissionVerdict& verdict) {
  using Json = nlohmann::ordered_json;  // It writes null for what is not finite.
  Json violations = Json::array();
  for (const Breach& breach : verdict.breaches) {
    Json& entry = violations.emplace_back(Json{{"limit", name_of(breach.limit)},
                                               {"item", breach.leg},
                                               {"value", breach.value},
                                               {"bound", breach.bound}});
    if (breach.jumped_from >= 0) entry["jumped_from"] = breach.jumped_from;
    entry.update(place_json(scenario, breach.position));
    if (breach.limit == Limit::kRadio) entry["until"] = place_json(scenario, breach.until);
    entry["message"] = describe_breach(scenario, breach);
  }
  for (const BrokenConstraint& broken : verdict.broken_constraints) {
    violations.push_back({{"limit", broken.name},
                          {"value", broken.value},
                          {"bound", broken.bound},
                          {"message", constraint_finding(scenario, broken)}});
  }
  Json unjudged = Json::array();
  for (const Unjudged& items : verdict.unjudged) {
    unjudged.push_back({{"first_item", items.first},
                        {"last_item", items.last},
                        {"message", describe_unjudged(items)}});
  }
  return Json{{"passed", verdict.passed()},
              {"least_clearance", verdict.lowest.height},
              {"greatest_height", verdict.highest.height},
              {"length", verdict.length},
              {"time", verdict.time.value_or(NAN)},
              {"energy", verdict.energy.value_or(NAN)},
              {"energy_left", verdict.energy_left.value_or(NAN)},
              {"needed_return_height", verdict.needed_return_height.value_or(NAN)},
              {"violations", violations},
              {"unjudged", unjudged},
              {"notes", verdict.notes},
              {"warnings", verdict.warnings}}
      .dump(2, ' ', false, Json::error_handler_t::replace);
}

}  // namespace pathfront
