#include "host/missions/endurance.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "host/ground.h"
#include "host/missions/mavlink.h"
#include "host/scenario/conditions.h"
#include "host/scenario/flight_cost.h"
#include "kernels/reference/travel_cost.h"

namespace pathfront {
namespace {

/// The vehicle on its way to each item, by number, as the commands before have set it. A command
/// may slow a climb or a descent, but is not trusted to quicken it.
std::map<int, Performance> performance_by_item(const MissionFile& mission, const Performance& own) {
  constexpr int kTransition = 3000;
  constexpr double kToWings = 4;
  constexpr double kClimbSpeed = 2;
  constexpr double kDescentSpeed = 3;
  std::map<int, Performance> by_item;
  Performance set = own;
  bool on_rotors = false;
  for (const MavlinkItem& item : mission.mavlink_items) {
    const double kind = item.parameters[0];
    const double speed = item.parameters[1];
    if (item.command == mav::kTakeOff) on_rotors = own.hovers;
    if (item.command == mav::kVtolTakeOff) on_rotors = false;
    if (item.command == kTransition) on_rotors = own.hovers && kind != kToWings;
    if (item.command == mav::kChangeSpeed && speed > 0) {
      if (kind == kClimbSpeed) set.climb_rate = std::min(own.climb_rate, speed);
      if (kind == kDescentSpeed) set.descent_rate = std::min(own.descent_rate, speed);
    }
    by_item[item.number] = on_rotors ? reference::without_wings(set) : set;
  }
  return by_item;
}

/// The items that keep a mission from having a known time.
std::vector<Unjudged> untimed_items(const MissionFile& mission) {
  using Action = MissionItem::Action;
  constexpr int kWaitCommand = 93;
  std::vector<Unjudged> untimed;
  for (const MissionItem& item : mission.items) {
    const char* what = item.command == mav::kLoiterForever ? "a loiter without an end"
                       : item.action == Action::kJump      ? "a jump"
                       : item.action == Action::kNewLine   ? "a gap between two lines"
                                                           : nullptr;
    if (what != nullptr) untimed.push_back({item.number, item.number, what});
  }
  for (const MavlinkItem& item : mission.mavlink_items) {
    if (item.command != kWaitCommand || item.parameters[0] >= 0) continue;
    untimed.push_back({item.number, item.number, "a wait until a time of day"});
  }
  return untimed;
}

/// Adds up what a mission takes, and notes where the wind is too strong on the way.
class MissionTimer {
 public:
  MissionTimer(const MissionFile& mission, const Scenario& scenario, const Problem& problem)
      : mission_(mission),
        scenario_(scenario),
        own_(problem.performance),
        is_for_autopilot_(!mission.mavlink_items.empty() ||
                          mission.vehicle.autopilot == Autopilot::kDji),
        by_item_(performance_by_item(mission, own_)),
        leg_{.terrain = problem.terrain, .wind = problem.wind} {
    for (const MissionItem& item : mission.items) items_.try_emplace(item.number, &item);
  }

  TravelCost cost_of(const MissionTracks& laid_out, const FlightModel& model) {
    TravelCost sum = waits(model);
    for (const MissionTrack& track : laid_out.tracks) {
      if (!track.takes_off) {  // It must have got there somehow.
        fly_as_set_for(track.points.front().item);
        sum += reference::take_off_cost(leg_, track.points.front().at);
      }
      for (std::size_t i = 1; i < track.points.size(); ++i) sum += leg_to(track, i);
    }
    return sum;
  }

  /// The worst of each leg, or in a uniform wind only the first.
  std::vector<Breach> wind_breaches() const {
    std::vector<Breach> breaches;
    for (const auto& [item, breach] : too_windy_) {
      if (breaches.empty() || !leg_.wind.uniform()) breaches.push_back(breach);
    }
    return breaches;
  }
  /// The first item to which wings would have to climb faster than they can.
  std::optional<int> too_steep() const { return too_steep_; }

 private:
  using Action = MissionItem::Action;

  /// Sets the performance for the way to an item, and returns the speed that the item asks for, or
  /// 0. Whatever kind of speed a command names, wings fly it through the air, and rotors over the
  /// ground. A return is flown at the vehicle's own speed.
  double fly_as_set_for(int number) {
    const auto set = by_item_.find(number);
    leg_.performance = set == by_item_.end() ? own_ : set->second;
    const auto item = items_.find(number);
    const double speed =
        item == items_.end() || item->second->action == Action::kReturn ? 0 : item->second->speed;
    if (leg_.performance.on_wings && speed > 0) {
      leg_.performance = reference::at_airspeed(leg_.performance, speed);
    }
    return speed;
  }

  TravelCost leg_to(const MissionTrack& track, std::size_t index) {
    constexpr double kLongestSpline = 1.2;  // As a multiple of its chord.
    const Vec3 from = track.points[index - 1].at;
    const TrackPoint& to = track.points[index];
    double speed = fly_as_set_for(to.item);
    if (speed == 0 && is_for_autopilot_) speed = leg_.performance.airspeed;
    leg_.ground_axes = ground_axes_at(scenario_, between(from, to.at, 0.5));
    if (own_.hovers && own_.on_wings && horizontal_norm(to.at - from) < 0.1) {
      if (track.takes_off && index == 1) return reference::take_off_cost(leg_, to.at);
      if (track.lands && index + 1 == track.points.size()) {
        return reference::landing_cost(leg_, from);
      }
    }
    const std::vector<Vec3> line =
        to.follows_ground ? over_ground(from, to.at) : std::vector{from, to.at};
    TravelCost sum;
    for (std::size_t i = 1; i < line.size(); ++i) sum += straight(line[i - 1], line[i], speed, to);
    const double factor = to.spline ? kLongestSpline : 1;
    return {factor * sum.time, factor * sum.energy};
  }

  /// To hold a speed over the ground, a multicopter flies slower through the air, or faster, though
  /// never faster than that speed itself.
  TravelCost straight(Vec3 from, Vec3 to, double ground_speed, const TrackPoint& end) {
    constexpr double kRounding = 0.15;  // Of a written speed, in m/s.
    constexpr double kLagging = 5;      // Metres below a leg that are not worth a warning.
    const Performance as_set = leg_.performance;
    double cruising = reference::cruising_time(leg_, from, to);
    double held = 0;
    if (!as_set.on_wings && ground_speed > 0 && cruising > 0) {
      const double distance = horizontal_norm(leg_.ground_axes.on_ground(to - from));
      held = distance / ground_speed;
      const double lacking = ground_speed - distance / cruising;
      if (lacking > kRounding && ground_speed > as_set.airspeed) {
        leg_.performance =
            reference::at_airspeed(as_set, std::min(as_set.airspeed + lacking, ground_speed));
        cruising = reference::cruising_time(leg_, from, to);
      }
    }
    TravelCost cost = reference::leg_cost(leg_.performance, cruising, to.z - from.z);
    cost += reference::hold_cost(leg_.performance, std::max(held - cost.time, 0.0));
    if (as_set.on_wings && !end.automatic && end.loiter_radius == 0 && !too_steep_ &&
        to.z - from.z > cruising * as_set.climb_rate + kLagging) {
      too_steep_ = end.item;
    }
    check_wind(from, to, end);
    leg_.performance = as_set;
    return cost;
  }

  /// Where the ground is missing so is the wind, and the clearance fails already.
  void check_wind(Vec3 from, Vec3 to, const TrackPoint& end) {
    if (leg_.wind.strongest() < leg_.performance.wind_limit()) return;
    for (Breach& breach : verify_path(leg_, std::array{from, to}).breaches) {
      if (breach.limit != Limit::kWind) continue;
      breach.leg = end.item;
      breach.jumped_from = end.jumped_from;
      Breach& worst = too_windy_.try_emplace(end.item, breach).first->second;
      if (breach.value > worst.value) worst = breach;
    }
  }

  /// A point in about every cell, at a height above ground that changes evenly.
  std::vector<Vec3> over_ground(Vec3 from, Vec3 to) const {
    const Terrain& map = *leg_.terrain;
    const auto ground = [&map](Vec3 at) { return point_on_ground(map, at).z; };
    const int pieces =
        1 + static_cast<int>(horizontal_norm(to - from) / std::min(map.cell_x(), map.cell_y()));
    std::vector<Vec3> line(pieces + 1);
    for (int i = 0; i <= pieces; ++i) {
      const double fraction = 1.0 * i / pieces;
      line[i] = between(from, to, fraction);
      line[i].z += ground(line[i]) - std::lerp(ground(from), ground(to), fraction);
    }
    return line;
  }

  /// Circles are taken to be flown against the strongest wind all the way round.
  double circling_time(const MissionItem& item, const FlightModel& model) {
    constexpr double kSlowestCircle = 18;  // Seconds a turn, at ArduCopter's CIRCLE_RATE.
    if (item.turns <= 0) return 0;
    const double speed = fly_as_set_for(item.number);
    const Performance& vehicle = leg_.performance;
    const double radius = vehicle.on_wings
                              ? model.loiter_radius(item.loiter_radius, leg_.terrain->highest())
                              : item.loiter_radius;
    const double headway = vehicle.airspeed - std::min(leg_.wind.strongest(), vehicle.wind_limit());
    const double turn =
        2 * std::numbers::pi * radius / (speed > 0 ? std::min(speed, headway) : headway);
    return item.turns * std::max(turn, kSlowestCircle);
  }

  TravelCost waits(const FlightModel& model) {
    TravelCost sum;
    bool flying = false;
    for (const MissionItem& item : mission_.items) {
      const double in_air =
          std::max(item.hold, 0.0) + circling_time(item, model) + (flying ? item.delay : 0);
      fly_as_set_for(item.number);
      sum += reference::hold_cost(leg_.performance, in_air);
      sum.time += flying ? 0 : item.delay;
      flying = item.action != Action::kLand;
    }
    return sum;
  }

  const MissionFile& mission_;
  const Scenario& scenario_;
  Performance own_;
  bool is_for_autopilot_;  ///< Or else it is a drawn line, which is flown at the airspeed.
  std::map<int, Performance> by_item_;
  std::map<int, const MissionItem*> items_;
  Problem leg_;  ///< The map and the wind, with the vehicle and the axes of the present leg.
  std::map<int, Breach> too_windy_;  ///< By item.
  std::optional<int> too_steep_;
};

/// Nothing if a part of the mission cannot be followed.
std::optional<TravelCost> greatest_cost(const MissionFile& mission, const Scenario& scenario,
                                        const CheckConditions& conditions, MissionTimer& timer) {
  // A return is timed to home. The other places that it may go to only get their wind checked.
  MissionFile homewards = mission;
  homewards.rally_points.clear();
  homewards.mavlink_items.clear();
  std::optional<TravelCost> greatest = TravelCost{};
  for (const std::optional<double> home : conditions.home_altitudes) {
    for (const FlightModel& model : conditions.models) {
      const MissionTracks laid_out = lay_out_mission(homewards, scenario, home, model);
      const TravelCost cost = timer.cost_of(laid_out, model);
      if (!laid_out.ways_home.empty()) {
        timer.cost_of(lay_out_mission(mission, scenario, home, model), model);
      }
      if (!laid_out.unjudged.empty()) greatest.reset();
      if (!greatest) continue;
      greatest = {std::max(greatest->time, cost.time), std::max(greatest->energy, cost.energy)};
    }
  }
  return greatest;
}

}  // namespace

std::vector<Breach> check_endurance(const MissionFile& mission, const Scenario& scenario,
                                    const CheckConditions& conditions, MissionVerdict& verdict) {
  const Performance& vehicle = conditions.problem.performance;
  MissionTimer timer(mission, scenario, conditions.problem);
  const std::optional<TravelCost> cost = greatest_cost(mission, scenario, conditions, timer);
  std::vector<Breach> breaches = timer.wind_breaches();
  if (const std::optional<int> item = timer.too_steep(); item && scenario.vehicle.states_speed) {
    verdict.warnings.push_back(fmt::format(
        "the way to item {} is too steep for a climb rate of {:g} m/s, so on its wings the vehicle "
        "would fly below it; --max-climb makes that a limit",
        *item, vehicle.climb_rate));
  }
  const std::vector<Unjudged> untimed = untimed_items(mission);
  if (vehicle.battery > 0) {
    for (const auto& [first, last, what] : untimed) {
      verdict.unjudged.push_back({first, last, what + ", so the battery cannot be checked"});
    }
  } else if (!untimed.empty()) {
    verdict.notes.push_back(fmt::format("The time is not known: item {} is {}.",
                                        untimed.front().first, untimed.front().what));
  }
  if (!cost || !untimed.empty() || !breaches.empty()) return breaches;

  verdict.time = cost->time;
  if (vehicle.knows_power()) verdict.energy = cost->energy;
  if (vehicle.battery == 0) return breaches;
  verdict.energy_left = vehicle.battery - cost->energy;
  if (!(cost->energy <= vehicle.usable_energy())) {
    verdict.broken_constraints.push_back(
        {std::string(kBatteryName), cost->energy, vehicle.usable_energy()});
  }
  return breaches;
}

std::string describe_cost(const MissionVerdict& verdict) {
  if (!verdict.time) return "";
  std::string line = "Flight time: " + duration_text(*verdict.time);
  if (verdict.energy) line += fmt::format(", on {:.1f} Wh", *verdict.energy);
  if (verdict.energy && verdict.energy_left) {
    line += "; energy left: " + charge_text(*verdict.energy, *verdict.energy_left);
  }
  return line + '\n';
}

}  // namespace pathfront
