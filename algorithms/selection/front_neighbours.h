#pragma once

#include <limits>
#include <span>
#include <vector>

#include "algorithms/selection/neighbours.h"

namespace pathfront {

/// `Neighbours` for a sorted front of two objectives. Distances only grow along it, so a linked
/// list serves, and each neighbour costs O(1). The points must outlive it.
class FrontNeighbours {
 public:
  /// Whether there are two objectives, of which the first never falls and the second never rises.
  static bool suits(const Columns& points) {
    const Index steps = points.cols() - 1;
    return points.rows() == 2 && steps >= 0 &&
           (points.row(0).head(steps) <= points.row(0).tail(steps)).all() &&
           (points.row(1).head(steps) >= points.row(1).tail(steps)).all();
  }

  explicit FrontNeighbours(const Columns& points) : points_(points), links_(points.cols()) {
    for (Member i = 0; i < points.cols(); ++i) links_[i] = {i - 1, i + 1};
    links_.back().after = kNone;
  }

  /// Fills `room` with the others nearest to `member`, which lies at `point`. There must be enough.
  std::span<Neighbour> nearest(const float* point, std::span<Neighbour> room, Member member) const {
    const auto reach = [&](Member other) -> Neighbour {
      if (other == kNone) return {std::numeric_limits<float>::infinity(), other};
      const float across = points_(0, other) - point[0];
      const float down = points_(1, other) - point[1];
      return {across * across + down * down, other};
    };
    Neighbour before = reach(links_[member].before);
    Neighbour after = reach(links_[member].after);
    for (Neighbour& next : room) {
      if (before.squared_distance <= after.squared_distance) {
        next = before;
        before = reach(links_[before.member].before);
      } else {
        next = after;
        after = reach(links_[after.member].after);
      }
    }
    return room;
  }

  void remove(Member member) {
    const auto [before, after] = links_[member];
    if (before != kNone) links_[before].after = after;
    if (after != kNone) links_[after].before = before;
  }

 private:
  static constexpr Member kNone = -1;

  struct Link {
    Member before;
    Member after;
  };

  const Columns& points_;
  std::vector<Link> links_;
};

}  // namespace pathfront
