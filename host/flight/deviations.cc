#include "host/flight/deviations.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "host/flight/directions.h"
#include "host/verification/turn_arc.h"

namespace pathfront {
namespace {

constexpr double kHalfTurn = std::numbers::pi;
constexpr double kNoDistance = 0.01;  // Over the ground: a shorter leg has no heading.

/// A change of heading at an item's point. Legs straight up or down are passed over.
struct Corner {
  int point = 0;
  int previous = 0;  ///< The item points on either side.
  int next = 0;
  Vec3 in;  ///< Level unit vectors.
  Vec3 out;
  double angle = 0;   ///< Positive to the left.
  double before = 0;  ///< The legs' lengths over the ground.
  double after = 0;

  /// How early a turn on this radius must begin, so as to end on the next leg.
  double lead_for(double radius) const { return radius * std::tan(std::abs(angle) / 2); }
};

class DeviationFinder {
 public:
  DeviationFinder(const MissionTrack& track, const std::vector<int>& item_points,
                  const FlightModel& model, const Problem& problem,
                  const std::function<void(const Deviation&)>& visit)
      : points_(track.points),
        items_(item_points),
        model_(model),
        problem_(problem),
        visit_(visit),
        spacing_(
            std::clamp(std::min(problem.limits.margin, problem.terrain->cell_x() / 2), 1.0, 5.0)) {}

  void run() const {
    std::vector<Corner> corners;
    for (int item = 0; item < std::ssize(items_); ++item) {
      if (item > 0 && points_[items_[item]].spline) add_splines(item);
      if (const double radius = points_[items_[item]].loiter_radius; radius > 0) {
        add_circle(item, radius);
      } else if (const std::optional<Corner> corner = corner_at(item)) {
        corners.push_back(*corner);
      }
    }
    for (const Corner& corner : corners) {
      if (const std::optional<double> radius = problem_.limits.min_turn_radius) {
        add_limit_arc(corner, *radius);
      }
      if (!model_.autopilot || points_[corner.point].stops) continue;
      model_.on_wings ? add_plane_turn(corner) : add_multicopter_turn(corner);
    }
    for (std::size_t i = 1; model_.on_wings && i < corners.size(); ++i) {
      add_crowded_turns(corners[i - 1], corners[i]);
    }
  }

 private:
  Vec3 at(int point) const { return points_[point].at; }
  /// A station is a place along the track: 2.5 is halfway from point 2 to point 3.
  Vec3 position(double station) const {
    const int point = std::min(static_cast<int>(station), static_cast<int>(points_.size()) - 2);
    return between(at(point), at(point + 1), station - point);
  }

  /// The station that lies `metres` over the ground from a point, or the first stop on the way.
  /// A negative distance is back along the track.
  double walk(int point, double metres) const {
    const int step = metres < 0 ? -1 : 1;
    double left = std::abs(metres);
    while (left > 0 && point + step >= 0 && point + step < std::ssize(points_)) {
      const double length = horizontal_norm(at(point + step) - at(point));
      if (length > left) return point + step * left / length;
      const bool spirals = points_[std::max(point, point + step)].loiter_radius > 0;
      if (length < kNoDistance && !(model_.on_wings && spirals)) break;
      left -= length;
      point += step;
      if (points_[point].stops || (points_[point].loiter_radius > 0 && length >= kNoDistance))
        break;
    }
    return point;
  }

  /// The nearest item point before (`step` -1) or after (1) that lies elsewhere on the ground.
  std::optional<int> neighbour(int item, int step) const {
    for (int other = item + step; other >= 0 && other < std::ssize(items_); other += step) {
      if (horizontal_norm(at(items_[other]) - at(items_[item])) > kNoDistance) return items_[other];
    }
    return std::nullopt;
  }

  std::optional<Corner> corner_at(int item) const {
    const std::optional<int> previous = neighbour(item, -1);
    const std::optional<int> next = neighbour(item, 1);
    if (!previous || !next) return std::nullopt;
    const Vec3 here = at(items_[item]);
    const Vec3 in = direction_to(at(*previous), here);
    const Vec3 out = direction_to(here, at(*next));
    return Corner{items_[item],
                  *previous,
                  *next,
                  in,
                  out,
                  turn_between(in, out),
                  horizontal_norm(here - at(*previous)),
                  horizontal_norm(at(*next) - here)};
  }

  /// Covers a band `width` metres wide with evenly spaced curves, by calling `member(fraction,
  /// reach)` for each. The outermost has fraction 1. `reach` is half the gap between two curves,
  /// which the check adds on either side so that nothing slips between them.
  template <class Member>
  void fill(double width, const Member& member) const {
    const int count = static_cast<int>(std::clamp(std::ceil(width / spacing_), 1.0, 64.0));
    for (int i = 1; i <= count; ++i) member(1.0 * i / count, i < count ? width / count / 2 : 0);
  }

  void emit(Deviation deviation) const {
    if (deviation.curve.size() < 2) return;
    if (points_[static_cast<int>(std::ceil(deviation.rejoins))].follows_ground) {
      keep_height_above_ground(deviation.curve);
    }
    visit_(deviation);
  }

  /// Lets the height above ground, and not the altitude, change evenly from end to end.
  void keep_height_above_ground(std::vector<Vec3>& curve) const {
    const auto ground = [this](Vec3 point) { return problem_.terrain->ground(point.x, point.y); };
    if (!ground(curve.front()) || !ground(curve.back())) return;
    const double first = curve.front().z - *ground(curve.front());
    const double last = curve.back().z - *ground(curve.back());
    for (std::size_t i = 1; i + 1 < curve.size(); ++i) {
      const double fraction = static_cast<double>(i) / static_cast<double>(curve.size() - 1);
      curve[i].z = ground(curve[i]).value_or(curve[i].z) + std::lerp(first, last, fraction);
    }
  }

  Deviation arc_at(int point, double lead, Deviation::Kind kind) const {
    const auto reached = [&](double metres) {
      return horizontal_norm(position(walk(point, metres)) - at(point));
    };
    const double leaves = walk(point, -lead);
    const double rejoins = walk(point, lead);
    const double shorter = std::min(reached(-lead), reached(lead));
    if (shorter < kNoDistance) return {};
    std::vector<Vec3> curve = turn_arc(position(leaves), at(point), position(rejoins), shorter);
    if (reached(-lead) > shorter + kNoDistance) curve.insert(curve.begin(), position(leaves));
    if (reached(lead) > shorter + kNoDistance) curve.push_back(position(rejoins));
    return {kind, point, leaves, rejoins, std::move(curve)};
  }

  /// Every arc that begins up to `lead` early. Guidance may also close in on the next leg slowly,
  /// so each is given again with a straight way from its middle to four times as far along that
  /// leg.
  void add_arcs(const Corner& corner, double lead) const {
    const int point = corner.point;
    const Vec3 back = position(walk(point, -lead)) - at(point);
    const Vec3 ahead = position(walk(point, lead)) - at(point);
    const double turn =
        std::atan2(std::abs(cross(back, ahead).z), -back.x * ahead.x - back.y * ahead.y);
    const double width =
        std::min(horizontal_norm(back), horizontal_norm(ahead)) * std::tan(turn / 4);
    fill(width, [&](double fraction, double reach) {
      Deviation arc = arc_at(point, fraction * lead, Deviation::Kind::kTurn);
      arc.reach = reach;
      emit(arc);
      if (model_.autopilot == Autopilot::kDji || corner.after <= fraction * lead ||
          arc.curve.size() < 3)
        return;
      // A multicopter can double back from where the turn begins.
      arc.curve.resize(!model_.on_wings && turn > radians(91) ? 1 : (arc.curve.size() + 1) / 2);
      arc.rejoins = walk(point, std::min(4 * fraction * lead, corner.after));
      const Vec3 middle = arc.curve.back();
      for (int piece = 1; piece <= 8; ++piece) {
        arc.curve.push_back(between(middle, position(arc.rejoins), piece / 8.0));
      }
      emit(std::move(arc));
    });
    if (model_.on_wings || model_.autopilot == Autopilot::kDji || corner.after <= lead) return;
    // A multicopter may overshoot that leg too, by a fraction of the distance that it closed.
    const double leaves = walk(point, lead / 2);
    const double rejoins = walk(point, std::min(4 * lead, corner.after));
    std::vector<Vec3> along;
    for (int piece = 0; piece <= 8; ++piece)
      along.push_back(position(std::lerp(leaves, rejoins, piece / 8.0)));
    emit({Deviation::Kind::kTurn, point, leaves, rejoins, std::move(along),
          0.15 * lead * std::sin(std::min(turn, kHalfTurn / 2))});
  }

  /// One that does not fit its legs breaks the limit on the radius anyway.
  void add_limit_arc(const Corner& corner, double radius) const {
    const double lead = corner.lead_for(radius);
    if (points_[corner.point].automatic || points_[corner.next].automatic) return;
    if (lead > std::min(corner.before, corner.after)) return;
    emit(arc_at(corner.point, lead, Deviation::Kind::kTurn));
  }

  void add_multicopter_turn(const Corner& corner) const {
    const double stated = points_[corner.point].acceptance_radius;
    if (stated > kUsualAcceptanceRadius) return add_arcs(corner, stated);
    double lead = stated > 0 ? stated : kUsualAcceptanceRadius;
    if (model_.autopilot == Autopilot::kArduPilot) {
      // It blends two legs while it would otherwise brake, if the middle stays near the waypoint.
      constexpr double kBrakingDistance = 25;
      const double bend = (at(corner.next).z - at(corner.point).z) / corner.after -
                          (at(corner.point).z - at(corner.previous).z) / corner.before;
      const double offset = std::hypot(std::tan(corner.angle / 4), bend / 2);  // For a lead of 1.
      lead = std::min(
          {kUsualAcceptanceRadius / offset, kBrakingDistance, corner.before / 2, corner.after / 2});
    }
    emit(arc_at(corner.point, lead, Deviation::Kind::kRounding));
  }

  /// Negative where the plane flies past the waypoint first.
  Interval leads_at(const Corner& corner) const {
    const TrackPoint& point = points_[corner.point];
    if (point.pass_radius > 0) return {-point.pass_radius, 0};
    const auto leads = [&](double angle) {
      return model_.turn_lead(angle, point.acceptance_radius, point.at.z);
    };
    const Interval own = leads(std::abs(corner.angle));
    // Before a return the autopilot does not know the next course, and allows for a right angle.
    return points_[corner.next].automatic ? Interval{own.low, leads(kHalfTurn).high} : own;
  }

  void add_plane_turn(const Corner& corner) const {
    const auto [least, most] = leads_at(corner);
    if (most > 0) add_arcs(corner, most);
    const double angle = std::abs(corner.angle);
    const double radius = kEasedTurn * model_.turn_radius;
    const double lead = std::min(least, corner.before);
    if (lead >= corner.lead_for(radius)) return;

    // Too late for its radius, it swings out beyond the next leg. A reversal may go either way.
    const double fitting = std::max(lead, 0.0) / std::tan(angle / 2);
    const double width = radius * (1 - std::cos(angle)) - lead * std::sin(angle);
    for (const double side : {1.0, -1.0}) {
      if (side * corner.angle < 0 && angle < radians(170)) continue;
      fill(width, [&](double fraction, double reach) {
        const double turn =
            side * corner.angle < 0 ? side * 2 * kHalfTurn + corner.angle : corner.angle;
        add_overshoot(corner, turn, lead < 0 ? fraction * lead : lead,
                      std::lerp(angle > 0 ? fitting : radius, radius, fraction), reach);
      });
    }
  }

  /// Round a circle until parallel to the next leg, on for one radius, and back to it in three.
  void add_overshoot(const Corner& corner, double turn, double lead, double radius,
                     double reach) const {
    const double leaves = walk(corner.point, -std::max(lead, 0.0));
    const Vec3 begin = position(leaves) + std::max(-lead, 0.0) * corner.in;
    const Vec3 inward = std::copysign(radius, turn) * left_of(corner.in);
    std::vector<Vec3> curve = {position(leaves)};
    const int pieces = 1 + static_cast<int>(std::abs(turn) / radians(3));
    for (int piece = 0; piece <= pieces; ++piece) {
      const double angle = std::abs(turn) * piece / pieces;
      curve.push_back(begin + radius * std::sin(angle) * corner.in +
                      (1 - std::cos(angle)) * inward);
    }
    const double along = std::max(dot(curve.back() - at(corner.point), corner.out), 0.0);
    if (along + radius < corner.after) curve.push_back(curve.back() + radius * corner.out);
    const double rejoins = walk(corner.point, std::min(along + 4 * radius, corner.after));
    for (Vec3& point : std::span(curve).subspan(1)) {
      const double ahead = std::clamp(dot(point - at(corner.point), corner.out), 0.0, corner.after);
      point.z = position(walk(corner.point, ahead)).z;
    }
    curve.push_back(position(rejoins));
    emit({Deviation::Kind::kTurn, corner.point, leaves, rejoins, std::move(curve), reach});
  }

  /// A plane that must begin one turn before it has ended the last may be anywhere within the two.
  void add_crowded_turns(const Corner& first, const Corner& second) const {
    if (first.next != second.point) return;
    const double radius = model_.turn_radius;
    const double lead = leads_at(first).low;
    const bool overshoots = first.lead_for(radius) > lead + spacing_;
    const double ends = overshoots
                            ? 3 * radius * std::sin(std::abs(first.angle) / 2) - std::min(lead, 0.0)
                            : first.lead_for(radius);
    if (ends + std::min(second.lead_for(radius), radius) <= first.after) return;
    const double turn = std::min(std::abs(first.angle) + std::abs(second.angle), kHalfTurn);
    const double spread = (radius + std::hypot(radius, lead)) * (1 - std::cos(turn)) / 2;
    const auto item = std::ranges::find(items_, second.point) - items_.begin();
    add_circle(static_cast<int>(item), spread, Deviation::Kind::kTurn);
  }

  /// The disc over every altitude flown at this place, and the ways to and from its rim.
  void add_circle(int item, double radius, Deviation::Kind legs = Deviation::Kind::kLeg) const {
    const int point = items_[item];
    const bool spirals = point > 0 && horizontal_norm(at(point) - at(point - 1)) <= kNoDistance;
    const int first = spirals ? point - 1 : point;
    visit_({Deviation::Kind::kCircle,
            point,
            1.0 * first,
            1.0 * point,
            {at(first), at(point)},
            radius});
    if (const std::optional<int> previous = neighbour(item, -1)) {
      add_ways_to_rim(first, radius, *previous, legs);
    }
    if (const std::optional<int> next = neighbour(item, 1))
      add_ways_to_rim(point, radius, *next, legs);
  }

  /// Straight lines between the point `other` and the half of a circle's rim that faces it.
  void add_ways_to_rim(int centre, double radius, int other, Deviation::Kind kind) const {
    if (horizontal_norm(at(other) - at(centre)) <= radius) return;
    const Vec3 ahead = direction_to(at(centre), at(other));
    // The line to the middle of the rim changes altitude soonest, and a tangent lies farthest out.
    const double widest = std::acos(radius / horizontal_norm(at(other) - at(centre)));
    const auto add_line = [&](double angle, double reach) {
      const Vec3 rim = at(centre) + radius * turned_left(ahead, angle);
      const auto [leaves, rejoins] = std::minmax(centre, other);
      std::vector<Vec3> curve = {other < centre ? at(other) : rim};
      const Vec3 end = other < centre ? rim : at(other);
      const int pieces = points_[rejoins].follows_ground ? 2 * (rejoins - leaves) : 1;
      for (int i = 1; i <= pieces; ++i)
        curve.push_back(between(curve.front(), end, 1.0 * i / pieces));
      emit({kind, kind == Deviation::Kind::kLeg ? rejoins : centre, 1.0 * leaves, 1.0 * rejoins,
            std::move(curve), reach});
    };
    add_line(0, 0);
    fill(radius * widest, [&](double fraction, double reach) {
      add_line(fraction * widest, reach);
      add_line(-fraction * widest, reach);
    });
  }

  /// The direction of a spline at an item: that of an adjoining straight leg, or else the chord
  /// between the item's neighbours. Its length is the greatest that ArduPilot uses.
  Vec3 spline_tangent(int item) const {
    if (item == 0 || item + 1 == std::ssize(items_)) return {};
    const TrackPoint& here = points_[items_[item]];
    const TrackPoint& next = points_[items_[item + 1]];
    if (here.stops) return {};
    return (here.spline && !next.spline ? next.at - here.at
            : here.spline               ? next.at - at(items_[item - 1])
                                        : here.at - at(items_[item - 1]));
  }

  /// Cubic Hermite curves, with tangents of every length up to the greatest.
  void add_splines(int item) const {
    const Vec3 from = at(items_[item - 1]);
    const Vec3 chord = at(items_[item]) - from;
    const Vec3 first = spline_tangent(item - 1);
    const Vec3 last = spline_tangent(item);
    if (norm(first) + norm(last) == 0) return;
    const double longest = std::min(1.0, 4 * norm(chord) / (norm(first) + norm(last)));
    // Each tangent moves the curve by at most 4/27 of its length.
    const double width =
        longest * (norm(cross(first, chord)) + norm(cross(last, chord))) / norm(chord) * 4 / 27;
    const int pieces =
        16 + static_cast<int>(std::min(std::sqrt(200 * width) + norm(chord) / 10, 4000.0));
    fill(width, [&](double fraction, double reach) {
      std::vector<Vec3> curve;
      for (int piece = 0; piece <= pieces; ++piece) {
        const double t = 1.0 * piece / pieces;
        curve.push_back(from + t * t * (3 - 2 * t) * chord +
                        fraction * longest * t * (1 - t) * ((1 - t) * first - t * last));
      }
      emit({Deviation::Kind::kLeg, items_[item], 1.0 * items_[item - 1], 1.0 * items_[item],
            std::move(curve), reach});
    });
  }

  const std::vector<TrackPoint>& points_;
  const std::vector<int>& items_;
  const FlightModel& model_;
  const Problem& problem_;
  const std::function<void(const Deviation&)>& visit_;
  double spacing_;  ///< Between the curves of a family, in metres.
};

}  // namespace

void for_each_deviation(const MissionTrack& track, const std::vector<int>& item_points,
                        const FlightModel& model, const Problem& problem,
                        const std::function<void(const Deviation&)>& visit) {
  DeviationFinder(track, item_points, model, problem, visit).run();
}

std::optional<Vec3> early_altitude(const TrackPoint& from, const TrackPoint& to,
                                   const FlightModel& model, std::optional<double> home) {
  constexpr double kSteepest = 0.5;  // The gradient of a change that is made at once.
  constexpr double kLowOverHome = 20;
  const double length = horizontal_norm(to.at - from.at);
  const double rise = to.at.z - from.at.z;
  if (!model.on_wings || to.follows_ground || std::abs(rise) < kNoDistance) return std::nullopt;
  double reached = std::abs(rise) / kSteepest;
  if (model.autopilot == Autopilot::kPx4) {
    reached = std::max(reached, length - model.turn_lead(0, to.acceptance_radius, to.at.z).high);
  } else if (std::abs(rise) >= kLeastRampedChange &&
             !(rise > 0 && home && from.at.z < *home + kLowOverHome)) {
    return std::nullopt;
  }
  if (reached >= length) return std::nullopt;
  Vec3 level = between(from.at, to.at, reached / length);
  level.z = to.at.z;
  return level;
}

}  // namespace pathfront
