#include "host/missions/flown_ground.h"

#include <algorithm>
#include <numeric>

#include "host/flight/deviations.h"
#include "host/missions/mission_check.h"
#include "host/verification/zone_approach.h"

namespace pathfront {

FlownGround::FlownGround(const MissionFile& mission, const Scenario& scenario) {
  const CheckConditions conditions = check_conditions(mission, scenario);
  const double margin = conditions.problem.limits.margin;
  for (const FlightModel& model : conditions.models) {
    const MissionTracks laid_out =
        lay_out_mission(mission, scenario, conditions.home_altitudes.front(), model);
    for (const MissionTrack& track : laid_out.tracks) {
      std::vector<Vec3> legs(track.points.size());
      std::ranges::transform(track.points, legs.begin(), &TrackPoint::at);
      add(legs, 0);
      std::vector<int> item_points(legs.size());
      std::iota(item_points.begin(), item_points.end(), 0);
      // As in the check, the margin absorbs a multicopter's rounding and the gaps between curves.
      for_each_deviation(track, item_points, model, conditions.problem, [&](const Deviation& way) {
        if (way.kind == Deviation::Kind::kRounding) return;
        add(way.curve,
            way.kind == Deviation::Kind::kCircle ? way.reach : std::max(way.reach - margin, 0.0));
      });
    }
  }
}

void FlownGround::add(const std::vector<Vec3>& line, double half_width) {
  const auto level = [](Vec3 point) { return Vec3{point.x, point.y, 0}; };
  for (const Vec3& point : line) highest_ = std::max(highest_, point.z);
  for (std::size_t i = 1; i < line.size(); ++i) {
    strips_.push_back({level(line[i - 1]), level(line[i]), half_width});
  }
}

template <class Approach>
double FlownGround::least_distance(double reach, const Approach& approach) const {
  double least = HUGE_VAL;
  for (const auto& [from, to, half_width] : strips_) {
    if (const auto near = approach(std::min(reach, least) + half_width, from, to)) {
      least = std::min(least, near->value - half_width);
    }
    if (least <= 0) break;
  }
  return least;
}

double FlownGround::distance_to(const std::vector<Ring>& footprint, double reach) const {
  const Polygon prism("", footprint);
  return least_distance(reach, [&prism](double within, Vec3 from, Vec3 to) {
    return polygon_approach(prism, within, from, to);
  });
}

double FlownGround::distance_to(Zone zone, double reach) const {
  zone.center.z = 0;
  zone.floor = -HUGE_VAL;
  zone.top = HUGE_VAL;
  return least_distance(reach, [&zone](double within, Vec3 from, Vec3 to) {
    return zone_approach(zone, within, from, to);
  });
}

}  // namespace pathfront
