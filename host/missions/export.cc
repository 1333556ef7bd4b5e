#include "host/missions/export.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/io/number.h"
#include "host/io/output_files.h"
#include "host/io/text_file.h"
#include "host/missions/mavlink.h"
#include "host/missions/mission_constraints.h"
#include "host/missions/simplification.h"
#include "host/polyline.h"
#include "host/scenario/corridor.h"
#include "kernels/error.h"
#include "kernels/names.h"
#include "kernels/reference/scorer.h"

namespace pathfront {
namespace {

/// The smallest altitude that is written, in metres. An autopilot cannot tell a smaller one from 0.
constexpr double kLeastAltitude = 0.011;

bool is_for_autopilots(MissionFormat format) {
  return format == MissionFormat::kPlan || format == MissionFormat::kWaypoints;
}

int route_named(const Plan& plan, int number, std::string_view choice) {
  const FlightPlan& flight = plan.flights[number];
  if (flight.routes.empty()) throw NoRouteError(fmt::format("flight {} has no route", number + 1));
  const std::string name = lower_case(trimmed(choice));
  if (!plan.fleet.empty() && (name.empty() || name == "chosen")) return plan.fleet[number];
  if (name.empty() || name == "knee") return flight.knee;
  if (name == "shortest") return flight.shortest();
  if (name == "safest") return flight.safest();
  const double index = parse_number(name).value_or(-1);
  const auto last = static_cast<int>(flight.routes.size()) - 1;
  if (index >= 0 && index <= last && index == std::floor(index)) return static_cast<int>(index);
  throw InputError(
      fmt::format("the route must be {}knee, shortest, safest or an index from 0 to {}; got '{}'",
                  plan.fleet.empty() ? "" : "chosen, ", last, excerpt(choice)));
}

void require_exportable(const Plan& plan, const Scenario& scenario, MissionFormat format,
                        const ExportOptions& options) {
  const auto flights = std::min(std::ssize(plan.flights), std::ssize(scenario.flights));
  if (options.flight < 1 || options.flight > flights) {
    throw InputError(
        fmt::format("the flight must be from 1 to {}; got {}", flights, options.flight));
  }
  if (!scenario.georeference && format != MissionFormat::kCsv) {
    throw InputError(
        fmt::format("the map of {} is not georeferenced, so its routes have no latitude "
                    "and longitude; only .csv, in the scenario's coordinates, is possible",
                    plan.source.name));
  }
  if (options.frame == AltitudeFrame::kSeaLevel) return;
  if (options.frame == AltitudeFrame::kHome && is_for_autopilots(format)) return;
  throw InputError(
      fmt::format("altitudes cannot be written {}: they are above sea level, or in "
                  ".plan and .waypoints above home",
                  meaning_of(options.frame)));
}

/// The scenario that the written mission is checked against. Constraints that cannot be measured on
/// a mission are left out, and checked on the planned route.
Scenario flown_by(const Vehicle& vehicle, Scenario scenario) {
  scenario.vehicle = vehicle.completed_by(scenario.vehicle);
  for (Flight& flight : scenario.flights) {
    std::erase_if(flight.problem.constraints, std::not_fn(is_measured_along_legs));
  }
  return scenario;
}

/// A stored route may have been planned on more of a huge map than its scenario reads today.
Scenario with_ground_under(const Route& route, int flight, const Scenario& scenario) {
  const Problem& problem = scenario.flights[flight].problem;
  if (!scenario.corridor || std::ssize(route.genes) != problem.genes()) return scenario;
  std::vector<LatLon> places;
  std::ranges::transform(reference::Scorer(problem).trace(scenario.to_problem_genes(route.genes)),
                         std::back_inserter(places),
                         [&](Vec3 point) { return scenario.georeference->to_lat_lon(point); });
  return with_ground_at(scenario, places, 0);
}

class RouteExporter {
 public:
  RouteExporter(const Plan& plan, const Scenario& scenario, MissionFormat format,
                const ExportOptions& options)
      : plan_(plan),
        scenario_(flown_by(options.vehicle, scenario)),
        format_(format),
        options_(options),
        flight_(options.flight - 1),
        problem_(scenario.flights[flight_].problem),
        result_{.route = route_named(plan, flight_, options.route)} {}

  ExportedRoute run() && {
    const std::vector<Vec3> path = checked_path();
    // A plane's turns and ramps depend on the waypoints, so it may need those that were planned.
    if (!write_any_way(simplified(path)) && scenario_.vehicle.has_wings()) {
      write_any_way(divided_for_px4(simplify_path(scenario_, flight_, path, kInLine)));
    }
    const MissionVerdict& verdict = result_.verdict;
    if (!verdict.passed()) {
      const std::vector<std::string> violations = describe_violations(scenario_, verdict);
      refuse("fails as written: " + (violations.empty()
                                         ? describe_unjudged(verdict.unjudged.front())
                                         : violations.front()));
    }
    if (result_.waypoints > kMostWaypoints) {
      refuse(fmt::format("needs {} waypoints to hold its limits, and a mission has room for {}",
                         result_.waypoints, kMostWaypoints));
    }
    std::ranges::copy(remarks_, std::back_inserter(result_.warnings));
    if (plan_.flights.size() > 1 &&
        (plan_.fleet.empty() || plan_.fleet[flight_] != result_.route)) {
      result_.warnings.emplace_back("this route is not checked against the other flights");
    }
    return std::move(result_);
  }

 private:
  static constexpr int kMostWaypoints = kMostMissionItems - 2;
  static constexpr double kInLine = 1e-6;  ///< A tolerance that drops only points in line.

  void refuse(std::string_view why) {
    const std::string message = fmt::format("route {} {}", result_.route, why);
    if (!options_.force) throw UnsafeRouteError(message + "; --force exports it all the same");
    result_.warnings.push_back(message);
  }

  std::vector<Vec3> checked_path() {
    const Route& route = plan_.flights[flight_].routes[result_.route];
    if (std::ssize(route.genes) != problem_.genes()) {
      throw InputError(
          fmt::format("route {} has {} genes, but its scenario now needs {}; plan again",
                      result_.route, route.genes.size(), problem_.genes()));
    }
    reference::Scorer scorer(problem_);
    std::vector<Vec3> path = scorer.trace(scenario_.to_problem_genes(route.genes));
    const Verdict verdict = verify_path(problem_, path);
    if (!route.verified) {
      refuse("is not verified: it breaks a limit between its samples, or as flown");
    } else if (!verdict.passed()) {
      const Breach& first = verdict.breaches.front();
      refuse(fmt::format(
          "no longer holds, {}: it breaks {} at {}",
          first.on_arc ? "on the arc of its turn radius" : "so the map or the zones have changed",
          name_of(first.limit), describe_position(scenario_, first.position)));
    }
    check_planned_constraints(scorer, route);
    return path;
  }

  void check_planned_constraints(reference::Scorer& scorer, const Route& route) {
    for (const std::string& name : plan_.source.callbacks) {
      if (std::ranges::count(plan_.objectives, name) > 0) continue;
      has_constraints_ = true;
      if (std::ranges::count(problem_.constraints, name, &Constraint::name) > 0) continue;
      result_.warnings.push_back(fmt::format(
          "the constraint '{}' was a callback; it held when the route was planned, and is not "
          "checked again",
          excerpt(name)));
    }
    if (problem_.constraints.empty()) return;
    const std::vector<int>& failures =
        scorer.score(scenario_.to_problem_genes(route.genes)).failures;
    auto failed = failures.end() - std::ssize(problem_.constraints);
    for (const Constraint& constraint : problem_.constraints) {
      if (*failed++ > 0)
        refuse(fmt::format("no longer holds the constraint '{}'", constraint.name));
    }
  }

  /// Simplifies within a tolerance, so that the route keeps what it was chosen for, such as its
  /// distance from a slope. In a fleet it must also keep its timing, and under a constraint
  /// its sum, so then only collinear points go.
  std::vector<Vec3> simplified(const std::vector<Vec3>& path) {
    const bool fleet = plan_.flights.size() > 1;
    const double usual = std::min(2.0, length_along(path) / 2000);
    const auto within = [&](double tolerance) {
      return divided_for_px4(simplify_path(scenario_, flight_, path, tolerance));
    };
    std::vector<Vec3> waypoints = within(fleet || has_constraints_ ? kInLine : usual);
    if (fleet && std::ssize(waypoints) > kMostWaypoints) {
      result_.warnings.emplace_back(
          "thinning has moved the route; its separation is not checked again");
    }
    if (has_constraints_ && std::ssize(waypoints) > kMostWaypoints) {
      result_.warnings.emplace_back(
          "thinning has moved the route; only constraints on sums along its legs are checked "
          "again");
    }
    for (int slack = 2; slack <= 128 && std::ssize(waypoints) > kMostWaypoints; slack *= 2) {
      waypoints = within(slack * usual);
    }
    return waypoints;
  }

  std::vector<Vec3> divided_for_px4(const std::vector<Vec3>& waypoints) const {
    if (scenario_.vehicle.autopilot != Autopilot::kPx4 || !scenario_.georeference) return waypoints;
    // PX4 measures on a sphere, which is up to 0.6% off.
    const double longest = 0.99 * kLongestPx4Leg / scenario_.georeference->scale().most;
    std::vector<Vec3> divided = {waypoints.front()};
    for (const Vec3& to : std::span(waypoints).subspan(1)) {
      const Vec3 from = divided.back();
      const auto pieces = static_cast<int>(std::ceil(norm(to - from) / longest));
      for (int i = 1; i < pieces; ++i) divided.push_back(between(from, to, 1.0 * i / pieces));
      divided.push_back(to);
    }
    return divided;
  }

  MissionFile mission_of(const std::vector<Vec3>& waypoints, bool takes_off) const {
    MissionFile mission{
        .name = fmt::format("{}, route {}",
                            std::filesystem::path(plan_.source.name).filename().string(),
                            result_.route),
        .speed = scenario_.flights[flight_].speed,
        .vehicle = scenario_.vehicle};
    if (!scenario_.georeference) {
      for (const Vec3& point : waypoints)
        mission.scenario_points.push_back(point + scenario_.origin);
      return mission;
    }
    const Vec3 start = waypoints.front();
    mission.home = scenario_.georeference->to_lat_lon(start);
    const double ground = problem_.terrain->ground(start.x, start.y).value_or(start.z);
    mission.home_altitude = std::abs(ground) < kLeastAltitude ? kLeastAltitude : ground;
    const double zero = options_.frame == AltitudeFrame::kHome ? *mission.home_altitude : 0;
    const auto add = [&](MissionItem::Action action, Vec3 at) {
      mission.items.push_back({action, static_cast<int>(mission.items.size()) + 1,
                               scenario_.georeference->to_lat_lon(at), written_altitude(at, zero),
                               options_.frame});
    };
    if (takes_off) {
      add(MissionItem::Action::kTakeOff, start);
      if (scenario_.vehicle.kind == VehicleKind::kVtol)
        mission.items[0].command = mav::kVtolTakeOff;
    }
    for (const Vec3& point : waypoints) add(MissionItem::Action::kWaypoint, point);
    return mission;
  }

  /// ArduPilot reads an altitude of 0 as "keep the present one", so such an altitude is moved a
  /// little, up or down, to the side with more room.
  double written_altitude(Vec3 at, double zero) const {
    if (!is_for_autopilots(format_) || std::abs(at.z - zero) >= kLeastAltitude) return at.z - zero;
    const Limits& limits = problem_.limits;
    const double height = at.z - problem_.terrain->ground(at.x, at.y).value_or(at.z);
    const double room_above = std::min(limits.max_height.value_or(HUGE_VAL) - height,
                                       limits.ceiling.value_or(HUGE_VAL) - at.z);
    return room_above > 2 * kLeastAltitude ? kLeastAltitude : -kLeastAltitude;
  }

  bool write(const MissionFile& mission) {
    result_.text = mission_text(mission, format_);
    result_.verdict = check_mission(parse_mission(result_.text, "the export"), scenario_, flight_);
    return result_.verdict.passed();
  }

  /// A multicopter is made to stop at each corner that it would round into a zone or the ground.
  bool write_with_stops(MissionFile mission) {
    if (write(mission)) return true;
    if (!is_for_autopilots(format_) || scenario_.vehicle.has_wings()) return false;
    for (const Breach& breach : result_.verdict.breaches) {
      if (breach.place != Breach::Place::kTurn) return false;
      mission.items.at(breach.leg - 1).hold = 1;
    }
    if (plan_.flights.size() > 1) {
      remarks_.emplace_back(
          "the vehicle stops at corners close to a zone; its timing is not checked again");
    }
    return write(mission);
  }

  /// Writes the mission with a take-off item if one can be flown. It cannot be by a plane, or from
  /// under a start that is above a building.
  bool write_any_way(const std::vector<Vec3>& waypoints) {
    result_.waypoints = static_cast<int>(waypoints.size());
    result_.length = length_along(waypoints);
    const bool plane = scenario_.vehicle.kind == VehicleKind::kPlane;
    remarks_.clear();
    if (!is_for_autopilots(format_)) return write(mission_of(waypoints, false));
    if (plane || !write_with_stops(mission_of(waypoints, true))) {
      remarks_.clear();
      if (!write_with_stops(mission_of(waypoints, false))) return false;
      remarks_.emplace_back(
          plane ? "there is no take-off or landing: the plane must reach the start in flight"
                : "there is no take-off: the climb to the start breaks a limit");
    }
    std::ranges::copy(
        autopilot_rejections(parse_mission(result_.text, "the export"), scenario_.vehicle),
        std::back_inserter(remarks_));
    return true;
  }

  const Plan& plan_;
  const Scenario scenario_;  ///< With the vehicle of the options.
  MissionFormat format_;
  const ExportOptions& options_;
  int flight_;
  const Problem& problem_;
  bool has_constraints_ = !problem_.constraints.empty();
  ExportedRoute result_;
  std::vector<std::string> remarks_;  ///< Warnings about the text that was written last.
};

}  // namespace

ExportedRoute export_route(const Plan& plan, const Scenario& scenario, MissionFormat format,
                           const ExportOptions& options) {
  require_exportable(plan, scenario, format, options);
  const int flight = options.flight - 1;
  const Route& route = plan.flights[flight].routes[route_named(plan, flight, options.route)];
  return RouteExporter(plan, with_ground_under(route, flight, scenario), format, options).run();
}

ExportedRoute export_route(const Plan& plan, const Scenario& scenario,
                           const std::filesystem::path& file, const ExportOptions& options) {
  const MissionFormat format = mission_format_of(file);
  const std::string name = file.filename().string();
  require_writable(file.parent_path(), {&name, 1});
  ExportedRoute exported = export_route(plan, scenario, format, options);
  for (std::string& warning : replace_marked_file(file, exported.text)) {
    exported.warnings.push_back(std::move(warning));
  }
  return exported;
}

}  // namespace pathfront
