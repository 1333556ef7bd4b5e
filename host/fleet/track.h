#pragma once

#include <optional>
#include <span>
#include <vector>

#include "host/scenario/scenario.h"
#include "kernels/model/vec3.h"

namespace pathfront {

/// A polyline with the time at which each point is passed. Before the first, the vehicle is on the
/// ground and in no one's way. After the last it stays there in the air, unless it has landed.
class Track {
 public:
  /// At a constant speed from time 0. Takes at least two points and a speed above 0.
  Track(std::span<const Vec3> points, double speed);
  /// The times must not fall. A point that comes twice is a wait.
  Track(std::vector<Vec3> points, std::vector<double> times, bool lands);

  /// The same, so many seconds later.
  Track delayed(double seconds) const;

  const std::vector<Vec3>& points() const { return points_; }
  /// When each point is passed, in seconds.
  const std::vector<double>& times() const { return times_; }
  /// From time 0, and so with any delay.
  double duration() const { return times_.back(); }
  bool lands() const { return lands_; }
  /// Where the vehicle is at a time up to `duration()`.
  Vec3 position(double time) const;
  /// The corners of the box around the points.
  Vec3 low() const { return low_; }
  Vec3 high() const { return high_; }

 private:
  std::vector<Vec3> points_;
  std::vector<double> times_;
  Vec3 low_;
  Vec3 high_;
  bool lands_ = false;
};

/// A place where two flights come too close.
struct Encounter {
  Vec3 position;  ///< On the first track.
  double time = 0;
  double distance = 0;
};

/// The first track's earliest leg with a point that lies within `separation.metres` of a point of
/// the second and is passed less than `separation.seconds` from it. Exact along whole legs; the
/// cost is that of the pairs of legs that are flown at about the same time.
std::optional<Encounter> first_conflict(const Track& first, const Track& second,
                                        const Separation& separation);

/// Checks the flight that arrives later against the vehicle waiting at its goal, from
/// `separation.seconds` before that vehicle arrives. Returns their closest approach, on the later
/// flight's track, if it is a conflict. A vehicle that has landed is in no conflict.
std::optional<Encounter> conflict_at_goal(const Track& first, const Track& second,
                                          const Separation& separation);

/// Whether there is such a conflict, and the goals are far enough apart for other routes to help.
bool is_avoidable_at_goal(const Track& first, const Track& second, const Separation& separation);

/// The first place on `track` that is not within `leeway.metres` of a place that `planned` passes
/// within `leeway.seconds`. Exact along whole legs. Its `distance` is from where `planned` is then.
std::optional<Encounter> first_stray(const Track& track, const Track& planned,
                                     const Separation& leeway);

}  // namespace pathfront
