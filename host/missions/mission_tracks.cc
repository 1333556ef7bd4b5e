#include "host/missions/mission_tracks.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/verification/verification.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr double kStandingHeight = 0.01;  // Of a vehicle on the ground, so that it is not in it.
constexpr double kAsGoodAsLanded = 3;     // The error allowed to the height of a line's end.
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

/// Flies through the items, as an autopilot would.
class TrackBuilder {
 public:
  TrackBuilder(const MissionFile& mission, const Scenario& scenario,
               std::optional<double> home_altitude)
      : scenario_(scenario),
        map_(map_of(scenario)),
        home_altitude_(home_altitude),
        fixed_wing_(mission.fixed_wing) {
    if (mission.home) parked_ = position_of(scenario, *mission.home);
  }

  void add(const MissionItem& item) {
    using Action = MissionItem::Action;
    if (item.action == Action::kNewLine) return end_track();
    if (item.action == Action::kUnknown) return give_up(item.number, item.what);
    const std::optional<Vec3> here = flying() ? track_.points.back().at : parked_;
    const std::optional<Vec3> place = item.place ? position_of(scenario_, *item.place) : here;
    if (!place) return give_up(item.number, "without a position, where none is known");
    if (item.action == Action::kLand) return land(item, *place);

    const std::optional<double> zero = item.frame == AltitudeFrame::kSeaLevel ? 0.0
                                       : item.frame == AltitudeFrame::kHome
                                           ? home_altitude_
                                           : map_.ground(place->x, place->y);
    if (!zero) {
      return give_up(item.number,
                     fmt::format("{}, whose height is unknown", meaning_of(item.frame)));
    }
    const Vec3 target{place->x, place->y, *zero + item.altitude};
    if (item.action == Action::kTakeOff && !flying()) take_off(item, here.value_or(target), target);
    fly_to({target, item.number, item.follows_ground});
  }

  void fly_to(const TrackPoint& point) {
    if (beyond_map(map_, point.at) > 0) return give_up(point.item, "off the map");
    if (flying() && norm(point.at - track_.points.back().at) < kSamePlace) {
      track_.points.back().item = point.item;
    } else {
      track_.points.push_back(point);
    }
  }

  MissionTracks finish() && {
    end_track();
    return std::move(result_);
  }

 private:
  bool flying() const { return !track_.points.empty(); }

  /// Over missing data it stays as it is, and fails the check.
  Vec3 on_ground(Vec3 at) const {
    return {at.x, at.y, map_.ground(at.x, at.y).value_or(at.z) + kStandingHeight};
  }

  void take_off(const MissionItem& item, Vec3 pad, Vec3 target) {
    fly_to({on_ground({pad.x, pad.y, target.z}), item.number});
    if (!flying()) return;
    track_.takes_off = true;
    const double top = item.follows_ground ? track_.points[0].at.z + item.altitude : target.z;
    if (!fixed_wing_) fly_to({{pad.x, pad.y, top}, item.number});
  }

  void land(const MissionItem& item, Vec3 pad) {
    if (!flying()) return give_up(item.number, "a landing, from a place that is not known");
    const TrackPoint last = track_.points.back();
    pad = on_ground({pad.x, pad.y, last.at.z});
    const double rise = last.follows_ground ? pad.z - on_ground(last.at).z : 0;
    if (!fixed_wing_) fly_to({{pad.x, pad.y, last.at.z + rise}, item.number, last.follows_ground});
    fly_to({pad, item.number});
    track_.lands = true;
    end_track();
    parked_ = pad;
  }

  /// A drawn line has no commands, so an end that is about on the ground counts as one there.
  bool settle(TrackPoint& end) const {
    if (std::abs(end.at.z - map_.ground(end.at.x, end.at.y).value_or(HUGE_VAL)) > kAsGoodAsLanded) {
      return false;
    }
    end.at.z = std::max(end.at.z, on_ground(end.at).z);
    return true;
  }

  void end_track() {
    if (flying()) {
      track_.takes_off = track_.takes_off || settle(track_.points.front());
      track_.lands = track_.lands || settle(track_.points.back());
      result_.tracks.push_back(std::move(track_));
    }
    track_ = {};
    parked_.reset();
  }

  void give_up(int item, const std::string& what) {
    end_track();
    std::vector<Unjudged>& all = result_.unjudged;
    if (!all.empty() && all.back().what == what && item - all.back().last <= 1) {
      all.back().last = item;
    } else {
      all.push_back({item, item, what});
    }
  }

  const Scenario& scenario_;
  const Terrain& map_;
  std::optional<double> home_altitude_;
  bool fixed_wing_;
  std::optional<Vec3> parked_;  ///< Where the vehicle stands, if that is known.
  MissionTrack track_;
  MissionTracks result_;
};

}  // namespace

std::optional<double> ground_at(const Scenario& scenario, LatLon place) {
  const Vec3 at = position_of(scenario, place);
  if (beyond_map(map_of(scenario), at) > 0) return std::nullopt;
  return map_of(scenario).ground(at.x, at.y);
}

MissionTracks lay_out_mission(const MissionFile& mission, const Scenario& scenario,
                              std::optional<double> home_altitude) {
  TrackBuilder builder(mission, scenario, home_altitude);
  for (const MissionItem& item : mission.items) builder.add(item);
  int number = 0;
  for (const Vec3& point : mission.scenario_points) {
    builder.fly_to({point - scenario.origin, ++number});
  }
  return std::move(builder).finish();
}

}  // namespace pathfront
