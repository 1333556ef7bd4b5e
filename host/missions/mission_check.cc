#include "host/missions/mission_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>

#include "host/flight/track_check.h"
#include "host/io/phase.h"
#include "host/missions/endurance.h"
#include "host/missions/mavlink.h"
#include "host/missions/mission_constraints.h"
#include "host/scenario/conditions.h"
#include "host/scenario/corridor.h"
#include "host/terrain/elevation_file.h"
#include "host/zones/no_fly.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// Flies a mission in every way that it could be flown, and says what had to be assumed.
class MissionCheck {
 public:
  MissionCheck(const MissionFile& mission, const Scenario& scenario, int flight)
      : mission_(mission),
        scenario_(scenario),
        flight_(flight),
        problem_(scenario.flights.at(flight).problem),
        verdict_{.notes = mission.notes} {}

  MissionVerdict run() && {
    add_own_fence();
    const std::vector<FlightModel> models = choose_models();
    const std::vector<std::optional<double>> homes = home_altitudes();
    const std::vector<Breach> in_wind =
        check_endurance(mission_, scenario_, {problem_, vehicle_, models, homes}, verdict_);
    Problem calm = problem_;  // What wind is too strong depends on the mission's speeds.
    calm.wind = {};
    TrackCheck check(scenario_, calm);
    std::optional<double> length;
    Phase phase("checking the mission", std::ssize(homes) * std::ssize(models));
    for (const std::optional<double> home : homes) {
      for (const FlightModel& model : models) {
        const MissionTracks laid_out = lay_out_mission(mission_, scenario_, home, model);
        for (const MissionTrack& track : laid_out.tracks) check.add(track, model, home);
        std::ranges::copy(laid_out.unjudged, std::back_inserter(verdict_.unjudged));
        for (const WayHome& way : laid_out.ways_home) measure(way);
        check_constraints(mission_, laid_out, problem_, verdict_);
        if (!length) check_way_to_first_waypoint(laid_out, model);
        length = length.value_or(laid_out.length);
        phase.advance();
      }
    }
    Verdict found = check.verdict();
    verdict_.lowest = found.lowest;
    verdict_.highest = found.highest;
    verdict_.breaches = std::move(found.breaches);
    std::ranges::copy(in_wind, std::back_inserter(verdict_.breaches));
    std::ranges::stable_sort(verdict_.breaches, {}, &Breach::leg);
    verdict_.length = *length;
    for (const Breach& hidden : check.hidden_near_ground()) {
      verdict_.warnings.push_back("a take-off or a landing, below the clearance, loses the " +
                                  describe_breach(scenario_, hidden));
    }
    std::vector<Unjudged>& unjudged = verdict_.unjudged;
    std::ranges::sort(unjudged);
    unjudged.erase(std::ranges::unique(unjudged).begin(), unjudged.end());
    note_returns(models);
    note_assumptions();
    // What was ignored or assumed in reading the map and the zones.
    std::ranges::copy(scenario_.warnings, std::back_inserter(verdict_.notes));
    return std::move(verdict_);
  }

  CheckConditions conditions() && {
    add_own_fence();
    std::vector<FlightModel> models = choose_models();
    return {problem_, vehicle_, std::move(models), home_altitudes()};
  }

 private:
  using Action = MissionItem::Action;

  bool has(Action action) const {
    return std::ranges::count(mission_.items, action, &MissionItem::action) > 0;
  }
  template <class... Arguments>
  void note(fmt::format_string<Arguments...> sentence, Arguments&&... arguments) {
    verdict_.notes.push_back(fmt::format(sentence, std::forward<Arguments>(arguments)...));
  }

  void add_own_fence() {
    if (mission_.fence.empty() || !scenario_.georeference) return;
    NoFlyZones zones;
    if (problem_.polygons) zones.polygons = *problem_.polygons;
    add_areas(mission_.fence, mission_.name,
              {*problem_.terrain, *scenario_.georeference, problem_.limits.margin}, zones);
    problem_.polygons = std::make_shared<const std::vector<Polygon>>(std::move(zones.polygons));
    std::ranges::move(zones.warnings, std::back_inserter(verdict_.warnings));
    note("The plan's own fence is checked too.");
  }

  std::vector<FlightModel> choose_models() {
    Vehicle stated = mission_.vehicle;
    stated.kind = mission_.kind();
    vehicle_ = scenario_.vehicle.completed_by(stated);
    if (stated.autopilot == Autopilot::kDji) {  // No other flies its files.
      vehicle_ = {stated.kind, stated.autopilot, vehicle_.return_height};
    }
    std::erase_if(problem_.constraints,
                  [this](const Constraint& one) { return is_battery(one, problem_); });
    problem_.performance =
        performance_as(vehicle_.kind.value_or(VehicleKind::kMulticopter), scenario_, flight_);
    std::ranges::move(autopilot_rejections(mission_, vehicle_),
                      std::back_inserter(verdict_.warnings));
    const bool has_commands = std::ranges::any_of(mission_.items, &MissionItem::command);
    if (!has_commands && !vehicle_.kind && !vehicle_.autopilot) {
      if (scenario_.georeference) {
        note(
            "The file names no vehicle, so a multicopter is assumed, which flies the line as "
            "drawn.");
      }
      return {FlightModel{.stated_return_height = vehicle_.return_height}};
    }
    if (!vehicle_.kind)
      note("The file names no vehicle, so a multicopter is assumed; see --vehicle.");
    if (!vehicle_.autopilot && is_beyond_px4(mission_)) {
      vehicle_.autopilot = Autopilot::kArduPilot;
      note("The mission has items that PX4 lacks, so ArduPilot is assumed.");
    } else if (!vehicle_.autopilot) {
      note(
          "The file names no autopilot, so it must hold on both ArduPilot and PX4; see "
          "--autopilot.");
    }
    return flight_models(vehicle_, problem_.limits);
  }

  /// An autopilot takes home from where it is armed, whatever the file says, so both must hold.
  std::vector<std::optional<double>> home_altitudes() {
    const std::optional<double> stated = mission_.home_altitude;
    const std::optional<double> ground =
        mission_.home ? ground_at(scenario_, *mission_.home) : std::nullopt;
    const bool relative =
        std::ranges::count(mission_.items, AltitudeFrame::kHome, &MissionItem::frame) > 0;
    if (!relative && !has(Action::kReturn)) return {ground ? ground : stated};
    if (stated && ground && std::abs(*stated - *ground) > 0.05) {
      note(
          "The file puts home at {:.1f} m and the map at {:.1f} m. The mission must hold from "
          "both.",
          *stated, *ground);
      return {stated, ground};
    }
    const std::optional<double> home = stated ? stated : ground;
    if (home && relative) note("Altitudes are above a home at {:.1f} m.", *home);
    return {home};
  }

  /// Without a take-off the mission begins in the air, so this is only a warning.
  void check_way_to_first_waypoint(const MissionTracks& laid_out, const FlightModel& model) {
    if (!mission_.home || laid_out.tracks.empty() || laid_out.tracks.front().takes_off) return;
    const TrackPoint& first = laid_out.tracks.front().points.front();
    const std::optional<double> ground = ground_at(scenario_, *mission_.home);
    if (!ground) {
      return note(
          "There is no take-off and home is off the map, so the way to item {} is not checked.",
          first.item);
    }
    const Vec3 home = scenario_.georeference->to_problem(*mission_.home);
    const Vec3 above{home.x, home.y, std::max(first.at.z, *ground + 0.02)};
    TrackCheck check(scenario_, problem_);
    check.add({.points = {{.at = {home.x, home.y, *ground + 0.01}, .item = first.item},
                          {.at = above, .item = first.item, .automatic = true},
                          {.at = first.at, .item = first.item, .automatic = true}},
               .takes_off = true},
              {.turn_radius = model.turn_radius});
    for (const Breach& breach : check.verdict().breaches) {
      verdict_.warnings.push_back(
          "there is no take-off, and a flight from home to the first waypoint breaks " +
          describe_breach(scenario_, breach));
    }
    note("There is no take-off, so the way to the first waypoint is not part of the verdict.");
  }

  void measure(const WayHome& way) {
    const std::optional<double> altitude = least_safe_altitude(problem_, way.from, way.home);
    const double height = altitude.value_or(HUGE_VAL) - way.home.z;
    double& most = needed_heights_.try_emplace(way.item, height).first->second;
    most = std::max(most, height);
    verdict_.needed_return_height = std::max(verdict_.needed_return_height.value_or(most), most);
  }

  void note_returns(const std::vector<FlightModel>& models) {
    if (needed_heights_.empty()) return;
    if (vehicle_.return_height) {
      note("A return climbs to {:g} m above home.", *vehicle_.return_height);
    } else {
      std::vector<std::string> defaults;
      for (const FlightModel& model : models) {
        const std::string one = fmt::format("{:g} m on {}", model.return_height(),
                                            name_of(model.autopilot.value_or(Autopilot::kPx4)));
        if (std::ranges::count(defaults, one) == 0) defaults.push_back(one);
      }
      std::string list;
      for (const std::string& one : defaults) list += (list.empty() ? "" : ", ") + one;
      note("A return is taken to climb to the default height above home: {}; see --return-height.",
           list);
    }
    for (const auto& [item, height] : needed_heights_) {
      if (std::isfinite(height)) {
        note("The way home at item {} needs {:.1f} m above home.", item,
             std::ceil(10 * height) / 10);
      } else {
        note("No height makes the way home at item {} safe: a zone or missing data lies on it.",
             item);
      }
    }
  }

  void note_assumptions() {
    if (std::ranges::any_of(mission_.items, &MissionItem::follows_ground)) {
      note(
          "In the terrain frame the vehicle is taken to follow this map's ground. It will follow "
          "its own terrain data.");
    }
    if (has(Action::kNewLine))
      note("There are several lines. Each is checked, but no way between them.");
    if (!vehicle_.has_wings()) return;
    note("On its wings it is taken to turn on a radius of {:.0f} m; see --min-turn-radius.",
         scenario_.stated_limits.min_turn_radius.value_or(kUsualTurnRadius));
    if (vehicle_.kind == VehicleKind::kPlane && has(Action::kTakeOff)) {
      note(
          "The plane is taken to be launched towards its take-off's position or its first "
          "waypoint, and to climb at 10 degrees.");
    }
    if (!mission_.mavlink_items.empty() && !has(Action::kLand) && !has(Action::kReturn)) {
      verdict_.warnings.emplace_back(
          "the mission ends in the air, where a plane circles or turns for home; that is not "
          "checked");
    }
  }

  const MissionFile& mission_;
  const Scenario& scenario_;
  int flight_;
  Problem problem_;  ///< With the mission's own fence.
  Vehicle vehicle_;
  std::map<int, double> needed_heights_;  ///< Above home, for each return.
  MissionVerdict verdict_;
};

/// How far from the legs between its places a mission's turns, circles and splines can go.
double reach_of(const MissionFile& mission) {
  constexpr double kFarthest = 1e6;
  const std::vector<LatLon> places = mission.places();
  double reach = 1000;
  for (const MissionItem& item : mission.items) {
    reach = std::max(reach, 2 * std::max(item.loiter_radius, item.pass_radius));
  }
  LatLonBox box(places.front());
  for (const LatLon& place : places) box.include(place);
  if (std::ranges::any_of(mission.items, &MissionItem::spline)) {
    reach += distance_between({box.south, box.west}, {box.north, box.east}) / 3;
  }
  return reach < kFarthest ? reach : kFarthest;
}

}  // namespace

MissionVerdict check_mission(const MissionFile& mission, const Scenario& scenario, int flight) {
  return MissionCheck(mission, scenario, flight).run();
}

CheckConditions check_conditions(const MissionFile& mission, const Scenario& scenario, int flight) {
  return MissionCheck(mission, scenario, flight).conditions();
}

Scenario scenario_covering(const MissionFile& mission, Scenario scenario) {
  const std::vector<LatLon> places = mission.places();
  if (places.empty()) return scenario;
  return with_ground_at(std::move(scenario), places, reach_of(mission));
}

Scenario scenario_around(const MissionFile& mission, MissionRequest request) {
  const std::vector<LatLon> places = mission.places();
  if (places.empty()) {
    throw InputError(
        fmt::format("{} names no latitude and longitude; check it with --scenario", mission.name));
  }
  request.cover = places;
  request.overrides.insert(request.overrides.begin(),
                           fmt::format("terrain.cover_radius={}", reach_of(mission)));
  request.check_ends = false;
  // A scenario needs ends on the map, and part of the mission may be off it.
  const std::size_t tries = std::min<std::size_t>(places.size(), 16);
  std::exception_ptr first_error;
  for (std::size_t i = 0; i < tries; ++i) {
    request.from = request.to = {places[i * places.size() / tries]};
    try {
      return load_scenario(mission_source(request));
    } catch (const OffMapError&) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

}  // namespace pathfront
