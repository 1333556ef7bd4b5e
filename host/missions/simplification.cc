#include "host/missions/simplification.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/flight/leg_interpolation.h"
#include "host/polyline.h"
#include "host/verification/verification.h"

namespace pathfront {

Problem with_room_for_rounding(Problem problem) {
  constexpr double kMetres = 1e-3;
  constexpr double kRelativeRoom = 1e-4;
  Limits& limits = problem.limits;
  limits.clearance += kMetres;
  limits.margin += kMetres;
  if (limits.max_height) *limits.max_height -= kMetres;
  if (limits.ceiling) *limits.ceiling -= kMetres;
  for (const LimitInfo& info : limit_catalog()) {
    const std::optional<double> bound = info.bound(limits);
    if (!bound || (info.unit != Unit::kDegrees && info.scope != Scope::kCorner)) continue;
    info.field.set(
        limits, *bound * (info.sense == Sense::kAtLeast ? 1 + kRelativeRoom : 1 - kRelativeRoom));
  }
  return problem;
}

namespace {

class PathThinner {
 public:
  PathThinner(const Scenario& scenario, int flight, std::span<const Vec3> path, double tolerance)
      : scenario_(scenario),
        stops_(scenario.flights.at(flight).stops),
        whole_(with_room_for_rounding(scenario.flights.at(flight).problem)),
        pieces_(without_corner_limits(whole_)),
        tolerance_(tolerance),
        path_(1, path.front()) {
    for (const Vec3& next : path.subspan(1)) add_leg(path_.back(), next);
  }

  /// Each sweep drops at most every other point, which keeps the legs of a bend alike in length.
  std::vector<Vec3> simplified() const {
    std::vector<int> kept(path_.size());
    std::iota(kept.begin(), kept.end(), 0);
    for (std::size_t before = 0; before != kept.size();) {
      before = kept.size();
      for (int i = 1; i + 1 < std::ssize(kept); ++i) {
        if (can_drop(kept, i)) kept.erase(kept.begin() + i);
      }
    }
    std::vector<Vec3> waypoints(kept.size());
    std::ranges::transform(kept, waypoints.begin(), [this](int index) { return path_[index]; });
    return waypoints;
  }

 private:
  bool holds_on(LegInterpolation interpolation, Vec3 from, Vec3 to) const {
    std::vector<Vec3> flown = flown_leg(scenario_, interpolation, from, to);
    flown.insert(flown.begin(), from);
    return verify_path(pieces_, flown).passed();
  }

  bool holds_as_flown(Vec3 from, Vec3 to) const {
    return std::ranges::all_of(interpolations_on(scenario_), [&](LegInterpolation interpolation) {
      return holds_on(interpolation, from, to);
    });
  }

  void add_leg(Vec3 from, Vec3 to) {
    constexpr double kShortestHalf = 100;
    if (horizontal_norm(to - from) < 2 * kShortestHalf || holds_as_flown(from, to) ||
        !holds_on(LegInterpolation::kGrid, from, to)) {
      return path_.push_back(to);
    }
    add_leg(from, between(from, to, 0.5));
    add_leg(between(from, to, 0.5), to);
  }

  bool can_drop(const std::vector<int>& kept, int i) const {
    if (std::ranges::count(stops_, path_[kept[i]], &Stop::at) > 0) return false;
    const Vec3 from = path_[kept[i - 1]];
    const Vec3 to = path_[kept[i + 1]];
    if (norm(to - from) > kLongestShortcut) return false;
    for (int skipped = kept[i - 1] + 1; skipped < kept[i + 1]; ++skipped) {
      if (distance_from_leg(path_[skipped], from, to) > tolerance_) return false;
    }
    std::vector<Vec3> around;
    for (int near = std::max(i - 2, 0); near <= i + 2 && near < std::ssize(kept); ++near) {
      if (near != i) around.push_back(path_[kept[near]]);
    }
    const int new_leg = i > 1 ? 1 : 0;
    const auto is_new = [new_leg](const Breach& breach) {
      return breach.leg == new_leg || breach.on_arc || is_at_corner(breach.limit);
    };
    const Verdict verdict = verify_path(whole_, around);
    return std::ranges::none_of(verdict.breaches, is_new) && holds_as_flown(from, to);
  }

  const Scenario& scenario_;
  const std::vector<Stop>& stops_;
  Problem whole_;
  Problem pieces_;
  double tolerance_;
  std::vector<Vec3> path_;
};

}  // namespace

std::vector<Vec3> simplify_path(const Scenario& scenario, int flight, std::span<const Vec3> path,
                                double tolerance) {
  return PathThinner(scenario, flight, path, tolerance).simplified();
}

std::vector<Vec3> with_legs_up_to(double longest, std::span<const Vec3> waypoints) {
  std::vector<Vec3> divided = {waypoints.front()};
  for (const Vec3& to : waypoints.subspan(1)) {
    const Vec3 from = divided.back();
    const auto pieces = static_cast<int>(std::ceil(norm(to - from) / longest));
    for (int i = 1; i < pieces; ++i) divided.push_back(between(from, to, 1.0 * i / pieces));
    divided.push_back(to);
  }
  return divided;
}

}  // namespace pathfront
