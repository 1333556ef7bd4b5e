#include "host/missions/mission_check.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>
#include <tuple>

#include "host/missions/courses.h"
#include "host/missions/take_off.h"
#include "host/terrain/elevation_file.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

Problem near_the_pad(Problem problem) {
  problem.limits.clearance = problem.limits.terrain_margin = 0;
  problem.limits.max_climb.reset();
  return problem;
}

/// A single point counts as a leg of no length.
Verdict verify_points(const Problem& problem, std::span<const TrackPoint> points) {
  std::vector<Vec3> path(std::max<std::size_t>(points.size(), 2), points.front().at);
  std::ranges::transform(points, path.begin(), &TrackPoint::at);
  return verify_path(problem, path);
}

int item_ahead(std::span<const TrackPoint> points, std::size_t leg) {
  return points[std::min(leg + 1, points.size() - 1)].item;
}

/// Gathers the worst of what the tracks of a mission show.
class MissionJudge {
 public:
  MissionJudge(const Scenario& scenario, int flight, bool fixed_wing)
      : scenario_(scenario),
        problem_(scenario.flights.at(flight).problem),
        cruise_(without_corner_limits(problem_)),
        pad_(near_the_pad(cruise_)),
        fixed_wing_(fixed_wing) {}

  void judge(const MissionTrack& track, MissionVerdict& verdict) {
    judge_corners(track);
    for (const Course course : courses_on(scenario_)) {
      std::vector<TrackPoint> points = flown_points(track, course);
      if (track.takes_off) judge_pad(cut_take_off(problem_, fixed_wing_, points));
      if (track.lands) {
        std::ranges::reverse(points);
        std::vector<TrackPoint> landing = cut_take_off(problem_, fixed_wing_, points);
        std::ranges::reverse(landing);
        std::ranges::reverse(points);
        judge_pad(landing);
      }
      const Verdict found = verify_points(cruise_, points);
      for (const Breach& breach : found.breaches) keep(breach, item_ahead(points, breach.leg));
      if (found.lowest.height >= verdict.lowest.height) continue;
      verdict.lowest = found.lowest;
      verdict.lowest.leg = item_ahead(points, found.lowest.leg);
    }
  }

  std::vector<Breach> breaches() const {
    std::vector<Breach> all;
    all.reserve(worst_.size());
    for (const auto& [key, breach] : worst_) all.push_back(breach);
    return all;
  }

 private:
  std::vector<TrackPoint> flown_points(const MissionTrack& track, Course course) const {
    std::vector<TrackPoint> points = {track.points.front()};
    for (const TrackPoint& next : std::span(track.points).subspan(1)) {
      const Vec3 from = points.back().at;
      std::vector<Vec3> leg = flown_leg(scenario_, course, from, next.at);
      if (next.follows_ground) leg = draped_leg(*problem_.terrain, from, leg);
      for (const Vec3& at : leg) points.push_back({at, next.item});
    }
    return points;
  }

  void judge_pad(std::span<const TrackPoint> points) {
    if (points.empty()) return;
    for (const Breach& breach : verify_points(pad_, points).breaches) {
      keep(breach, item_ahead(points, breach.leg));
    }
  }

  void judge_corners(const MissionTrack& track) {
    std::span<const TrackPoint> points = track.points;
    if (track.takes_off) points = points.subspan(1);
    if (track.lands && !points.empty()) points = points.first(points.size() - 1);
    if (points.size() < 2) return;
    for (const Breach& breach : verify_points(problem_, points).breaches) {
      if (is_at_corner(breach.limit)) keep(breach, points[breach.leg].item);
      if (breach.limit == Limit::kLeg) keep(breach, item_ahead(points, breach.leg));
    }
  }

  void keep(Breach breach, int item) {
    breach.leg = item;
    const auto key = std::tuple(item, breach.limit, breach.zone, breach.no_data);
    Breach& kept = worst_.try_emplace(key, breach).first->second;
    if (std::abs(breach.value - breach.bound) > std::abs(kept.value - kept.bound)) kept = breach;
  }

  const Scenario& scenario_;
  const Problem& problem_;
  Problem cruise_;
  Problem pad_;
  bool fixed_wing_;
  std::map<std::tuple<int, Limit, int, bool>, Breach> worst_;
};

/// An autopilot takes home from where it is armed, whatever the file says, so both must hold.
std::vector<std::optional<double>> home_altitudes(const MissionFile& mission,
                                                  const Scenario& scenario,
                                                  std::vector<std::string>& notes) {
  if (std::ranges::count(mission.items, AltitudeFrame::kHome, &MissionItem::frame) == 0) {
    return {std::nullopt};
  }
  const std::optional<double> stated = mission.home_altitude;
  const std::optional<double> ground =
      mission.home ? ground_at(scenario, *mission.home) : std::nullopt;
  if (stated && ground && std::abs(*stated - *ground) > 0.05) {
    notes.push_back(fmt::format(
        "The file puts home at {:.1f} m and the map at {:.1f} m. The mission must hold from both.",
        *stated, *ground));
    return {stated, ground};
  }
  const std::optional<double> home = stated ? stated : ground;
  if (home) notes.push_back(fmt::format("Altitudes are above a home at {:.1f} m.", *home));
  return {home};
}

void note_assumptions(const MissionFile& mission, std::vector<std::string>& notes) {
  if (std::ranges::any_of(mission.items, &MissionItem::follows_ground)) {
    notes.emplace_back(
        "In the terrain frame the vehicle is taken to follow this map's ground. It "
        "will follow its own terrain data.");
  }
  if (std::ranges::count(mission.items, MissionItem::Action::kNewLine, &MissionItem::action) > 0) {
    notes.emplace_back("There are several lines. Each is checked, but no way between them.");
  }
  if (mission.home && !mission.items.empty() &&
      mission.items.front().action != MissionItem::Action::kTakeOff) {
    notes.emplace_back("There is no take-off, so the way to the first waypoint is not checked.");
  }
}

}  // namespace

MissionVerdict check_mission(const MissionFile& mission, const Scenario& scenario, int flight) {
  MissionVerdict verdict{.notes = mission.notes};
  MissionJudge judge(scenario, flight, mission.fixed_wing);
  for (const std::optional<double> home : home_altitudes(mission, scenario, verdict.notes)) {
    const MissionTracks laid_out = lay_out_mission(mission, scenario, home);
    verdict.unjudged = laid_out.unjudged;
    verdict.length = 0;
    for (const MissionTrack& track : laid_out.tracks) {
      judge.judge(track, verdict);
      for (std::size_t i = 1; i < track.points.size(); ++i) {
        verdict.length += norm(track.points[i].at - track.points[i - 1].at);
      }
    }
  }
  verdict.breaches = judge.breaches();
  note_assumptions(mission, verdict.notes);
  return verdict;
}

Scenario scenario_around(const MissionFile& mission, MissionRequest request) {
  request.cover = mission.places();
  request.check_ends = false;
  if (request.cover.empty()) {
    throw InputError(
        fmt::format("{} names no latitude and longitude; check it with --scenario", mission.name));
  }
  // A scenario needs ends on the map, and part of the mission may be off it.
  const std::size_t tries = std::min<std::size_t>(request.cover.size(), 16);
  std::exception_ptr first_error;
  for (std::size_t i = 0; i < tries; ++i) {
    request.from = request.to = {request.cover[i * request.cover.size() / tries]};
    try {
      return load_scenario(mission_source(request));
    } catch (const OffMapError&) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

}  // namespace pathfront
