#include "host/scenario/straight_pass.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pathfront {
namespace {

constexpr double kFullCircle = 2 * std::numbers::pi;

Vec3 unit_towards(double heading) { return {std::cos(heading), std::sin(heading), 0}; }
double heading_along(Vec3 way) { return std::atan2(way.y, way.x); }

class PassChooser {
 public:
  PassChooser(const MotionValidator& validator, double turn_radius, Vec3 previous, Vec3 stop,
              Vec3 next)
      : validator_(validator), previous_(previous), stop_(stop), next_(next) {
    // These are the legs and the turns with which guided's map search gets round a bend.
    constexpr double kTurningLeg = 0.6;
    constexpr double kShortestLeg = 10;
    const Limits& limits = validator.problem().limits;
    const double least = 1.05 * limits.leg.value_or(Interval{}).low;
    turn_ = radians(std::clamp(0.9 * limits.max_turn.value_or(180), 1.0, 22.5));
    leg_ = std::max({kTurningLeg * turn_radius, kShortestLeg, least});
    const double nearest = std::min(horizontal_norm(stop - previous), horizontal_norm(next - stop));
    half_ = std::max(std::clamp(nearest / 4, leg_ / 4, leg_), least);
  }

  std::optional<StraightPass> best() const {
    constexpr int kHeadings = 24;
    const double arriving = heading_along(stop_ - previous_);
    const double halfway =
        arriving + std::remainder(heading_along(next_ - stop_) - arriving, kFullCircle) / 2;
    std::optional<StraightPass> chosen;
    double least = HUGE_VAL;
    for (int i = 0; i < kHeadings; ++i) {
      const double aside = std::remainder(i * kFullCircle / kHeadings, kFullCircle);
      const double heading = halfway + aside;
      const std::optional<StraightPass> pass = pass_along(heading);
      if (!pass) continue;
      const double cost = way_from(pass->exit, heading, next_) +
                          way_from(pass->entry, heading + kFullCircle / 2, previous_) +
                          height_cost(*pass) + leg_ * std::abs(aside);
      if (cost >= least) continue;
      least = cost;
      chosen = pass;
    }
    return chosen;
  }

 private:
  /// How far a point is inside the limits on height, up to as much as a plane has use for.
  double spare_height(Vec3 point) const {
    constexpr double kEnough = 20;
    const Interval band = validator_.band(validator_.sample_at(point));
    return std::min({point.z - band.low, band.high - point.z, kEnough});
  }

  /// In metres of detour, for a pass that slopes or comes nearer to a limit than its stop is.
  double height_cost(const StraightPass& pass) const {
    constexpr double kMetresForOneLost = 10;
    const double lost =
        spare_height(stop_) - std::min(spare_height(pass.entry), spare_height(pass.exit));
    return std::abs(pass.exit.z - pass.entry.z) + kMetresForOneLost * std::max(lost, 0.0);
  }

  std::optional<StraightPass> pass_along(double heading) const {
    constexpr double kSteepest = 0.25;
    const double gradient = std::min(0.9 * validator_.max_gradient(), kSteepest);
    std::optional<StraightPass> chosen;
    for (const double fraction : {0.0, 0.5, -0.5, 1.0, -1.0}) {
      const Vec3 half = half_ * (unit_towards(heading) + Vec3{0, 0, fraction * gradient});
      const StraightPass pass{stop_ - half, stop_ + half};
      if (chosen && height_cost(pass) >= height_cost(*chosen)) continue;
      if (validator_.is_valid(pass.entry, pass.exit)) chosen = pass;
    }
    return chosen;
  }

  /// The metres to `target`, after the better of a left and a right turn towards it.
  double way_from(Vec3 place, double heading, Vec3 target) const {
    return std::min(way_turning(turn_, place, heading, target),
                    way_turning(-turn_, place, heading, target));
  }

  /// The same for one of the two. A turn that is blocked costs more than any that is open, and the
  /// more the sooner it is blocked.
  double way_turning(double turn, Vec3 place, double heading, Vec3 target) const {
    constexpr int kLegsAhead = 2;
    const int circle = static_cast<int>(std::ceil(kFullCircle / turn_));
    const double blocked_cost = 4 * circle * leg_;
    GroundSample here = validator_.sample_at(place);
    Interval reach{place.z, place.z};
    const auto to_go = [&] { return horizontal_norm(target - here.place); };
    int legs = 0;
    for (int ahead = 0; ahead < kLegsAhead && legs < circle + kLegsAhead; ++legs) {
      const double off = std::remainder(heading_along(target - here.place) - heading, kFullCircle);
      const bool faces = std::abs(off) <= turn_;
      if (faces && to_go() <= leg_) break;
      ahead += faces ? 1 : 0;
      heading += faces ? off : turn;
      const Vec3 to = here.place + leg_ * unit_towards(heading);
      const GroundSample there = validator_.sample_at(to);
      const auto window = validator_.window(here, there, reach.low);
      if (window) reach = overlap(reach, window->entry);
      const bool enters = window && there.place == to && !is_empty(reach);
      if (enters) reach = overlap(widened(reach, validator_.max_gradient() * leg_), window->exit);
      if (!enters || is_empty(reach)) return blocked_cost * (1 + 1.0 / (legs + 1)) + to_go();
      here = there;
    }
    return legs * leg_ + to_go();
  }

  const MotionValidator& validator_;
  Vec3 previous_;
  Vec3 stop_;
  Vec3 next_;
  double turn_;  ///< In radians, at each corner of a turn.
  double leg_;   ///< Between those corners.
  double half_;  ///< From the stop to either end of the pass.
};

}  // namespace

std::optional<StraightPass> choose_straight_pass(const MotionValidator& validator,
                                                 double turn_radius, Vec3 previous, Vec3 stop,
                                                 Vec3 next) {
  return PassChooser(validator, turn_radius, previous, stop, next).best();
}

}  // namespace pathfront
