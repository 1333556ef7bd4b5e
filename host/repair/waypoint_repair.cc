#include "host/repair/waypoint_repair.h"

#include <algorithm>
#include <cmath>

#include "host/flight/track_check.h"
#include "host/repair/mission_legs.h"

namespace pathfront {
namespace {

/// Where the vehicle is when it has carried out an item.
std::optional<Vec3> position_of_item(const PartCheck& check, const MissionFile& mission,
                                     std::size_t item) {
  std::optional<Vec3> position;
  for (const MissionTrack& track : check.tracks(part_with(mission, item))) {
    for (const TrackPoint& point : track.points) {
      if (point.item == mission.items[item].number) position = point.at;
    }
  }
  return position;
}

/// The altitude of an item, moved into the band that the clearance and the greatest heights leave.
double within_height_limits(const PartCheck& check, const MissionItem& item, Vec3 at) {
  constexpr double kInside = 0.02;
  const Limits& limits = check.problem().limits;
  const Interval zero = check.zero_of(item.frame, at);
  const double ground = check.zero_of(AltitudeFrame::kTerrain, at).low;
  const double top =
      std::min(ground + limits.max_height.value_or(HUGE_VAL), limits.ceiling.value_or(HUGE_VAL));
  return std::max(std::min(item.altitude, top - zero.high - kInside),
                  ground + limits.clearance - zero.low + kInside);
}

/// Tries altitudes above and below `from`, in steps that grow with the distance.
std::optional<double> first_altitude_that(const std::function<bool(double)>& holds, double from) {
  constexpr double kFarthest = 3000;
  if (holds(from)) return from;
  double distance = 0;
  while (distance < kFarthest) {
    distance += std::max(1.0, distance / 16);
    if (holds(from + distance)) return from + distance;
    if (holds(from - distance)) return from - distance;
  }
  return std::nullopt;
}

}  // namespace

bool holds_alone(const PartCheck& check, const MissionFile& mission, std::size_t item) {
  return std::ranges::count(check.breaches(part_with(mission, item)), mission.items[item].number,
                            &Breach::leg) == 0;
}

bool is_on_pad(const PartCheck& check, const MissionFile& mission, std::size_t item) {
  if (mission.items[item].action != MissionItem::Action::kWaypoint) return false;
  const int number = mission.items[item].number;
  return std::ranges::any_of(check.tracks(mission), [number](const MissionTrack& track) {
    return (track.takes_off && track.points.front().item == number &&
            (track.points.size() == 1 || track.points[1].item != number)) ||
           (track.lands && track.points.back().item == number);
  });
}

std::optional<double> nearest_altitude(const PartCheck& check, MissionFile mission,
                                       std::size_t item,
                                       const std::function<bool(const MissionFile&)>& holds) {
  const MissionItem given = mission.items[item];
  const std::optional<Vec3> at = position_of_item(check, mission, item);
  if (!at) return std::nullopt;
  const auto holds_at = [&](double altitude) {
    mission.items[item].altitude = writable_altitude(altitude);
    return holds(mission);
  };
  const std::optional<double> nearest =
      first_altitude_that(holds_at, within_height_limits(check, given, *at));
  if (!nearest) return std::nullopt;
  // A plane changes its altitude early, and needs room for that too.
  const Slack slack = with_room_for(check.scenario().vehicle, check.problem()).slack;
  double room = std::copysign(check.room() + slack.clearance, *nearest - given.altitude);
  while (std::abs(room) > 0.1) {  // No further than the middle of what is allowed.
    const double rounded = std::round(10 * (*nearest + room)) / 10;
    if (holds_at(*nearest + 2 * room) && holds_at(rounded)) return writable_altitude(rounded);
    room *= 0.7;
  }
  return writable_altitude(*nearest);
}

}  // namespace pathfront
