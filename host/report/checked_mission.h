#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <vector>

#include "host/missions/mission_check.h"
#include "host/report/downsample.h"

namespace pathfront {

/// A mission laid over its map for a page to draw, in the first of the ways that `check_mission`
/// flies it. Each leg is drawn once: those of the items in order, and then those that jumps and
/// rally points add.
class CheckedMission {
 public:
  /// The mission and the scenario must outlive it. `flight` counts from 0.
  CheckedMission(const MissionFile& mission, const Scenario& scenario, int flight = 0);

  /// With the mission's own fence.
  const Problem& problem() const { return conditions_.problem; }
  /// What a map of it must show.
  std::vector<Vec3> extent() const;

  /// As `Route` in assets/plan_model.js reads it: the track, the waypoints, and the verdict's
  /// figures and findings. Violations are in the order of `describe_violations`.
  nlohmann::json route_data(const MissionVerdict& verdict) const;
  /// A flight that has only this route, with the facts of its briefing.
  nlohmann::json flight_data(nlohmann::json route) const;

 private:
  /// The end of a leg that is drawn, or the start of a line of such legs.
  struct Corner {
    TrackPoint point;
    double distance = 0;
    bool starts_line = false;
  };

  void add_leg(const TrackPoint& from, const TrackPoint& to);
  void add_corner(const TrackPoint& point, bool starts_line);
  /// The stations that `of_line` takes from each line, with a gap between lines.
  template <class OfLine>
  std::vector<Station> along_lines(const OfLine& of_line) const;
  const Corner* corner_of(const MissionItem& item) const;
  double distance_to(Vec3 position, const Breach& breach) const;
  nlohmann::json waypoint_data(const MissionItem& item) const;
  nlohmann::json waypoints_data(const MissionVerdict& verdict) const;
  nlohmann::json violations_data(const MissionVerdict& verdict) const;

  const MissionFile& mission_;
  const Scenario& scenario_;
  int flight_;
  CheckConditions conditions_;
  std::vector<Corner> corners_;
  std::multimap<int, std::size_t> corners_by_item_;
};

}  // namespace pathfront
