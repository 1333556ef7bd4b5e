#include "host/scenario/segments.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

namespace pathfront {

std::vector<Segment> segments_of(const Problem& problem) {
  if (problem.fixed_points.empty()) return {{problem}};
  std::vector<FixedPoint> fixed = {{problem.start, 0}};
  fixed.insert(fixed.end(), problem.fixed_points.begin(), problem.fixed_points.end());
  fixed.push_back({problem.goal, problem.points + 1});
  const auto beyond = [](const FixedPoint& end, const FixedPoint& neighbour) {
    const bool has_leg = std::abs(end.sample - neighbour.sample) == 1 && !end.turns_on_spot;
    return has_leg ? std::optional(neighbour.at) : std::nullopt;
  };

  std::vector<Segment> segments;
  for (std::size_t i = 1; i < fixed.size(); ++i) {
    const FixedPoint& from = fixed[i - 1];
    const FixedPoint& to = fixed[i];
    if (to.sample == from.sample + 1) continue;
    Problem part = problem;
    part.fixed_points.clear();
    part.start = from.at;
    part.goal = to.at;
    part.points = to.sample - from.sample - 1;
    if (i > 1) part.before_start = beyond(from, fixed[i - 2]);
    if (i + 1 < fixed.size()) part.after_goal = beyond(to, fixed[i + 1]);
    segments.push_back({std::move(part), from.sample});
  }
  return segments;
}

std::string describe_segment(const Flight& flight, const Segment& segment) {
  if (flight.stops.empty()) return "";
  const auto passed = std::ranges::count_if(
      flight.stops, [&](const Stop& stop) { return stop.sample <= segment.first_sample; });
  return fmt::format(
      " from {} to {}", passed == 0 ? "the start" : fmt::format("stop {}", passed),
      passed == std::ssize(flight.stops) ? "the end" : fmt::format("stop {}", passed + 1));
}

}  // namespace pathfront
