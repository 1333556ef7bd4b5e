// Writes the CSV files of Litchi's Mission Hub, which csv_format.cc reads.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/missions/formats.h"
#include "host/zones/outline.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

constexpr int kLitchiActions = 15;

std::string litchi_header() {
  std::string header =
      "latitude,longitude,altitude(m),heading(deg),curvesize(m),rotationdir,gimbalmode,"
      "gimbalpitchangle";
  for (int i = 1; i <= kLitchiActions; ++i) {
    header += fmt::format(",actiontype{0},actionparam{0}", i);
  }
  return header +
         ",altitudemode,speed(m/s),poi_latitude,poi_longitude,poi_altitude(m),poi_altitudemode,"
         "photo_timeinterval,photo_distinterval\n";
}

void require_within(std::string_view what, double value, double low, double high,
                    std::string_view unit) {
  if (value >= low && value <= high) return;
  throw InputError(fmt::format("{} is {:.6g} {}, but Litchi allows only {:g} to {:g} {}", what,
                               value, unit, low, high, unit));
}

/// A long hold takes several "stay" actions.
std::string litchi_actions(double hold, int waypoint) {
  constexpr long kLongestStay = 32'000;  // Milliseconds.
  require_within(fmt::format("the hold at waypoint {}", waypoint), hold, 0,
                 kLitchiActions * kLongestStay / 1000.0, "s");
  std::string text;
  long left = std::lround(1000 * hold);
  for (int i = 0; i < kLitchiActions; ++i, left -= kLongestStay) {
    text += left > 0 ? fmt::format(",0,{}", std::min(left, kLongestStay)) : ",-1,0";
  }
  return text;
}

double leg_length(const MissionItem& from, const MissionItem& to) {
  return std::hypot(distance_between(from.place.value_or(LatLon{}), to.place.value_or(LatLon{})),
                    to.altitude - from.altitude);
}

}  // namespace

std::string litchi_text(const MissionFile& mission) {
  const std::vector<MissionItem> points = dji_waypoints(mission, "Litchi");
  if (points.front().frame != AltitudeFrame::kHome) {
    throw InputError("Litchi's altitudes must be above home");
  }
  std::string text = litchi_header();
  double length = 0;
  for (int i = 0; i < std::ssize(points); ++i) {
    // A row's heading and speed are those of the leg that leaves it.
    const std::size_t leg = std::min<std::size_t>(i, points.size() - 2);
    const MissionItem& from = points[leg];
    const MissionItem& to = points[leg + 1];
    const MissionItem& point = points[i];
    require_within(fmt::format("the height of waypoint {} above the take-off", i + 1),
                   point.altitude, -200, 500, "m");
    require_within(fmt::format("the leg from waypoint {}", leg + 1), leg_length(from, to), 0.6,
                   kLongestLitchiLeg, "m");
    require_within("the speed", to.speed, 0, kHighestDjiSpeed, "m/s");
    if (i > 0) length += leg_length(points[i - 1], point);
    const LatLon place = point.place.value_or(LatLon{});
    const double heading =
        degrees(bearing_to(from.place.value_or(LatLon{}), to.place.value_or(LatLon{})));
    text += fmt::format("{},{},{:g},0,0,0{},0,{:g},0,0,0,0,-1,-1\n",
                        position_text(place.latitude, place.longitude, point.altitude, ","),
                        std::lround(heading + 360) % 360, point.acceptance_radius,
                        litchi_actions(point.hold, i + 1), to.speed);
  }
  require_within("the mission's length", length / 1000, 0, 30, "km");
  return text;
}

}  // namespace pathfront
