#include "host/missions/route_items.h"

#include <algorithm>
#include <cmath>

#include "host/flight/steps.h"
#include "host/flight/track_check.h"
#include "host/ground.h"
#include "host/missions/formats.h"
#include "host/missions/winged_items.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {
namespace {

/// The smallest altitude that is written, in metres. An autopilot cannot tell a smaller one from 0.
constexpr double kLeastAltitude = 0.011;

class ItemBuilder {
 public:
  ItemBuilder(const Scenario& scenario, int flight, const ItemOptions& options)
      : scenario_(scenario),
        flight_(scenario.flights[flight]),
        options_(options),
        mission_{.speed = flight_.speed, .vehicle = scenario.vehicle} {}

  MissionFile build(std::span<const Vec3> waypoints) && {
    set_home(waypoints.front());
    if (is_line(options_.format)) {
      for (const Vec3& point : waypoints) add(Action::kWaypoint, point);
      return std::move(mission_);
    }
    if (has_fixed_steps(flight_))
      return std::move(*this).build_on_wings(mission_steps(flight_, waypoints));
    depart(waypoints.front(), options_.takes_off, options_.launch_delay);
    auto stop = flight_.stops.begin();
    for (std::size_t i = 1; i < waypoints.size(); ++i) {
      fly(waypoints[i - 1], waypoints[i]);
      if (i + 1 < waypoints.size()) round_corner(waypoints.subspan(i - 1, 3));
      for (; stop != flight_.stops.end() && stop->at == waypoints[i]; ++stop) visit(*stop);
    }
    if (flight_.lands) land(waypoints.back());
    if (options_.format == MissionFormat::kDji && !mission_.vehicle.return_height) {
      mission_.vehicle.return_height = safe_return_height(waypoints);
    }
    return std::move(mission_);
  }

 private:
  using Action = MissionItem::Action;

  MissionFile build_on_wings(const std::vector<FlightStep>& steps) && {
    set_home(steps.front().at);
    mission_.items = winged_items(steps, flight_, scenario_.vehicle,
                                  [this](Action action, Vec3 at) { return item_at(action, at); });
    mission_.items.front().delay = options_.launch_delay;
    int number = 0;
    for (MissionItem& item : mission_.items) {
      item.number = ++number;
      item.is_airspeed = true;
      if (options_.sets_speed && item.action == Action::kWaypoint) item.speed = flight_.speed;
    }
    return std::move(mission_);
  }

  double ground_under(Vec3 at) const { return point_on_ground(*flight_.problem.terrain, at).z; }

  void set_home(Vec3 start) {
    const double ground = ground_under(start);
    home_altitude_ = std::abs(ground) < kLeastAltitude ? kLeastAltitude : ground;
    mission_.home = scenario_.georeference->to_lat_lon(start);
    mission_.home_altitude = home_altitude_;
  }

  double zero_at(Vec3 at) const {
    if (options_.frame == AltitudeFrame::kTerrain) return ground_under(at);
    return options_.frame == AltitudeFrame::kHome ? home_altitude_ : 0;
  }

  /// ArduPilot reads an altitude of 0 as "keep the present one", so such an altitude is moved a
  /// little, up or down, to the side with more room.
  double written_altitude(Vec3 at) const {
    const double altitude = at.z - zero_at(at);
    if (!is_mavlink(options_.format) || std::abs(altitude) >= kLeastAltitude) return altitude;
    const Limits& limits = flight_.problem.limits;
    const double height = at.z - ground_under(at);
    const double room_above = std::min(limits.max_height.value_or(HUGE_VAL) - height,
                                       limits.ceiling.value_or(HUGE_VAL) - at.z);
    return room_above > 2 * kLeastAltitude ? kLeastAltitude : -kLeastAltitude;
  }

  MissionItem item_at(Action action, Vec3 at) const {
    return {.action = action,
            .number = static_cast<int>(mission_.items.size()) + 1,
            .place = scenario_.georeference->to_lat_lon(at),
            .altitude = written_altitude(at),
            .frame = options_.frame,
            .follows_ground = options_.frame == AltitudeFrame::kTerrain};
  }
  MissionItem& add(Action action, Vec3 at) {
    return mission_.items.emplace_back(item_at(action, at));
  }

  /// The speed is set only after the waypoint over the pad, because some releases of ArduCopter
  /// forget one that is set during a take-off.
  void depart(Vec3 at, bool takes_off, double delay) {
    const std::size_t first = mission_.items.size();
    if (takes_off) add(Action::kTakeOff, at);
    if (takes_off && scenario_.vehicle.kind == VehicleKind::kVtol) {
      measure_from_home(mission_.items.back(), at.z - ground_under(at));
    }
    add(Action::kWaypoint, at);
    mission_.items[first].delay = delay;
  }

  void fly(Vec3 from, Vec3 to) {
    MissionItem& item = add(Action::kWaypoint, to);
    if (!options_.sets_speed) return;
    item.is_airspeed = scenario_.vehicle.has_wings();
    item.speed = item.is_airspeed ? flight_.speed : ground_speed(from, to);
  }

  /// A multicopter's autopilot holds a speed over the ground. So in a wind, each leg gets the one
  /// that the planned airspeed gives there, in steps of 0.1 m/s.
  double ground_speed(Vec3 from, Vec3 to) const {
    const Problem& problem = flight_.problem;
    to.z = from.z;
    if (from == to || reference::strongest_wind(problem, from, to) == 0) return flight_.speed;
    const double speed = horizontal_norm(problem.ground_axes.on_ground(to - from)) /
                         reference::leg_cost(problem, from, to).time;
    const double highest =
        is_mavlink(options_.format) ? HUGE_VAL : std::max(kHighestDjiSpeed, flight_.speed);
    return std::min(std::ceil(10 * speed) / 10, highest);
  }

  /// A DJI drone stops at every waypoint, unless it is told how early it may turn.
  void round_corner(std::span<const Vec3> corner) {
    constexpr double kEarliestTurn = 10;
    constexpr double kLatestTurn = 0.2;
    if (options_.format != MissionFormat::kDji) return;
    const double lead = std::min({kEarliestTurn, horizontal_norm(corner[1] - corner[0]) / 3,
                                  horizontal_norm(corner[2] - corner[1]) / 3});
    if (lead >= kLatestTurn) mission_.items.back().acceptance_radius = lead;
  }

  /// Holds are rounded up, since ArduPilot stores whole seconds.
  void visit(const Stop& stop) {
    MissionItem& arrival = mission_.items.back();
    arrival.acceptance_radius = std::min(arrival.acceptance_radius, kUsualAcceptanceRadius);
    if (stop.lands) {
      land(stop.at);
      // PX4 rejects a second take-off item, and leaves the ground by itself for the next waypoint.
      depart(stop.at, scenario_.vehicle.autopilot != Autopilot::kPx4, stop.hold);
    } else if (stop.hold > 0) {
      arrival.hold += std::ceil(stop.hold);
      arrival.acceptance_radius = 0;
    }
  }

  void land(Vec3 above) {
    add(Action::kLand, above).altitude = ground_under(above) - zero_at(above);
  }

  /// DJI's file must state the height of a return. This one clears the way home from each waypoint
  /// from which any height does.
  double safe_return_height(std::span<const Vec3> waypoints) const {
    constexpr double kLowestReturn = 20;
    constexpr double kHighestReturn = 1500;
    const Problem& problem = flight_.problem;
    const Problem ground_only{.terrain = problem.terrain, .limits = problem.limits};
    double altitude = waypoints.front().z;
    for (const Vec3& from : waypoints) {
      std::optional<double> needed = least_safe_altitude(problem, from, waypoints.front());
      if (!needed) needed = least_safe_altitude(ground_only, from, waypoints.front());
      altitude = std::max(altitude, needed.value_or(from.z));
    }
    return std::clamp(std::ceil(altitude - home_altitude_), kLowestReturn, kHighestReturn);
  }

  const Scenario& scenario_;
  const Flight& flight_;
  const ItemOptions& options_;
  MissionFile mission_;
  double home_altitude_ = 0;
};

}  // namespace

MissionFile mission_along(std::span<const Vec3> waypoints, const Scenario& scenario, int flight,
                          const ItemOptions& options) {
  std::vector<Vec3> line;
  if (is_line(options.format) && options.takes_off) {
    waypoints = line = line_along(waypoints, scenario.flights[flight], scenario.vehicle);
  }
  if (scenario.georeference) return ItemBuilder(scenario, flight, options).build(waypoints);
  MissionFile mission{.vehicle = scenario.vehicle};
  for (const Vec3& point : waypoints) mission.scenario_points.push_back(point + scenario.origin);
  return mission;
}

}  // namespace pathfront
