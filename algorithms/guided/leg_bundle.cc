#include "algorithms/guided/leg_bundle.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "algorithms/geometry/motion_validator.h"

namespace pathfront::guided {
namespace {

using Lanes = Eigen::Array44f;

/// `Parabola::dip` for 16 slopes.
Lanes dips_of(const Lanes& slopes, float bend) {
  const Lanes s = ((slopes.abs() + Parabola::kNudge) * Parabola::vertex_a_slope(bend)).min(1.0F);
  return s * (slopes.abs() - bend * s);
}

/// No less than how far a parabola strays from its middle, and quicker to find.
float spread_of(Parabola height) { return std::abs(height.slope) + std::abs(height.bend); }

}  // namespace

/// The altitudes of a bundle's legs, above the datum of their first end.
struct BundleEvaluator::Lines {
  Lines(const End& from, const End& to)
      : start(from.by_row),
        rise(to.by_column + (to.datum - from.datum) - start),
        lowest{from.lowest, to.lowest + (to.datum - from.datum) - from.lowest},
        highest{from.highest, to.highest + (to.datum - from.datum) - from.highest} {}

  Lanes start;
  Lanes rise;
  SlopingLine lowest;
  SlopingLine highest;
};

BundleEvaluator::BundleEvaluator(const Problem& problem, bool with_risk)
    : floor_(problem.floor_or_terrain()),
      ground_(problem.limits.max_height ? problem.terrain.get() : nullptr),
      risk_scale_(with_risk ? static_cast<float>(problem.limits.clearance) : 0),
      least_height_(static_cast<float>(problem.enforced_bound(Limit::kClearance))),
      most_height_(static_cast<float>(problem.enforced_bound(Limit::kMaxHeight))),
      ceiling_(problem.enforced_bound(Limit::kCeiling)),
      max_gradient_(static_cast<float>(max_gradient_of(problem))),
      least_length_(static_cast<float>(problem.enforced_bound(Limit::kLeg))),
      metres_a_radian_(static_cast<float>(problem.depth_unit())) {}

BundleEvaluator::End BundleEvaluator::end_at(const Stack& stack) const {
  End end;
  end.place = stack[0];
  end.on_grid = {floor_, stack.x, stack.y};
  end.datum = static_cast<float>(stack.altitudes[0]);
  end.lowest = HUGE_VALF;
  end.highest = -HUGE_VALF;
  for (int i = 0; i < Stack::kSize; ++i) {
    const auto altitude = static_cast<float>(stack.altitudes[i] - end.datum);
    for (int k = 0; k < Stack::kSize; ++k) end.by_row(i, k) = end.by_column(k, i) = altitude;
    end.lowest = std::min(end.lowest, altitude);
    end.highest = std::max(end.highest, altitude);
  }
  return end;
}

[[gnu::flatten]] LegBundle BundleEvaluator::evaluate(const End& from, const End& to) const {
  const Lines lines(from, to);
  const auto run = static_cast<float>(horizontal_norm(to.place - from.place));
  LegBundle bundle;
  bundle.length = (lines.rise.square() + run * run).sqrt();
  // The tangent of the angle by which a leg is too steep stands for that angle.
  const Lanes rise = lines.rise.abs();
  bundle.shape_violation = metres_a_radian_ * (rise - max_gradient_ * run).max(0.0F) /
                               (max_gradient_ * rise + (run + 1e-9F)) +
                           (least_length_ - bundle.length).max(0.0F);
  follow_ground(from, to, lines, bundle);
  const auto ceiling = static_cast<float>(ceiling_ - from.datum);
  if (std::max(lines.highest.start, lines.highest.start + lines.highest.rise) > ceiling) {
    bundle.height_violation +=
        (lines.start - ceiling).max(0.0F) + (lines.start + lines.rise - ceiling).max(0.0F);
  }
  return bundle;
}

void BundleEvaluator::follow_ground(const End& from, const End& to, const Lines& lines,
                                    LegBundle& bundle) const {
  constexpr float kGaussPoint = std::numbers::inv_sqrt3_v<float>;
  const float riskiest = risk_scale_ / 10;  // The risk grows no further below this height.
  Lanes lowest = Lanes::Constant(least_height_);
  Lanes highest = Lanes::Constant(most_height_);
  Lanes risk = Lanes::Zero();
  const bool complete =
      for_each_piece(floor_, from.on_grid, to.on_grid, [&](const TrackPiece& piece) {
        const auto middle = [&](Parabola below) {
          return lines.start + piece.centre * lines.rise - below.middle;
        };
        const auto slope = [&](Parabola below) { return piece.half * lines.rise - below.slope; };
        const Parabola floor = piece.ground(floor_, from.datum);
        if (const Parabola low = lines.lowest.over(piece, floor);
            low.middle - spread_of(low) < least_height_) {
          lowest = lowest.min(middle(floor) - dips_of(slope(floor), -floor.bend));
        }
        if (risk_scale_ > 0) {  // Gauss's rule with two points, over a common denominator.
          const Lanes mean = middle({floor.middle + floor.bend / 3});
          const Lanes offset = (kGaussPoint * piece.half) * lines.rise - kGaussPoint * floor.slope;
          const Lanes first = (mean - offset).max(riskiest).square();
          const Lanes second = (mean + offset).max(riskiest).square();
          risk += piece.half * (first + second) / (first * second);
        }
        if (ground_ == nullptr) return true;
        const Parabola ground = ground_ == &floor_ ? floor : piece.ground(*ground_, from.datum);
        if (const Parabola high = lines.highest.over(piece, ground);
            high.middle + spread_of(high) > most_height_) {
          highest = highest.max(middle(ground) + dips_of(slope(ground), ground.bend));
        }
        return true;
      });
  bundle.risk = (risk_scale_ * risk_scale_) * risk * bundle.length;
  bundle.height_violation = (least_height_ - lowest) + (highest - most_height_) +
                            (complete ? 0 : static_cast<float>(kMissingDataViolation));
}

}  // namespace pathfront::guided
