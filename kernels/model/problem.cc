#include "kernels/model/problem.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathfront {

double Constraint::excess_unit() const {
  const double size = std::max(std::abs(min.value_or(0)), std::abs(max.value_or(0)));
  return size > 1e-9 ? size : 1;
}

std::array<Vec3, 3> Problem::departure_frame() const {
  const Vec3 way = goal - start;
  const double heading = std::atan2(way.y, way.x);
  const Vec3 left{-std::sin(heading), std::cos(heading), 0};
  const Vec3 ahead = norm(way) > 0 ? (1 / norm(way)) * way : Vec3{1, 0, 0};
  return {ahead, left, cross(ahead, left)};
}

bool Problem::uses(Term term) const {
  const auto has_term = [term](const auto& sum) {
    return std::ranges::count(sum.terms, term, &WeightedTerm::term) > 0;
  };
  return std::ranges::any_of(objectives, has_term) || std::ranges::any_of(constraints, has_term);
}

bool Problem::has_callbacks() const {
  const auto has_one = [](const auto& sum) { return sum.callback != nullptr; };
  return std::ranges::any_of(objectives, has_one) || std::ranges::any_of(constraints, has_one);
}

bool Problem::terms_read(Reads what) const {
  return std::ranges::any_of(
      term_catalog(), [&](const TermInfo& info) { return info.reads == what && uses(info.term); });
}

std::vector<Limit> Problem::active_limits() const {
  std::vector<Limit> active;
  for (const LimitInfo& info : limit_catalog()) {
    if (info.applies != nullptr ? info.applies(*this) : info.bound(limits).has_value()) {
      active.push_back(info.limit);
    }
  }
  return active;
}

std::vector<std::string> Problem::limit_names() const {
  const std::vector<Limit> active = active_limits();
  std::vector<std::string> names;
  names.reserve(active.size() + constraints.size());
  for (const Limit limit : active) names.emplace_back(name_of(limit));
  for (const Constraint& constraint : constraints) names.push_back(constraint.name);
  return names;
}

double Problem::depth_unit() const { return std::max(straight_distance() / 100, 1e-3); }

double Problem::enforced_angle(double limit) const {
  return radians(std::max(limit - slack.angle, limit / 2));
}

double Problem::enforced_bound(Limit limit) const {
  if (limit == Limit::kWind) return performance.wind_limit() * (1 - slack.fraction);
  const LimitInfo& info = info_of(limit);
  const std::optional<double> bound = info.bound(limits);
  if (info.unit == Unit::kDegrees) return enforced_angle(bound.value_or(info.setting.high));
  const double spare = info.slack != nullptr ? slack.*info.slack : 0;
  if (info.sense == Sense::kAtMost) return bound.value_or(Terrain::kMissing) - spare;
  return bound ? std::max(*bound + spare, 0.0) : 0;
}

Interval Problem::enforced_bounds(const Constraint& constraint) const {
  // The fast engines sum risks from approximate reciprocals, which are far coarser than a float.
  const bool approximate = std::ranges::any_of(constraint.terms, [](const WeightedTerm& part) {
    return info_of(part.term).role == Role::kRisk && !is_layer(part.term);
  });
  const double fraction = constraint.callback ? 0 : slack.fraction * (approximate ? 20 : 1);
  const double low = constraint.min.value_or(-HUGE_VAL);
  const double high = constraint.max.value_or(HUGE_VAL);
  const auto spare = [&](std::optional<double> bound) {
    return std::min(fraction * std::abs(bound.value_or(0)), (high - low) / 4);
  };
  return {low + spare(constraint.min), high - spare(constraint.max)};
}

Problem on_radio_floor(Problem problem) {
  if (problem.radio_floor) problem.floor = problem.radio_floor;
  return problem;
}

Problem with_search_slack(Problem problem) {
  problem = on_radio_floor(std::move(problem));
  const Terrain& terrain = *problem.terrain;
  const Limits& limits = problem.limits;
  // A float position is off by a few parts in 1e7 of the map's size, and the ground under it by
  // that times the slope. The slack is about ten times as much.
  const double metres = 2e-6 * std::max({terrain.width(), terrain.depth(), terrain.highest(),
                                         std::abs(problem.start.z), std::abs(problem.goal.z)});
  const double mean_leg = problem.straight_distance() / (problem.samples() - 1);
  Slack& slack = problem.slack;
  for (double* length :
       {&slack.clearance, &slack.max_height, &slack.ceiling, &slack.margin, &slack.length}) {
    *length += metres;
  }
  slack.angle += std::min(degrees(metres / mean_leg), 0.05);
  slack.fraction += 5e-5;

  // The ends cannot move, so a limit that one of them only just meets must leave it room.
  const auto leave_room = [metres](double& allowance, double spare) {
    if (spare >= 0) allowance = std::min(allowance, spare - metres / 2);
  };
  std::vector<Vec3> ends = {problem.start, problem.goal};
  ends.reserve(ends.size() + problem.fixed_points.size());
  for (const FixedPoint& point : problem.fixed_points) ends.push_back(point.at);
  for (const Vec3& end : ends) {
    const double height = end.z - terrain.ground(end.x, end.y).value_or(end.z);
    const double floor = problem.floor_or_terrain().ground(end.x, end.y).value_or(end.z);
    leave_room(slack.clearance, end.z - floor - limits.clearance);
    if (limits.max_height) leave_room(slack.max_height, *limits.max_height - height);
    if (limits.ceiling) leave_room(slack.ceiling, *limits.ceiling - end.z);
  }
  return problem;
}

}  // namespace pathfront
