#include "host/missions/mission_constraints.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "kernels/reference/path.h"

namespace pathfront {
namespace {

/// The track without a vertical take-off or landing.
std::span<const TrackPoint> cruise_of(const MissionTrack& track) {
  constexpr double kSamePlace = 0.1;
  auto first = track.points.begin();
  auto last = track.points.end() - 1;
  const auto is_vertical = [](auto from) {
    return horizontal_norm(from[1].at - from[0].at) < kSamePlace;
  };
  while (track.takes_off && first < last && is_vertical(first)) ++first;
  while (track.lands && first < last && is_vertical(last - 1)) --last;
  return {first, last + 1};
}

/// Nothing if the mission is not flown as one line of straight legs. It may land on the way.
std::optional<std::vector<Vec3>> single_line_of(const MissionFile& mission,
                                                const MissionTracks& laid_out) {
  const auto leaves_legs = [](const TrackPoint& point) {
    return point.follows_ground || point.spline || point.loiter_radius > 0;
  };
  const auto apart = [](const MissionTrack& one, const MissionTrack& next) {
    return !one.lands || !next.takes_off ||
           norm(one.points.back().at - next.points.front().at) > 1e-3;
  };
  const bool jumps =
      std::ranges::count(mission.items, MissionItem::Action::kJump, &MissionItem::action) > 0;
  if (jumps || std::ranges::adjacent_find(laid_out.tracks, apart) != laid_out.tracks.end()) {
    return std::nullopt;
  }
  std::vector<Vec3> line;
  for (const MissionTrack& track : laid_out.tracks) {
    if (std::ranges::any_of(track.points, leaves_legs)) return std::nullopt;
    for (const TrackPoint& point : cruise_of(track)) {
      if (line.empty() || point.at != line.back()) line.push_back(point.at);
    }
  }
  return line;
}

double sum_along(const std::vector<Vec3>& line, const Problem& problem,
                 const Constraint& constraint, TravelCost whole) {
  std::vector<reference::LegClearance> clearances(line.size() - 1);
  for (std::size_t i = 0; i < clearances.size(); ++i) {
    clearances[i] = reference::leg_clearance(problem.floor_or_terrain(), problem.limits.clearance,
                                             line[i], line[i + 1]);
  }
  double sum = 0;
  for (const auto& [term, weight] : constraint.terms) {
    sum += weight * (term == Term::kTime ? whole.time
                     : term == Term::kEnergy
                         ? whole.energy
                         : reference::term_value({problem, line, line, {}, clearances}, term));
  }
  return sum;
}

}  // namespace

bool is_measured_along_legs(const Constraint& constraint) {
  return !constraint.callback &&
         std::ranges::all_of(constraint.terms, [](const WeightedTerm& part) {
           const TermInfo& info = info_of(part.term);
           return info.additive && info.scope == Scope::kLeg;
         });
}

void check_constraints(const MissionFile& mission, const MissionTracks& laid_out,
                       const Problem& problem, MissionVerdict& verdict) {
  if (problem.constraints.empty() || laid_out.tracks.empty()) return;
  const std::optional<std::vector<Vec3>> line = single_line_of(mission, laid_out);
  for (const Constraint& constraint : problem.constraints) {
    const Problem alone{.constraints = {constraint}};
    if (!verdict.time && (alone.uses(Term::kTime) || alone.uses(Term::kEnergy))) {
      verdict.unjudged.push_back(
          {laid_out.tracks.front().points.front().item, laid_out.tracks.back().points.back().item,
           fmt::format("the constraint '{}' needs the mission's time", constraint.name)});
      continue;
    }
    if (!line || !is_measured_along_legs(constraint)) {
      verdict.unjudged.push_back(
          {laid_out.tracks.front().points.front().item, laid_out.tracks.front().points.back().item,
           fmt::format("the constraint '{}' can be measured only on {}", constraint.name,
                       line ? "a planned route" : "one line of straight legs, with no jumps")});
      continue;
    }
    const double value = sum_along(*line, problem, constraint,
                                   {verdict.time.value_or(0), verdict.energy.value_or(0)});
    const double bound =
        std::clamp(value, constraint.min.value_or(-HUGE_VAL), constraint.max.value_or(HUGE_VAL));
    std::vector<BrokenConstraint>& broken = verdict.broken_constraints;
    if (value != bound &&
        std::ranges::count(broken, constraint.name, &BrokenConstraint::name) == 0) {
      broken.push_back({constraint.name, value, bound});
    }
  }
}

}  // namespace pathfront
