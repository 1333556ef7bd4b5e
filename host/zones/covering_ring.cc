#include "host/zones/covering_ring.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <queue>

namespace pathfront {
namespace {

double turn_at(Vec3 before, Vec3 corner, Vec3 after) {
  return cross(corner - before, after - corner).z;
}

bool edges_cross(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
  return turn_at(a, b, c) * turn_at(a, b, d) < 0 && turn_at(c, d, a) * turn_at(c, d, b) < 0;
}

bool crosses_itself(const Ring& ring) {
  for (std::size_t i = 0; i < ring.size(); ++i) {
    for (std::size_t j = i + 2; j < ring.size(); ++j) {
      if (edges_cross(ring[i], ring[i + 1], ring[j], ring[(j + 1) % ring.size()])) return true;
    }
  }
  return false;
}

class RingCoverer {
 public:
  RingCoverer(const Ring& ring, const std::function<bool(const Ring&)>& may_cover)
      : may_cover_(may_cover), count_(static_cast<int>(ring.size())) {
    corners_.reserve(count_);
    for (int i = 0; i < count_; ++i) {
      corners_.push_back({ring[i], (i + count_ - 1) % count_, (i + 1) % count_});
    }
    for (int i = 0; i < count_; ++i) offer(i);
  }

  std::vector<CoveringRing> stages(int most_corners) && {
    std::vector<CoveringRing> all;
    do {
      if (count_ > most_corners) continue;
      Ring ring = present_ring();
      if (!crosses_itself(ring)) all.push_back({std::move(ring), added_area_});
    } while (count_ > 3 && take_cheapest_step());
    std::ranges::reverse(all);
    return all;
  }

 private:
  struct Corner {
    Vec3 at;
    int previous = 0;
    int next = 0;
    int version = 0;  ///< Steps that were offered for an earlier one are out of date.
  };

  /// Drops a corner, and with an `apex` moves the next one there.
  struct Step {
    double area = 0;  ///< 0 for a corner that is in line.
    int corner = 0;
    int version = 0;
    std::optional<Vec3> apex;

    bool operator<(const Step& other) const { return area > other.area; }
  };

  void offer(int index) {
    constexpr double kInLine = 2e-4;      // Metres, about the rounding of what is written.
    constexpr double kTallestApex = 0.4;  // Of its base. So a rectangle never becomes a triangle.
    Corner& corner = corners_[index];
    const int version = ++corner.version;
    const Vec3 a = corners_[corner.previous].at;
    const Vec3 b = corner.at;
    const Vec3 c = corners_[corner.next].at;
    const Vec3 d = corners_[corners_[corner.next].next].at;
    const double turn = turn_at(a, b, c);
    if (std::abs(turn) <= kInLine * norm(c - a)) return steps_.push({0, index, version});
    if (turn < 0) return steps_.push({-turn / 2, index, version});
    const double both_turns = cross(b - a, d - c).z;
    if (turn_at(b, c, d) <= 0 || both_turns <= 0) return;
    const Vec3 apex = b + cross(c - b, d - c).z / both_turns * (b - a);
    const double area = turn_at(b, apex, c) / 2;
    if (2 * area <= kTallestApex * dot(c - b, c - b)) steps_.push({area, index, version, apex});
  }

  /// While there are very many corners, the triangles are tiny and this slow test is left out.
  bool meets_the_ring(const Ring& triangle) const {
    constexpr int kMostTested = 500;
    if (count_ > kMostTested) return false;
    const Ring ring = present_ring();
    const Vec3 middle = (1.0 / 3) * (triangle[0] + triangle[1] + triangle[2]);
    for (int side = 0; side < 3; ++side) {
      // Shrunk a little, so that it is clear of the edges on which it stands.
      const Vec3 from = between(triangle[side], middle, 1e-3);
      const Vec3 to = between(triangle[(side + 1) % 3], middle, 1e-3);
      for (std::size_t i = 0; i < ring.size(); ++i) {
        if (edges_cross(from, to, ring[i], ring[(i + 1) % ring.size()])) return true;
      }
    }
    return false;
  }

  bool is_allowed(const Step& step) const {
    const Corner& corner = corners_[step.corner];
    if (step.version != corner.version) return false;
    if (step.area <= 0) return true;
    const Ring triangle = {step.apex.value_or(corners_[corner.previous].at), corner.at,
                           corners_[corner.next].at};
    return !meets_the_ring(triangle) && may_cover_(triangle);
  }

  bool take_cheapest_step() {
    while (!steps_.empty() && !is_allowed(steps_.top())) steps_.pop();
    if (steps_.empty()) return false;
    const Step step = steps_.top();
    Corner& dropped = corners_[step.corner];
    ++dropped.version;
    Corner& before = corners_[dropped.previous];
    Corner& after = corners_[dropped.next];
    before.next = first_ = dropped.next;
    after.previous = dropped.previous;
    after.at = step.apex.value_or(after.at);
    --count_;
    added_area_ += step.area;
    for (const int index : {before.previous, dropped.previous, dropped.next, after.next}) {
      offer(index);
    }
    return true;
  }

  Ring present_ring() const {
    Ring ring(count_);
    int index = first_;
    for (Vec3& at : ring) {
      at = corners_[index].at;
      index = corners_[index].next;
    }
    return ring;
  }

  const std::function<bool(const Ring&)>& may_cover_;
  std::vector<Corner> corners_;  ///< A linked list, from which some have been dropped.
  int first_ = 0;
  int count_;
  double added_area_ = 0;
  std::priority_queue<Step> steps_;
};

}  // namespace

std::vector<CoveringRing> covering_rings(const Ring& ring, int most_corners,
                                         const std::function<bool(const Ring&)>& may_cover) {
  if (ring.size() < 3) return {};
  return RingCoverer(ring, may_cover).stages(most_corners);
}

double signed_area(const Ring& ring) {
  double area = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) area += turn_at(ring[0], ring[i - 1], ring[i]) / 2;
  return area;
}

}  // namespace pathfront
