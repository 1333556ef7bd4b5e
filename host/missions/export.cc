// Exporting has three steps: chosen_route.h checks the route again, simplification.h and
// route_items.h turn it into a mission, and written_mission.h writes that and checks the file.

#include "host/missions/export.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/flight/steps.h"
#include "host/io/number.h"
#include "host/io/output_files.h"
#include "host/missions/chosen_route.h"
#include "host/missions/endurance.h"
#include "host/missions/fleet_check.h"
#include "host/missions/format_limits.h"
#include "host/missions/formats.h"
#include "host/missions/mavlink.h"
#include "host/missions/mission_constraints.h"
#include "host/missions/route_fence.h"
#include "host/missions/route_items.h"
#include "host/missions/simplification.h"
#include "host/missions/terrain_frame.h"
#include "host/missions/written_mission.h"
#include "host/polyline.h"
#include "host/scenario/conditions.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// The scenario that the written mission is checked against. Constraints that cannot be measured on
/// a mission are left out, and checked on the planned route.
Scenario flown_by(const ExportOptions& options, Scenario scenario) {
  scenario.vehicle = options.vehicle.completed_by(scenario.vehicle);
  if (options.frame == AltitudeFrame::kTerrain) scenario.vehicle.autopilot = Autopilot::kArduPilot;
  for (Flight& flight : scenario.flights) {
    std::erase_if(flight.problem.constraints, std::not_fn(is_measured_along_legs));
  }
  return scenario;
}

/// Wings need their own take-offs, landings and holds, which are part of the planning.
void require_planned_kind(const Vehicle& asked, const Plan& plan, const Flight& flight) {
  const auto halts = [](const Stop& stop) { return stop.lands || stop.hold > 0; };
  if (!asked.kind ||
      !(flight.lands || flight.climb_out || std::ranges::any_of(flight.stops, halts)))
    return;
  const VehicleKind planned = stated_kind(plan.source);
  if (asked.kind == planned) return;
  throw InputError(fmt::format(
      "this flight takes off, lands or holds as a {} does; plan it again with --vehicle {}",
      name_of(planned), kVehicleKindNames.at(static_cast<std::size_t>(*asked.kind))));
}

class RouteExporter {
 public:
  RouteExporter(const Plan& plan, const Scenario& scenario, MissionFormat format,
                const ExportOptions& options)
      : plan_(plan),
        given_scenario_(scenario),
        format_(format),
        options_(options),
        flight_(options.flight - 1),
        result_{.route = route_named(plan, flight_, options.route),
                .frame = format == MissionFormat::kLitchi ? AltitudeFrame::kHome : options.frame},
        route_(check_chosen_route(plan, scenario, flight_, result_.route)),
        scenario_(flown_by(options, route_.scenario)) {
    if (is_fleets_choice() && scenario_.separation) fleet_.emplace(plan, scenario_, flight_);
  }

  ExportedRoute run() && {
    for (const std::string& fault : route_.faults) refuse(fault);
    warn(route_.warnings);
    // A plane's turns and ramps depend on the waypoints, and so does a fleet's timing. Either may
    // need those that were planned.
    if ((!write_any_way(simplified()) && scenario_.vehicle.has_wings()) || fleet_fault_) {
      write_any_way(has_steps() ? route_.path : waypoints_within(kInLine));
    }
    const FenceOutcome fence = options_.fence
                                   ? add_fence(mission_, format_, scenario_, flight_, written_)
                                   : FenceOutcome();
    result_.fenced_zones = fence.zones;
    refuse_unless_it_holds();
    warn(remarks_);
    warn(fence.warnings);
    warn(left_to_the_pilot(format_, result_.frame, scenario_, flight_, launch_delay()));
    if (is_mavlink(format_)) warn(settings_for_launch_delay(scenario_.vehicle, launch_delay()));
    if (is_fleet() && !is_fleets_choice()) {
      result_.warnings.emplace_back("this route is not checked against the other flights");
    }
    result_.text = std::move(written_.text);
    result_.verdict = std::move(written_.verdict);
    return std::move(result_);
  }

 private:
  static constexpr double kInLine = 1e-6;  ///< A tolerance that drops only points in line.

  bool is_fleet() const { return plan_.flights.size() > 1; }
  bool has_steps() const { return has_fixed_steps(scenario_.flights[flight_]); }
  bool is_fleets_choice() const {
    return !plan_.fleet.empty() && plan_.fleet[flight_] == result_.route;
  }
  double launch_delay() const {
    return is_fleets_choice() ? plan_.flights[flight_].launch_delay : 0;
  }

  /// A plain flight from a start to a goal leaves the speed to the vehicle.
  bool sets_speed() const {
    const Flight& flight = scenario_.flights[flight_];
    return !is_mavlink(format_) || scenario_.vehicle.states_speed || is_fleet() || flight.lands ||
           !flight.stops.empty();
  }

  void warn(const std::vector<std::string>& warnings) {
    std::ranges::copy(warnings, std::back_inserter(result_.warnings));
  }

  void refuse(std::string_view why) {
    const std::string message = fmt::format("route {} {}", result_.route, why);
    if (!options_.force) throw UnsafeRouteError(message + "; --force exports it all the same");
    result_.warnings.push_back(message);
  }

  bool can_be_exported_above_sea() const {
    ExportOptions above_sea = options_;
    above_sea.frame = AltitudeFrame::kSeaLevel;
    above_sea.force = false;
    try {
      return RouteExporter(plan_, given_scenario_, format_, above_sea).run().verdict.passed();
    } catch (const UnsafeRouteError&) {
      return false;
    }
  }

  void refuse_unless_it_holds() {
    const MissionVerdict& verdict = written_.verdict;
    const int spare = spare_items(mission_, format_);
    const int room = std::max(result_.waypoints + spare, 0);
    if (result_.frame == AltitudeFrame::kTerrain && (spare < 0 || !verdict.passed()) &&
        can_be_exported_above_sea()) {
      refuse(fmt::format(
          "cannot follow the ground and hold its limits{}; export it with --frame sea or home, or "
          "plan with --max-height for a route that suits the terrain frame",
          spare < 0 ? fmt::format(" in the {} waypoints that a mission has room for", room) : ""));
    }
    if (!verdict.passed()) {
      const std::vector<std::string> violations = describe_violations(scenario_, verdict);
      refuse("fails as written: " + (violations.empty()
                                         ? describe_unjudged(verdict.unjudged.front())
                                         : violations.front()));
    }
    if (fleet_fault_) refuse(*fleet_fault_);
    if (spare < 0) {
      refuse(fmt::format("needs {} waypoints to hold its limits, and a mission has room for {}",
                         result_.waypoints, room));
    }
  }

  MissionFile mission_of(const std::vector<Vec3>& waypoints, bool takes_off) const {
    MissionFile mission = mission_along(waypoints, scenario_, flight_,
                                        {.format = format_,
                                         .frame = result_.frame,
                                         .takes_off = takes_off,
                                         .sets_speed = sets_speed(),
                                         .launch_delay = launch_delay()});
    mission.name =
        fmt::format("{}, route {}", std::filesystem::path(plan_.source.name).filename().string(),
                    result_.route);
    return mission;
  }

  bool fits(const std::vector<Vec3>& waypoints) const {
    return spare_items(mission_of(waypoints, true), format_) >= 0;
  }

  std::vector<Vec3> waypoints_within(double tolerance) const {
    std::vector<Vec3> waypoints = with_legs_up_to(
        longest_leg(format_, scenario_), simplify_path(scenario_, flight_, route_.path, tolerance));
    if (result_.frame != AltitudeFrame::kTerrain) return waypoints;
    const double stray_in_height = fleet_ ? 0.5 : 10;
    return divided_for_terrain_frame(scenario_, flight_, waypoints,
                                     std::max(stray_in_height, 2 * tolerance));
  }

  /// Simplifies within a tolerance, so that the route keeps what it was chosen for, such as its
  /// distance from a slope. Under a constraint it must also keep its sum, so then only collinear
  /// points go. In a fleet the tolerance shrinks until the timing holds.
  std::vector<Vec3> simplified() {
    const double usual = std::min(2.0, length_along(route_.path) / 2000);
    std::vector<Vec3> waypoints = waypoints_within(route_.has_constraints ? kInLine : usual);
    for (int part = 2; part <= 64 && fleet_ && fleet_->fault_of(waypoints); part *= 2) {
      waypoints = waypoints_within(route_.has_constraints ? kInLine : usual / part);
    }
    if (fits(waypoints)) return waypoints;
    if (route_.has_constraints) {
      result_.warnings.emplace_back(
          "thinning has moved the route; only constraints on sums along its legs are checked "
          "again");
    }
    for (int slack = 2; slack <= 128 && !fits(waypoints); slack *= 2) {
      waypoints = waypoints_within(slack * usual);
    }
    return waypoints;
  }

  bool write(const std::vector<Vec3>& waypoints, bool takes_off) {
    mission_ = mission_of(waypoints, takes_off);
    written_ = write_with_safe_corners(mission_, format_, scenario_, flight_);
    remarks_ = autopilot_rejections(written_.read, scenario_.vehicle);
    if (fleet_) fleet_fault_ = fleet_->fault_of(waypoints, written_.read);
    return written_.verdict.passed();
  }

  /// Writes the mission with a take-off item if one can be flown. It cannot be by a plane, or from
  /// under a start that is above a building.
  bool write_any_way(const std::vector<Vec3>& waypoints) {
    result_.waypoints = static_cast<int>(waypoints.size());
    result_.length =
        length_along(line_along(waypoints, scenario_.flights[flight_], scenario_.vehicle));
    if (is_line(format_) && has_steps() && !write(waypoints, true)) {
      const bool holds = write(waypoints, false);
      remarks_.emplace_back("the line leaves out the climb-out, the approach and any circles");
      return holds;
    }
    if (!is_mavlink(format_)) return write(waypoints, true);
    if (has_steps()) {
      const bool holds = write(waypoints, true);
      if (!scenario_.flights[flight_].lands)
        remarks_.emplace_back("there is no landing; see --land");
      return holds;
    }
    const bool plane = scenario_.vehicle.kind == VehicleKind::kPlane;
    if (!plane && write(waypoints, true)) return true;
    // What is refused, or forced, is the mission with its take-off.
    if (!write(waypoints, false)) return !plane && write(waypoints, true);
    remarks_.emplace(
        remarks_.begin(),
        plane ? "there is no take-off or landing: the plane must reach the start in flight"
              : "there is no take-off: the climb to the start breaks a limit");
    return true;
  }

  const Plan& plan_;
  const Scenario& given_scenario_;
  MissionFormat format_;
  const ExportOptions& options_;
  int flight_;
  ExportedRoute result_;
  const ChosenRoute route_;
  const Scenario scenario_;          ///< With the vehicle of the options.
  std::optional<FleetCheck> fleet_;  ///< For a fleet's chosen route.

  // What was written last, and the warnings about it.
  MissionFile mission_;
  WrittenMission written_;
  std::vector<std::string> remarks_;
  std::optional<std::string> fleet_fault_;
};

}  // namespace

ExportedRoute export_route(const Plan& plan, const Scenario& scenario, MissionFormat format,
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
  require_expressible(format, options.frame, options.vehicle.completed_by(scenario.vehicle),
                      scenario.flights[options.flight - 1]);
  require_planned_kind(options.vehicle, plan, scenario.flights[options.flight - 1]);
  return RouteExporter(plan, scenario, format, options).run();
}

ExportedRoute export_route(const Plan& plan, const Scenario& scenario,
                           const std::filesystem::path& file, const ExportOptions& options) {
  const MissionFormat format = options.format ? *options.format : mission_format_of(file);
  const std::string name = file.filename().string();
  require_writable(file.parent_path(), {&name, 1});
  ExportedRoute exported = export_route(plan, scenario, format, options);
  for (std::string& warning : replace_marked_file(file, exported.text)) {
    exported.warnings.push_back(std::move(warning));
  }
  return exported;
}

std::string describe_export(const Scenario& scenario, const ExportedRoute& exported) {
  std::string text =
      fmt::format("Route {}: {}, {:.1f} m long, {}.\n{}", exported.route,
                  counted(exported.waypoints, "waypoint"), exported.length,
                  scenario.georeference ? fmt::format("altitudes {}", meaning_of(exported.frame))
                                        : "in the scenario's coordinates",
                  describe_cost(exported.verdict));
  if (exported.fenced_zones > 0) {
    text += fmt::format("Its fence holds {}.\n", counted(exported.fenced_zones, "zone"));
  }
  return text + fmt::format("As written, it {}; the least clearance is {:.2f} m.\n",
                            exported.verdict.passed() ? "holds every limit" : "FAILS the check",
                            exported.verdict.lowest.height);
}

}  // namespace pathfront
