#include "host/repair/leg_repair.h"

#include <algorithm>
#include <cmath>
#include <list>
#include <utility>

#include "host/missions/mavlink.h"
#include "host/missions/simplification.h"
#include "host/repair/detours.h"
#include "host/repair/leg_ends.h"

namespace pathfront {
namespace {

using NewWaypoints = std::vector<MissionItem>;

/// MAVLink holds positions in units of 1e-7 degrees.
LatLon writable_place(LatLon place) {
  return {std::round(place.latitude * 1e7) / 1e7, std::round(place.longitude * 1e7) / 1e7};
}

/// The item whose frame and kind of leg the new waypoints take: the nearest with an altitude.
const MissionItem& model_item(const MissionFile& mission, const MissionLeg& leg) {
  std::size_t item = is_arrival(mission.items[leg.to]) ? leg.from : leg.to;
  while (item > 0 && is_arrival(mission.items[item])) --item;
  return mission.items[item];
}

class LegPlanner {
 public:
  LegPlanner(const PartCheck& check, const MissionFile& mission, const MissionLeg& leg)
      : check_(check),
        part_(part_with(mission, leg)),
        leg_(leg),
        model_(model_item(mission, leg)),
        earlier_(check.breaches(part_)) {}

  LegRepair run(std::span<const HeldTurns> choices) && {
    constexpr double kLeastRoom = 0.1;
    const LegEnds ends = ends_of(check_, part_, leg_);
    if (ends.starts.empty() || ends.goals.empty()) {
      return {.failure =
                  check_.scenario().vehicle.kind == VehicleKind::kPlane
                      ? "on its heading and near the ground, the plane has no room to turn off"
                      : "it has no length, and so no way round"};
    }
    for (const HeldTurns turns : choices) {
      turns_ = turns;
      for (const double room : {check_.room(), kLeastRoom}) {
        for (const LegEnd& start : ends.starts) {
          for (const LegEnd& goal : ends.goals) {
            if (auto found = waypoints_between(start, goal, room)) return {std::move(found)};
          }
        }
      }
    }
    const bool planned =
        std::ranges::any_of(planned_, [](const auto& one) { return !one.second.paths.empty(); });
    if (planned || planned_.back().second.failure.empty()) {
      return {.failure = "no route was found that holds as it is flown" + hint()};
    }
    return {.failure = planned_.back().second.failure};
  }

 private:
  /// How new waypoints are written where the leg follows the ground.
  enum class Heights : std::uint8_t {
    kEven,      ///< Changing evenly from the start's height to the goal's, as on the old leg.
    kPlanned,   ///< In the model item's frame.
    kAboveSea,  ///< With straight legs.
  };

  /// What new waypoints cannot change, and the user can.
  std::string hint() const {
    const MissionItem::Action action = part_.items[leg_.to].action;
    if (action == MissionItem::Action::kReturn) return "; another --return-height may hold";
    if (action != MissionItem::Action::kLand) return "";
    return check_.scenario().vehicle.kind == VehicleKind::kPlane
               ? " and glides in on the same heading"
               : " and comes down at the same place";
  }

  const Detours& detours(const LegEnd& start, const LegEnd& goal, double room) {
    const Limits& limits = check_.problem().limits;
    const bool limited = limits.max_turn || limits.min_turn_radius || limits.max_climb_change ||
                         check_.scenario().vehicle.has_wings();
    const Interval zero = check_.zero_of(model_.frame, start.at);
    DetourRequest request{start.at, goal.at, {}, {}, room, zero.high - zero.low};
    if (limited && (turns_ != HeldTurns::kUnbroken || start.kind == LegEnd::Kind::kOnCourse)) {
      request.before_start = start.beyond;
    }
    if (limited && (turns_ == HeldTurns::kBoth || goal.kind == LegEnd::Kind::kOnCourse)) {
      request.after_goal = goal.beyond;
    }
    for (const auto& [asked, found] : planned_) {
      if (asked == request) return found;
    }
    planned_.emplace_back(request, plan_detours(check_.scenario(), request, check_.search()));
    check_.throw_if_interrupted();
    return planned_.back().second;
  }

  std::optional<NewWaypoints> waypoints_between(const LegEnd& start, const LegEnd& goal,
                                                double room) {
    const Detours& found = detours(start, goal, room);
    std::vector<Heights> choices = {Heights::kPlanned};
    if (model_.follows_ground) choices.insert(choices.begin(), Heights::kEven);
    if (model_.follows_ground && model_.command != 0) choices.push_back(Heights::kAboveSea);
    for (const Heights heights : choices) {
      for (std::vector<Vec3> path : found.paths) {
        if (start.kind != LegEnd::Kind::kOverPad) path.front() = start.at;
        if (goal.kind != LegEnd::Kind::kOverPad) path.back() = goal.at;
        for (const int kept_legs : {0, 1, static_cast<int>(path.size())}) {
          NewWaypoints waypoints = waypoints_on(simplified(path, kept_legs), heights);
          if (start.kind == LegEnd::Kind::kItem) waypoints.erase(waypoints.begin());
          if (goal.kind == LegEnd::Kind::kItem) waypoints.pop_back();
          if (waypoints.empty() || !holds(waypoints)) continue;
          return fewest(std::move(waypoints), start.kind == LegEnd::Kind::kOnCourse,
                        goal.kind == LegEnd::Kind::kOnCourse);
        }
      }
    }
    return std::nullopt;
  }

  /// The turns at the ends depend on the legs there, so `kept_legs` at each end stay as planned.
  std::vector<Vec3> simplified(const std::vector<Vec3>& path, int kept_legs) const {
    if (std::ssize(path) < 2 * kept_legs + 3) return path;
    const std::span<const Vec3> middle(path.begin() + kept_legs, path.end() - kept_legs);
    std::vector<Vec3> points = simplify_path(check_.scenario(), 0, middle, HUGE_VAL);
    points.insert(points.begin(), path.begin(), path.begin() + kept_legs);
    points.insert(points.end(), path.end() - kept_legs, path.end());
    return points;
  }

  NewWaypoints waypoints_on(const std::vector<Vec3>& points, Heights heights) const {
    const AltitudeFrame frame =
        heights == Heights::kAboveSea ? AltitudeFrame::kSeaLevel : model_.frame;
    const auto altitude_of = [&](Vec3 at) { return at.z - check_.zero_of(frame, at).low; };
    NewWaypoints waypoints;
    waypoints.reserve(points.size());
    for (const Vec3& at : points) {
      const double before = horizontal_norm(at - points.front());
      const double after = horizontal_norm(points.back() - at);
      const double altitude =
          heights != Heights::kEven
              ? altitude_of(at)
              : std::lerp(altitude_of(points.front()), altitude_of(points.back()),
                          before / std::max(before + after, 1e-3));
      waypoints.push_back({.number = kFirstNewNumber - static_cast<int>(waypoints.size()),
                           .place = writable_place(check_.scenario().georeference->to_lat_lon(at)),
                           .altitude = writable_altitude(altitude),
                           .frame = frame,
                           .follows_ground = model_.follows_ground && frame == model_.frame,
                           .command = model_.command == 0 ? 0 : mav::kWaypoint,
                           .speed = model_.speed,
                           .is_airspeed = model_.is_airspeed});
    }
    return waypoints;
  }

  /// Drops each waypoint that the leg holds without, but for the ends that must stay.
  NewWaypoints fewest(NewWaypoints waypoints, bool keeps_first, bool keeps_last) const {
    const NewWaypoints all = waypoints;
    for (std::size_t before = 0; before != waypoints.size();) {
      before = waypoints.size();
      for (int i = keeps_first ? 1 : 0;
           i < std::ssize(waypoints) - (keeps_last ? 1 : 0) && waypoints.size() > 1; ++i) {
        NewWaypoints fewer = waypoints;
        fewer.erase(fewer.begin() + i);
        if (holds(only_near(fewer, i))) waypoints = std::move(fewer);
      }
    }
    return holds(waypoints) ? waypoints : all;
  }

  /// Leaves out the legs that are far from the ends and from the waypoint `changed`.
  static NewWaypoints only_near(NewWaypoints waypoints, int changed) {
    constexpr int kReach = 3;
    for (int i = kReach; i < std::ssize(waypoints) - kReach; ++i) {
      if (std::abs(i - changed) > kReach) waypoints[i].action = MissionItem::Action::kNewLine;
    }
    return waypoints;
  }

  bool holds(const NewWaypoints& waypoints) const {
    MissionFile trial = part_;
    insert_items(trial, leg_.gap(), waypoints);
    // DJI curves the legs on both sides of a curved waypoint.
    if (model_.command == 0) trial.items[leg_.gap()].spline = part_.items[leg_.to].spline;
    return std::ranges::all_of(check_.breaches(std::move(trial)),
                               [this](const Breach& breach) { return may_remain(breach); });
  }

  bool may_remain(const Breach& breach) const {
    const MissionItem& from = part_.items[leg_.from];
    const MissionItem& to = part_.items[leg_.to];
    if (lies_at(breach, to)) return turns_ != HeldTurns::kBoth;
    if (lies_at(breach, from) && turns_ != HeldTurns::kUnbroken) return false;
    if (lies_on(breach, part_, leg_)) return false;
    return std::ranges::any_of(earlier_, [&](const Breach& earlier) {
      return earlier.leg == breach.leg && earlier.jumped_from == breach.jumped_from &&
             earlier.limit == breach.limit;
    });
  }

  /// New waypoints count down from here, so that their breaches are told from all others.
  static constexpr int kFirstNewNumber = -2;

  const PartCheck& check_;
  const MissionFile part_;
  const MissionLeg leg_;
  const MissionItem& model_;
  const std::vector<Breach> earlier_;
  HeldTurns turns_ = HeldTurns::kBoth;
  std::list<std::pair<DetourRequest, Detours>> planned_;
};

}  // namespace

LegRepair repair_leg(const PartCheck& check, const MissionFile& mission, const MissionLeg& leg,
                     std::span<const HeldTurns> choices) {
  return LegPlanner(check, mission, leg).run(choices);
}

}  // namespace pathfront
