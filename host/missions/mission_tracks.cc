#include "host/missions/mission_tracks.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "host/ground.h"
#include "host/io/size_limits.h"
#include "host/missions/mavlink.h"
#include "host/verification/verification.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr double kPadTolerance =
    3;  // Within this many metres, a point counts as on the pad or ground.
constexpr double kSamePlace = 0.01;

const Terrain& map_of(const Scenario& scenario) {
  return *scenario.flights.front().problem.terrain;
}

Vec3 position_of(const Scenario& scenario, LatLon place) {
  if (scenario.georeference) return scenario.georeference->to_problem(place);
  throw InputError(
      fmt::format("the map of {} is not georeferenced, so only a CSV file of x, y and "
                  "z in its coordinates can be checked against it",
                  scenario.source.name));
}

Vec3 at_altitude(Vec3 place, double altitude) { return {place.x, place.y, altitude}; }

/// Flies through the items as an autopilot would, and down both branches of every jump.
class TrackBuilder {
 public:
  TrackBuilder(const MissionFile& mission, const Scenario& scenario,
               std::optional<double> home_altitude, const FlightModel& model)
      : mission_(mission),
        scenario_(scenario),
        map_(map_of(scenario)),
        model_(model),
        home_altitude_(home_altitude) {
    if (mission.home) home_ = state_.parked = position_of(scenario, *mission.home);
  }

  MissionTracks build() && {
    int number = 0;
    for (const Vec3& point : mission_.scenario_points) fly_to({point - scenario_.origin, ++number});
    fly_on();
    for (const MissionTrack& track : result_.tracks) {
      for (std::size_t i = 1; i < track.points.size(); ++i) {
        result_.length += norm(track.points[i].at - track.points[i - 1].at);
      }
    }
    while (!branches_.empty()) {
      state_ = std::move(branches_.back());
      branches_.pop_back();
      fly_on();
    }
    std::ranges::move(side_tracks_, std::back_inserter(result_.tracks));
    return std::move(result_);
  }

 private:
  using Action = MissionItem::Action;

  struct State {
    std::size_t next = 0;  ///< An index into the items.
    MissionTrack track;
    std::optional<Vec3> parked;  ///< Where the vehicle stands, if that is known.
    bool has_landed = false;
    bool departs_level = false;  ///< See `MissionItem::departs_level`.
    int last_placed = -1;        ///< The last waypoint or loiter that was flown to.
    int jumped_from = -1;
  };

  bool flying() const { return !state_.track.points.empty(); }
  TrackPoint& last() { return state_.track.points.back(); }
  bool is(Autopilot autopilot) const { return model_.autopilot == autopilot; }
  /// Whether it takes off and lands on a slope.
  bool needs_runway(const MissionItem& item) const {
    return model_.kind == VehicleKind::kPlane && item.command != mav::kVtolTakeOff &&
           item.command != mav::kVtolLand;
  }

  void fly_on() {
    while (state_.next < mission_.items.size()) carry_out(mission_.items[state_.next++]);
    end_track();
  }

  void carry_out(const MissionItem& item) {
    if (item.action == Action::kCommand) return;
    if (item.action == Action::kNewLine) return end_track();
    if (item.action == Action::kUnknown) return give_up(item.number, item.what);
    if (item.action == Action::kJump) return jump(item);
    if (item.action == Action::kReturn) return return_to_launch(item);

    const std::optional<Vec3> here = flying() ? last().at : state_.parked;
    const std::optional<Vec3> place = item.place ? position_of(scenario_, *item.place) : here;
    if (!place) return give_up(item.number, "without a position, where none is known");
    if (item.action == Action::kLand) return land(item, *place);
    if (!item.place && item.action != Action::kTakeOff && is(Autopilot::kPx4)) {
      return give_up(
          item.number,
          "at latitude and longitude 0, which means 'here' only with --autopilot ardupilot");
    }
    const std::optional<double> altitude = altitude_of(item, *place);
    if (!altitude) {
      return give_up(item.number,
                     fmt::format("{}, whose height is unknown", meaning_of(item.frame)));
    }
    const Vec3 target = at_altitude(*place, *altitude);
    if (item.action == Action::kTakeOff) return take_off(item, here.value_or(target), target);
    if (!flying() && state_.has_landed) leave_ground(item, *here, target, target);
    if (std::exchange(state_.departs_level, false) && flying()) {
      const double level = std::max(last().at.z, target.z);
      steer_to(at_altitude(last().at, level), item.number);
      steer_to(at_altitude(target, level), item.number);
      steer_to(target, item.number);
    }
    if (item.place) state_.last_placed = item.number;
    item.action == Action::kLoiter ? loiter(item, target) : fly_to(waypoint_of(item, target));
  }

  std::optional<double> zero_of(AltitudeFrame frame, Vec3 place) const {
    if (frame == AltitudeFrame::kSeaLevel) return 0;
    return frame == AltitudeFrame::kHome ? home_altitude_ : map_.ground(place.x, place.y);
  }

  /// To ArduPilot an altitude of 0 means the present one; on a plane only without a position.
  std::optional<double> altitude_of(const MissionItem& item, Vec3 place) {
    const std::optional<double> zero = zero_of(item.frame, place);
    const bool keeps = is(Autopilot::kArduPilot) && item.command != 0 && flying() &&
                       std::abs(item.altitude) < 0.01 && !(model_.on_wings && item.place);
    if (keeps && item.frame != AltitudeFrame::kTerrain) return last().at.z;
    if (!zero) return std::nullopt;
    return *zero + (keeps ? last().at.z - on_ground(last().at).z : item.altitude);
  }

  TrackPoint waypoint_of(const MissionItem& item, Vec3 target) const {
    TrackPoint point{target, item.number, item.follows_ground};
    point.spline = item.spline && !model_.on_wings;
    if (model_.on_wings || !is(Autopilot::kArduPilot))
      point.acceptance_radius = item.acceptance_radius;
    if (model_.on_wings && is(Autopilot::kArduPilot)) point.pass_radius = item.pass_radius;
    if (item.hold <= 0) return point;
    point.stops = !model_.on_wings && point.acceptance_radius <= kUsualAcceptanceRadius;
    if (model_.on_wings && is(Autopilot::kPx4))
      point.loiter_radius = model_.loiter_radius(0, target.z);
    return point;
  }

  void fly_to(TrackPoint point) {
    if (beyond_map(map_, point.at) > 0) return give_up(point.item, "off the map");
    if (!flying() || norm(point.at - last().at) >= kSamePlace) {
      point.jumped_from = std::exchange(state_.jumped_from, -1);
      return state_.track.points.push_back(point);
    }
    last().stops = last().stops || point.stops;
    last().loiter_radius = std::max(last().loiter_radius, point.loiter_radius);
    last().acceptance_radius = std::max(last().acceptance_radius, point.acceptance_radius);
  }

  /// A leg that the autopilot chooses, at whose end a multicopter stops and a plane may circle.
  void steer_to(Vec3 at, int item, double loiter_radius = 0) {
    fly_to({.at = at,
            .item = item,
            .automatic = true,
            .stops = !model_.on_wings,
            .loiter_radius = loiter_radius});
  }

  /// Over missing data it stays as it is, and fails the check.
  Vec3 on_ground(Vec3 at) const {
    return at_altitude(at, point_on_ground(map_, at).z + kStandingHeight);
  }

  void take_off(const MissionItem& item, Vec3 here, Vec3 target) {
    // ArduPilot ignores the position. A plane climbs along the course on which it was launched,
    // which may be towards that position or the next.
    const bool ignores_place = is(Autopilot::kArduPilot);
    if (flying() && !ignores_place) return fly_to(waypoint_of(item, target));
    // Its VTOLs also ignore the frame, unless Q_OPTIONS says otherwise.
    const bool ignores_frame = model_.kind == VehicleKind::kVtol && model_.alternative && !flying();
    if (ignores_place && (item.follows_ground || ignores_frame)) {
      target.z = on_ground(here).z + item.altitude;
    }
    if (flying()) return steer_to(at_altitude(here, std::max(here.z, target.z)), item.number);
    const bool placed = horizontal_norm(target - here) > kPadTolerance;
    const bool to_place = placed && (!ignores_place || model_.alternative);
    leave_ground(item, here, target, to_place ? target : next_place(here).value_or(target));
    state_.departs_level = item.departs_level;
    if (!flying() || ignores_place || needs_runway(item)) return;
    fly_to({.at = target,
            .item = item.number,
            .follows_ground = item.follows_ground,
            .automatic = true});
  }

  /// The next place that an item names, away from `here`.
  std::optional<Vec3> next_place(Vec3 here) const {
    for (const MissionItem& item : std::span(mission_.items).subspan(state_.next)) {
      if (!item.place) continue;
      const Vec3 place = position_of(scenario_, *item.place);
      if (horizontal_norm(place - here) > kPadTolerance) return place;
    }
    return std::nullopt;
  }

  /// The climb from `pad` towards the altitude of `target`. A plane heads for `course`.
  void leave_ground(const MissionItem& item, Vec3 pad, Vec3 target, Vec3 course) {
    constexpr double kPx4FirstRise = 2.5;
    pad = on_ground(at_altitude(pad, target.z));
    fly_to({pad, item.number});
    if (!flying()) return;
    state_.track.takes_off = true;
    const bool is_take_off = item.action == Action::kTakeOff;
    if (!needs_runway(item)) {
      double top = item.follows_ground ? pad.z + item.altitude : target.z;
      if (is_take_off && is(Autopilot::kPx4) && !model_.alternative &&
          horizontal_norm(target - pad) > kPadTolerance &&
          model_.kind == VehicleKind::kMulticopter) {
        top = std::min(top, pad.z + kPx4FirstRise);
      }
      return steer_to(at_altitude(pad, top), item.number);
    }
    const double distance = horizontal_norm(course - pad);
    if (distance < kSamePlace) return give_up(item.number, "a plane's take-off with no direction");
    const double angle =
        item.pitch >= kLeastTakeOffAngle ? std::min(item.pitch, kTakeOffAngle) : kTakeOffAngle;
    double run = (target.z - pad.z) / std::tan(radians(angle));
    if (course == target && !is(Autopilot::kArduPilot)) run = std::max(run, distance);
    if (!is_take_off && run >= distance) return;
    steer_to(at_altitude(between(pad, course, run / distance), target.z), item.number);
  }

  void loiter(const MissionItem& item, Vec3 target) {
    constexpr double kCopterCircle = 10;  // ArduCopter's CIRCLE_RADIUS.
    double radius = 0;
    if (model_.on_wings) {
      radius = model_.loiter_radius(item.loiter_radius, target.z);
      if (is(Autopilot::kArduPilot) && item.command == mav::kLoiterTime) {
        radius = std::max(radius, model_.loiter_radius(0, target.z));
      }
    } else if (item.command == mav::kLoiterTurns) {
      radius = item.loiter_radius > 0 ? item.loiter_radius : kCopterCircle;
    }
    TrackPoint point{.at = target,
                     .item = item.number,
                     .follows_ground = item.follows_ground,
                     .stops = !model_.on_wings,
                     .loiter_radius = radius};
    if (flying() && item.command == mav::kLoiterToAltitude && !model_.alternative) {
      // It arrives at its present altitude, and climbs or descends there.
      point.at.z = item.follows_ground ? level_over_ground(target).z : last().at.z;
      fly_to(point);
      return steer_to(target, item.number, radius);
    }
    point.automatic = flying() && horizontal_norm(target - last().at) < kSamePlace;
    fly_to(point);
  }

  /// `place` at the vehicle's present height above ground.
  Vec3 level_over_ground(Vec3 place) {
    return at_altitude(place, on_ground(place).z + last().at.z - on_ground(last().at).z);
  }

  void land(const MissionItem& item, Vec3 pad) {
    if (!flying()) {
      if (state_.has_landed && horizontal_norm(pad - *state_.parked) <= kPadTolerance) return;
      return give_up(item.number, "a landing, from a place that is not known");
    }
    const bool follows_ground = last().follows_ground;
    pad = on_ground(at_altitude(pad, last().at.z));
    if (needs_runway(item)) return glide(item, pad);
    fly_to({.at = follows_ground ? level_over_ground(pad) : at_altitude(pad, last().at.z),
            .item = item.number,
            .follows_ground = follows_ground,
            .stops = true});
    touch_down(pad, item.number);
  }

  /// A plane aims at the item's altitude, wherever the ground may be.
  void glide(const MissionItem& item, Vec3 pad) {
    std::optional<double> zero = zero_of(item.frame, pad);
    if (item.frame == AltitudeFrame::kHome && home_) {
      zero = map_.ground(home_->x, home_->y).value_or(zero.value_or(NAN));  // As it will be armed.
    }
    const double error = item.command == 0 ? 0 : zero.value_or(NAN) + item.altitude - pad.z;
    if (std::isnan(error)) return give_up(item.number, "a landing at an altitude that is unknown");
    if (horizontal_norm(pad - last().at) < kPadTolerance) {
      return give_up(item.number, "a plane's landing with no approach");
    }
    fly_to({at_altitude(pad, pad.z + (error < -kPadTolerance ? error : 0)), item.number});
    park(pad);
    if (error <= kPadTolerance) return;
    add_unjudged(item.number, fmt::format("a plane's landing {:.0f} m above the map's ground, so "
                                          "that it comes down somewhere beyond",
                                          error));
  }

  void touch_down(Vec3 pad, int item) {
    steer_to(pad, item);
    park(pad);
  }

  void park(Vec3 pad) {
    state_.track.lands = true;
    end_track();
    state_.parked = pad;
    state_.has_landed = true;
  }

  void return_to_launch(const MissionItem& item) {
    if (!flying() && state_.has_landed) return;
    if (!flying() || !home_ || !home_altitude_) {
      return give_up(item.number, flying() ? "a return to a home that is not known"
                                           : "a return, from a place that is not known");
    }
    const Vec3 home = at_altitude(*home_, *home_altitude_);
    last().stops = !model_.on_wings;
    result_.ways_home.push_back({item.number, last().at, home});
    const State before = state_;
    const std::size_t tracks = result_.tracks.size();
    return_elsewhere(item.number, home);
    for (; result_.tracks.size() > tracks; result_.tracks.pop_back()) {
      side_tracks_.push_back(std::move(result_.tracks.back()));
    }
    state_ = before;
    fly_back(item.number, home, home.z + model_.return_height());
    if (!flying() || model_.on_wings) return;
    touch_down(on_ground(home), item.number);
  }

  /// The returns that may be flown in place of the one to home.
  void return_elsewhere(int item, Vec3 home) {
    const State before = state_;
    const auto distance = [&](const RallyPoint& point) {
      return horizontal_norm(position_of(scenario_, point.place) - before.track.points.back().at);
    };
    const auto rally = std::ranges::min_element(mission_.rally_points, {}, distance);
    if (rally != mission_.rally_points.end() &&
        (model_.on_wings || distance(*rally) < horizontal_norm(home - last().at))) {
      // To PX4 its altitude is that of the ground there, and to ArduPilot the one to fly at.
      const Vec3 place = position_of(scenario_, rally->place);
      double altitude = zero_of(rally->frame, place).value_or(home.z) + rally->altitude;
      if (is(Autopilot::kPx4)) {
        altitude += model_.return_height();
      } else if (!model_.on_wings) {
        altitude = std::max(altitude, home.z + model_.return_height());
      }
      fly_back(item, on_ground(at_altitude(place, altitude)), altitude);
      if (flying() && !model_.on_wings) touch_down(on_ground(last().at), item);
      end_track();
    }
    const MissionItem* approach = landing_approach();
    if (approach == nullptr || !model_.on_wings || !is(Autopilot::kPx4)) return;
    state_ = before;
    const Vec3 place = position_of(scenario_, *approach->place);
    fly_back(item, place, home.z + model_.return_height());
    if (const std::optional<double> zero = zero_of(approach->frame, place); zero && flying()) {
      steer_to(at_altitude(place, *zero + approach->altitude), item, last().loiter_radius);
    }
    end_track();
  }

  /// The first position of the mission's landing, which a PX4 plane prefers to home.
  const MissionItem* landing_approach() const {
    const auto start =
        std::ranges::find(mission_.mavlink_items, mav::kLandingStart, &MavlinkItem::command);
    if (start == mission_.mavlink_items.end()) return nullptr;
    const auto approach = std::ranges::find_if(mission_.items, [&](const MissionItem& item) {
      return item.number > start->number && item.place;
    });
    return approach == mission_.items.end() ? nullptr : &*approach;
  }

  /// To a point above `pad`, at `altitude` or the vehicle's own if that is higher. A plane circles.
  void fly_back(int item, Vec3 pad, double altitude) {
    const Vec3 from = last().at;
    const double radius = model_.on_wings ? model_.loiter_radius(0, std::max(altitude, from.z)) : 0;
    const double distance = horizontal_norm(pad - from);
    if (model_.on_wings && is(Autopilot::kArduPilot)) {  // It glides down, or climbs at once.
      const double run = (altitude - from.z) / std::tan(radians(model_.alternative ? 25 : 10));
      if (run > 0 && run < distance)
        steer_to(at_altitude(between(from, pad, run / distance), altitude), item);
      return steer_to(at_altitude(pad, altitude), item, radius);
    }
    if (!model_.on_wings && !model_.alternative) {  // Near home, it climbs no higher than a cone.
      const double cone = is(Autopilot::kDji) ? (distance < 50 ? 0 : HUGE_VAL)
                                              : distance * (is(Autopilot::kPx4) ? 1 : 3);
      altitude = std::min(altitude, pad.z + cone);
    }
    altitude = std::max(altitude, from.z);
    if (altitude > from.z) steer_to(at_altitude(from, altitude), item, radius);
    steer_to(at_altitude(pad, altitude), item, radius);
  }

  /// Goes on with the next item, and queues a second branch that starts at the jump's target. A
  /// branch ends when it reaches a jump from the same two positions as an earlier one did.
  void jump(const MissionItem& item) {
    const std::vector<TrackPoint>& points = state_.track.points;
    std::vector<double> arrival = {static_cast<double>(state_.next)};
    for (const TrackPoint& point :
         std::span(points).last(std::min<std::size_t>(points.size(), 2))) {
      arrival.insert(arrival.end(), {point.at.x, point.at.y, point.at.z});
    }
    if (state_.parked && !flying())
      arrival.insert(arrival.end(), {state_.parked->x, state_.parked->y});
    if (!arrivals_.insert(arrival).second) {
      state_.next = mission_.items.size();
      return;
    }
    legs_ += points.size() + mission_.items.size();
    if (legs_ > size_limits::kFlownLegs)
      return add_unjudged(item.number, "one jump too many to follow");
    State& branch = branches_.emplace_back(state_);
    branch.next = item.jump_target;
    branch.jumped_from =
        flying() ? (state_.last_placed < 0 ? last().item : state_.last_placed) : -1;
  }

  /// A drawn line has no commands, so an end that is about on the ground counts as one there.
  bool settle(TrackPoint& end) const {
    if (std::abs(end.at.z - map_.ground(end.at.x, end.at.y).value_or(HUGE_VAL)) > kPadTolerance) {
      return false;
    }
    end.at.z = std::max(end.at.z, on_ground(end.at).z);
    return true;
  }

  void end_track() {
    MissionTrack& track = state_.track;
    if (flying()) {
      track.takes_off = track.takes_off || settle(track.points.front());
      track.lands = track.lands || settle(track.points.back());
      result_.tracks.push_back(std::move(track));
    }
    state_ = {.next = state_.next};
  }

  void give_up(int item, const std::string& what) {
    end_track();
    add_unjudged(item, what);
  }

  void add_unjudged(int item, const std::string& what) {
    for (Unjudged& items : result_.unjudged) {
      if (items.what != what || item < items.first || item > items.last + 1) continue;
      items.last = std::max(items.last, item);
      return;
    }
    result_.unjudged.push_back({item, item, what});
  }

  const MissionFile& mission_;
  const Scenario& scenario_;
  const Terrain& map_;
  FlightModel model_;
  std::optional<Vec3> home_;
  std::optional<double> home_altitude_;

  State state_;
  std::vector<State> branches_;
  std::set<std::vector<double>> arrivals_;  ///< At jumps: the item, and the last two positions.
  std::size_t legs_ = 0;
  std::vector<MissionTrack> side_tracks_;
  MissionTracks result_;
};

}  // namespace

std::optional<double> ground_at(const Scenario& scenario, LatLon place) {
  const Vec3 at = position_of(scenario, place);
  if (beyond_map(map_of(scenario), at) > 0) return std::nullopt;
  return map_of(scenario).ground(at.x, at.y);
}

MissionTracks lay_out_mission(const MissionFile& mission, const Scenario& scenario,
                              std::optional<double> home_altitude,
                              const std::optional<FlightModel>& model) {
  const VehicleKind kind = mission.kind().value_or(VehicleKind::kMulticopter);
  const FlightModel as_drawn{.kind = kind, .on_wings = kind == VehicleKind::kPlane};
  return TrackBuilder(mission, scenario, home_altitude, model.value_or(as_drawn)).build();
}

}  // namespace pathfront
