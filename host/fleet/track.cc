#include "host/fleet/track.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace pathfront {
namespace {

Vec3 lower_corner(Vec3 a, Vec3 b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)};
}
Vec3 upper_corner(Vec3 a, Vec3 b) {
  return {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)};
}

bool boxes_apart(Vec3 low, Vec3 high, Vec3 other_low, Vec3 other_high, double distance) {
  const Vec3 gap = upper_corner(upper_corner(low - other_high, other_low - high), {});
  return dot(gap, gap) > distance * distance;
}

struct TimedLeg {
  TimedLeg(const Track& track, std::size_t leg)
      : from(track.points()[leg]),
        to(track.points()[leg + 1]),
        begins(track.times()[leg]),
        ends(track.times()[leg + 1]) {}
  /// A leg of no length, for a vehicle that waits.
  TimedLeg(Vec3 place, double since, double until)
      : from(place), to(place), begins(since), ends(until) {}

  Vec3 position(double fraction) const { return between(from, to, fraction); }
  double time(double fraction) const { return begins + fraction * (ends - begins); }

  Vec3 from;
  Vec3 to;
  double begins;
  double ends;
};

/// The least distance between points of two legs that are passed at most `seconds` apart. Let x and
/// y be fractions along the two legs. The distance is convex in (x, y), and the time limit cuts the
/// unit square to a polygon of at most six sides. So the minimum is where the two lines come
/// closest, or else on one of those sides.
Encounter closest_approach(const TimedLeg& a, const TimedLeg& b, double seconds) {
  Encounter closest{.distance = std::numeric_limits<double>::infinity()};
  // Tries the fractions (x of `a`, y of `b`) from `first` to `last`, as far as they lie in the
  // band.
  const auto search_line = [&](Vec3 first, Vec3 last, bool on_band_edge) {
    Interval along{0, 1};
    const auto keep_between = [&along](double at_first, double at_last, double low, double high) {
      if (at_first == at_last) return low <= at_first && at_first <= high;
      const double one = (low - at_first) / (at_last - at_first);
      const double other = (high - at_first) / (at_last - at_first);
      along = {std::max(along.low, std::min(one, other)),
               std::min(along.high, std::max(one, other))};
      return along.low <= along.high;
    };
    const auto lead = [&](Vec3 fractions) { return a.time(fractions.x) - b.time(fractions.y); };
    if (!keep_between(first.x, last.x, 0, 1) || !keep_between(first.y, last.y, 0, 1)) return;
    if (!on_band_edge && !keep_between(lead(first), lead(last), -seconds, seconds)) return;

    const Vec3 gap = a.position(first.x) - b.position(first.y);
    const Vec3 drift = a.position(last.x) - b.position(last.y) - gap;
    const double nearest = dot(drift, drift) > 0 ? -dot(gap, drift) / dot(drift, drift) : 0;
    const double at = std::clamp(nearest, along.low, along.high);
    const double distance = norm(gap + at * drift);
    const double fraction = between(first, last, at).x;
    if (distance < closest.distance) closest = {a.position(fraction), a.time(fraction), distance};
  };
  for (const double end : {0.0, 1.0}) {
    search_line({end, 0}, {end, 1}, false);
    search_line({0, end}, {1, end}, false);
  }
  if (a.ends == a.begins || b.ends == b.begins) return closest;  // The square is one of its sides.

  for (const double lead : {-seconds, seconds}) {
    const auto fraction_of_b = [&](double time) {
      return (time - lead - b.begins) / (b.ends - b.begins);
    };
    search_line({0, fraction_of_b(a.begins)}, {1, fraction_of_b(a.ends)}, true);
  }
  const Vec3 normal = cross(a.to - a.from, b.to - b.from);
  if (dot(normal, normal) > 0) {
    const double fraction =
        dot(cross(b.from - a.from, b.to - b.from), normal) / dot(normal, normal);
    search_line({fraction, 0}, {fraction, 1}, false);
  }
  return closest;
}

std::vector<double> times_at_speed(std::span<const Vec3> points, double speed) {
  std::vector<double> times(points.size());
  for (std::size_t i = 1; i < points.size(); ++i) {
    times[i] = times[i - 1] + norm(points[i] - points[i - 1]) / speed;
  }
  return times;
}

/// The places and times within the leeway of one leg form a convex set. So a part of a leg lies in
/// it if both its ends do, and a part that no one leg of `planned` holds is halved.
std::optional<double> first_stray_on(const TimedLeg& leg, Interval part, const Track& planned,
                                     const Separation& leeway) {
  constexpr double kFinest = 1e-7;
  const std::vector<double>& times = planned.times();
  const auto holds = [&](const TimedLeg& near, double fraction) {
    const TimedLeg point(leg.position(fraction), leg.time(fraction), leg.time(fraction));
    return closest_approach(point, near, leeway.seconds).distance <= leeway.metres;
  };
  const double time = leg.time(part.low);
  const auto first = std::lower_bound(times.begin() + 1, times.end(), time - leeway.seconds);
  bool begins_inside = false;
  for (auto end = first; end != times.end() && end[-1] <= time + leeway.seconds; ++end) {
    const TimedLeg near(planned, end - times.begin() - 1);
    if (!holds(near, part.low)) continue;
    if (holds(near, part.high)) return std::nullopt;
    begins_inside = true;
  }
  if (!begins_inside || part.high - part.low < kFinest) return part.low;
  const double middle = (part.low + part.high) / 2;
  const std::optional<double> stray = first_stray_on(leg, {part.low, middle}, planned, leeway);
  return stray ? stray : first_stray_on(leg, {middle, part.high}, planned, leeway);
}

}  // namespace

Track::Track(std::span<const Vec3> points, double speed)
    : Track({points.begin(), points.end()}, times_at_speed(points, speed), false) {}

Track::Track(std::vector<Vec3> points, std::vector<double> times, bool lands)
    : points_(std::move(points)),
      times_(std::move(times)),
      low_(points_.front()),
      high_(low_),
      lands_(lands) {
  for (const Vec3& point : points_) {
    low_ = lower_corner(low_, point);
    high_ = upper_corner(high_, point);
  }
}

Track Track::delayed(double seconds) const {
  Track later = *this;
  for (double& time : later.times_) time += seconds;
  return later;
}

Vec3 Track::position(double time) const {
  const auto next = std::ranges::upper_bound(times_, std::max(time, times_.front()));
  if (next == times_.end()) return points_.back();
  const TimedLeg leg(*this, next - times_.begin() - 1);
  return leg.position((time - leg.begins) / (leg.ends - leg.begins));
}

std::optional<Encounter> first_conflict(const Track& first, const Track& second,
                                        const Separation& separation) {
  const auto [metres, seconds] = separation;
  if (seconds <= 0 || boxes_apart(first.low(), first.high(), second.low(), second.high(), metres)) {
    return std::nullopt;
  }
  const std::vector<double>& times = second.times();
  std::size_t earliest = 0;
  for (std::size_t leg = 0; leg + 1 < first.points().size(); ++leg) {
    const TimedLeg a(first, leg);
    const Vec3 low = lower_corner(a.from, a.to);
    const Vec3 high = upper_corner(a.from, a.to);
    if (boxes_apart(low, high, second.low(), second.high(), metres)) continue;
    while (earliest + 1 < times.size() && times[earliest + 1] <= a.begins - seconds) ++earliest;
    for (std::size_t i = earliest; i + 1 < times.size() && times[i] < a.ends + seconds; ++i) {
      const TimedLeg b(second, i);
      if (boxes_apart(low, high, lower_corner(b.from, b.to), upper_corner(b.from, b.to), metres)) {
        continue;
      }
      const Encounter closest = closest_approach(a, b, seconds);
      if (closest.distance <= metres) return closest;
    }
  }
  return std::nullopt;
}

std::optional<Encounter> conflict_at_goal(const Track& first, const Track& second,
                                          const Separation& separation) {
  const bool first_waits = first.duration() <= second.duration();
  const Track& waiting = first_waits ? first : second;
  const Track& passing = first_waits ? second : first;
  if (waiting.lands()) return std::nullopt;
  const Vec3 goal = waiting.points().back();
  const TimedLeg stay(goal, waiting.duration(), passing.duration());
  std::optional<Encounter> nearest;
  for (std::size_t leg = 0; leg + 1 < passing.points().size(); ++leg) {
    const TimedLeg flown(passing, leg);
    if (flown.ends <= stay.begins - separation.seconds) continue;
    const Encounter closest = closest_approach(flown, stay, separation.seconds);
    if (closest.distance > separation.metres) continue;
    if (!nearest || closest.distance < nearest->distance) nearest = closest;
  }
  return nearest;
}

bool is_avoidable_at_goal(const Track& first, const Track& second, const Separation& separation) {
  return norm(first.points().back() - second.points().back()) > separation.metres &&
         conflict_at_goal(first, second, separation);
}

std::optional<Encounter> first_stray(const Track& track, const Track& planned,
                                     const Separation& leeway) {
  for (std::size_t i = 0; i + 1 < track.points().size(); ++i) {
    const TimedLeg leg(track, i);
    if (const std::optional<double> fraction = first_stray_on(leg, {0, 1}, planned, leeway)) {
      const Vec3 at = leg.position(*fraction);
      return Encounter{at, leg.time(*fraction), norm(at - planned.position(leg.time(*fraction)))};
    }
  }
  return std::nullopt;
}

}  // namespace pathfront
