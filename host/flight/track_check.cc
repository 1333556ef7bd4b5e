#include "host/flight/track_check.h"

#include <algorithm>
#include <cmath>

#include "host/flight/take_off.h"
#include "host/verification/radio_coverage.h"

namespace pathfront {
namespace {

using BreachPlace = Breach::Place;

Problem near_the_pad(Problem problem) {
  problem.limits.clearance = problem.limits.terrain_margin = 0;
  problem.limits.max_climb.reset();
  problem.radio = nullptr;  // See `check_pad_radio`.
  return problem;
}

/// A polygon's heights already include the margin, so it counts only where that is too small.
Problem solids_only(Problem problem) {
  if (problem.limits.margin >= kUsualAcceptanceRadius) problem.polygons = nullptr;
  problem.limits = {};
  return problem;
}

/// A single point counts as a leg of no length.
Verdict verify_points(const Problem& problem, std::span<const TrackPoint> points) {
  std::vector<Vec3> path(std::max<std::size_t>(points.size(), 2), points.front().at);
  std::ranges::transform(points, path.begin(), &TrackPoint::at);
  return verify_path(problem, path);
}

const TrackPoint& end_of_leg(std::span<const TrackPoint> points, std::size_t leg) {
  return points[std::min(leg + 1, points.size() - 1)];
}

double ground_length(std::span<const TrackPoint> points) {
  double length = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    length += horizontal_norm(points[i].at - points[i - 1].at);
  }
  return length;
}

/// A point on the way to `end`, at which the vehicle does nothing.
TrackPoint on_the_way_to(const TrackPoint& end, Vec3 at) {
  return {at, end.item, end.follows_ground, end.jumped_from, end.automatic};
}

/// A track with more points between those of its items.
struct DenseTrack {
  MissionTrack track;
  std::vector<int> item_points = {0};
};

/// `divide(from, to)` gives the points of a leg after its start, of which the last is its end.
template <class Divide>
DenseTrack divided(const MissionTrack& track, const Divide& divide) {
  DenseTrack dense{{{track.points.front()}, track.takes_off, track.lands}};
  std::vector<TrackPoint>& points = dense.track.points;
  for (std::size_t i = 1; i < track.points.size(); ++i) {
    const TrackPoint& end = track.points[i];
    for (const Vec3& at : divide(track.points[i - 1], end))
      points.push_back(on_the_way_to(end, at));
    points.back() = end;
    dense.item_points.push_back(static_cast<int>(points.size()) - 1);
  }
  return dense;
}

/// `track` with `deviation` in place of the part that it replaces, without what lies before or
/// after unless that is asked for.
MissionTrack spliced(const MissionTrack& track, const Deviation& deviation, bool head, bool tail) {
  const auto first = track.points.begin();
  MissionTrack result{.takes_off = head, .lands = tail};
  std::vector<TrackPoint>& points = result.points;
  if (head) points.assign(first, first + static_cast<int>(std::ceil(deviation.leaves)));
  for (const Vec3& at : deviation.curve) {
    points.push_back(on_the_way_to(track.points[deviation.point], at));
  }
  if (tail)
    points.insert(points.end(), first + static_cast<int>(deviation.rejoins) + 1,
                  track.points.end());
  return result;
}

}  // namespace

TrackCheck::TrackCheck(const Scenario& scenario, const Problem& problem)
    : scenario_(scenario),
      problem_(problem),
      cruise_(without_corner_limits(problem)),
      pad_(near_the_pad(cruise_)),
      solid_(solids_only(problem)) {}

void TrackCheck::add(const MissionTrack& track, const FlightModel& model,
                     std::optional<double> home) {
  bool legs_checked = false;
  for (const auto& [earlier, other] : checked_) {
    if (earlier != track) continue;
    if (other.autopilot == model.autopilot && other.on_wings == model.on_wings) return;
    legs_checked = true;
  }
  checked_.emplace_back(track, model);
  if (!legs_checked) {
    check_corner_limits(track);
    for (const LegInterpolation interpolation : interpolations_on(scenario_)) {
      const auto interpolated = [&](const TrackPoint& from, const TrackPoint& to) {
        const std::vector<Vec3> leg = flown_leg(scenario_, interpolation, from.at, to.at);
        return to.follows_ground ? draped_leg(*problem_.terrain, from.at, leg) : leg;
      };
      check_polyline(divided(track, interpolated).track, {.limits_climb = true},
                     model.kind == VehicleKind::kPlane);
    }
  }
  check_deviations(track, model, home, false);
  if (model.on_wings) check_deviations(track, model, home, true);
}

Verdict TrackCheck::verdict() const {
  Verdict all = extremes_;
  all.breaches = hidden_.parts();
  for (const auto& [key, breach] : worst_) {
    if (breach.limit != Limit::kRadio || !hidden_.covers(breach)) all.breaches.push_back(breach);
  }
  std::ranges::stable_sort(all.breaches, {}, [](const Breach& breach) {
    return std::tuple(breach.leg, breach.jumped_from, breach.limit);
  });
  return all;
}

TrackCheck::Pads TrackCheck::check_polyline(MissionTrack track, const Part& part, bool plane,
                                            const std::optional<Pads>& given) {
  std::vector<TrackPoint>& points = track.points;
  const auto check_pad = [&](const std::vector<TrackPoint>& pad) {
    if (!pad.empty()) check(pad_, pad, part);
    if (problem_.radio) check_pad_radio(pad, part);
    return ground_length(pad);
  };
  Pads pads;
  const auto length = [&given](double Pads::* end) {
    return given ? std::optional(*given.*end) : std::nullopt;
  };
  if (track.takes_off)
    pads.take_off = check_pad(cut_take_off(problem_, plane, points, length(&Pads::take_off)));
  if (track.lands)
    pads.landing = check_pad(cut_landing(problem_, plane, points, length(&Pads::landing)));
  if (given && points.size() == 1) return pads;  // All of it was exempt.
  cruise_.limits.margin = std::max(problem_.limits.margin, part.reach);
  const HeightAt lowest = check(cruise_, points, part).lowest;
  if (lowest.height < extremes_.lowest.height) extremes_.lowest = lowest;
  return pads;
}

void TrackCheck::check_corner_limits(const MissionTrack& track) {
  std::span<const TrackPoint> points = track.points;
  if (track.takes_off) points = points.subspan(1);
  if (track.lands && !points.empty()) points = points.first(points.size() - 1);
  if (points.size() < 2) return;
  for (const Breach& breach : verify_points(problem_, points).breaches) {
    const TrackPoint& start = points[breach.leg];
    const TrackPoint& end = end_of_leg(points, breach.leg);
    if (end.automatic) continue;
    if (breach.limit == Limit::kLeg) keep(breach, end, BreachPlace::kLeg);
    if (start.automatic || start.stops || start.loiter_radius > 0) continue;
    if (is_at_corner(breach.limit)) keep(breach, start, BreachPlace::kCorner);
    if (breach.on_arc && breach.limit == Limit::kClimb) keep(breach, start, BreachPlace::kTurn);
  }
}

/// A plane may be `kLeastRampedChange` under its ramp, so each pad reaches to where the ramp has
/// that much more than the clearance, though not past the leg on which it ends.
TrackCheck::Pads TrackCheck::widened_pads(const MissionTrack& track) const {
  const auto widened = [this](std::vector<TrackPoint> points) {
    const std::vector<TrackPoint> pad = cut_take_off(problem_, true, points);
    if (pad.empty()) return 0.0;
    const double rest = points.size() > 1 ? ground_length(std::span(points).first(2)) : 0;
    const double length = ground_length(pad);
    return length +
           std::min(rest, length * kLeastRampedChange / std::max(problem_.limits.clearance, 1.0));
  };
  return {track.takes_off ? widened(track.points) : 0,
          track.lands ? widened({track.points.rbegin(), track.points.rend()}) : 0};
}

void TrackCheck::check_deviations(const MissionTrack& track, const FlightModel& model,
                                  std::optional<double> home, bool early_altitudes) {
  const auto divide = [&](const TrackPoint& from, const TrackPoint& to) -> std::vector<Vec3> {
    if (to.follows_ground) return draped_leg(*problem_.terrain, from.at, {&to.at, 1});
    const bool at_pad = (track.takes_off && &from == &track.points.front()) ||
                        (track.lands && &to == &track.points.back());
    const auto level =
        early_altitudes && !at_pad ? early_altitude(from, to, model, home) : std::nullopt;
    return level ? std::vector{*level, to.at} : std::vector{to.at};
  };
  const auto [dense, item_points] = divided(track, divide);
  const bool plane = model.kind == VehicleKind::kPlane;
  // A plane's turns and ramps near the runway get the exemption that its straight legs have earned.
  const std::optional<Pads> earned = plane ? std::optional(widened_pads(track)) : std::nullopt;
  const Pads pads = check_polyline(dense, {BreachPlace::kRamp}, plane, earned);

  std::vector<double> flown = {0};  // Over the ground, up to each point.
  for (std::size_t i = 1; i < dense.points.size(); ++i) {
    flown.push_back(flown.back() + ground_length(std::span(dense.points).subspan(i - 1, 2)));
  }
  const auto flown_to = [&flown](double station) {
    const auto point = static_cast<std::size_t>(station);
    return std::lerp(flown[point], flown[std::min(point + 1, flown.size() - 1)], station - point);
  };
  for_each_deviation(dense, item_points, model, problem_, [&](const Deviation& deviation) {
    const TrackPoint& point = dense.points[deviation.point];
    if (deviation.kind == Deviation::Kind::kRounding) return check_rounding(point, deviation);
    if (deviation.kind == Deviation::Kind::kCircle) return check_circle(point, deviation);
    // One that begins within the take-off is judged as a part of it, and so for the landing.
    const bool head = track.takes_off && flown_to(deviation.leaves) < pads.take_off;
    const bool tail = track.lands && flown_to(deviation.rejoins) > flown.back() - pads.landing;
    const bool turn = deviation.kind == Deviation::Kind::kTurn;
    check_polyline(spliced(dense, deviation, head, tail),
                   {turn ? BreachPlace::kTurn : BreachPlace::kCurve, false, deviation.reach}, plane,
                   earned);
  });
}

/// The clearance and the margin are there to absorb this much, so only a collision counts.
void TrackCheck::check_rounding(const TrackPoint& corner, const Deviation& arc) {
  for (const Breach& breach : verify_path(solid_, arc.curve).breaches) {
    keep(breach, corner, BreachPlace::kTurn);
  }
}

/// A disc is its centre with wider margins. Only the greatest height needs circles to be traced.
void TrackCheck::check_circle(const TrackPoint& centre, const Deviation& disc) {
  const BreachPlace place = centre.loiter_radius > 0 ? BreachPlace::kCircle : BreachPlace::kTurn;
  Problem wider = without_corner_limits(problem_);
  wider.limits.max_climb.reset();
  wider.limits.margin += disc.reach;
  wider.limits.terrain_margin += disc.reach;
  for (Breach breach : verify_path(wider, disc.curve).breaches) {
    if (breach.limit == Limit::kZones || breach.limit == Limit::kNoFly) {
      breach.value -= disc.reach;
      breach.bound = problem_.limits.margin;
    }
    keep(breach, centre, place);
  }
  constexpr int kChords = 120;
  const Terrain& map = *problem_.terrain;
  const int circles = static_cast<int>(
      std::clamp(std::ceil(2 * disc.reach / std::min(map.cell_x(), map.cell_y())), 1.0, 64.0));
  for (int circle = 1; circle <= circles; ++circle) {
    for (const Vec3& middle : disc.curve) {
      MissionTrack rim;
      for (int chord = 0; chord <= kChords; ++chord) {
        const double angle = radians(360.0 * chord / kChords);
        const Vec3 outward{std::cos(angle), std::sin(angle), 0};
        rim.points.push_back(
            on_the_way_to(centre, middle + disc.reach * circle / circles * outward));
      }
      check_polyline(std::move(rim), {place}, false);
    }
  }
}

Verdict TrackCheck::check(const Problem& limits, std::span<const TrackPoint> points,
                          const Part& part) {
  Verdict found = verify_points(limits, points);
  for (const Breach& breach : found.breaches) {
    const TrackPoint& end = end_of_leg(points, breach.leg);
    if (breach.limit == Limit::kClimb && (!part.limits_climb || end.automatic)) continue;
    keep(breach, end, part.place);
  }
  found.lowest.leg = end_of_leg(points, found.lowest.leg).item;
  found.highest.leg = end_of_leg(points, found.highest.leg).item;
  if (found.highest.height > extremes_.highest.height) extremes_.highest = found.highest;
  return found;
}

/// A pad can seldom be seen down to the ground, so under the clearance a shadow breaks no limit.
void TrackCheck::check_pad_radio(std::span<const TrackPoint> pad, const Part& part) {
  const auto is_low = [this](Vec3 at) {
    const double ground = problem_.terrain->ground(at.x, at.y).value_or(-HUGE_VAL);
    return at.z - ground <= problem_.limits.clearance + kNegligibleShadow;
  };
  for (std::size_t end = 1; end < pad.size(); ++end) {
    for (Breach breach : problem_.radio->hidden_parts(pad[end - 1].at, pad[end].at)) {
      if (!is_low(breach.position) || !is_low(breach.until)) {
        keep(breach, pad[end], part.place);
      } else if (breach.value > kNegligibleShadow && part.place == BreachPlace::kLeg) {
        breach.leg = pad[end].item;
        hidden_near_ground_.add(breach);
      }
    }
  }
}

/// A breach on the straight leg is the plainest, and so is kept over any beside it.
void TrackCheck::keep(Breach breach, const TrackPoint& point, BreachPlace place) {
  breach.leg = point.item;
  breach.jumped_from = point.jumped_from;
  breach.place = place;
  if (breach.limit == Limit::kRadio && place == BreachPlace::kLeg) return hidden_.add(breach);
  if (breach.limit == Limit::kNoFly) breach.zone_name = problem_.polygons->at(breach.zone).name();
  const auto key =
      std::tuple(point.item, point.jumped_from, breach.limit,
                 breach.zone_name.empty() ? breach.zone : -1, breach.zone_name, breach.no_data);
  const auto rank = [](const Breach& one) {
    return std::pair(one.place == BreachPlace::kLeg, std::abs(one.value - one.bound));
  };
  Breach& kept = worst_.try_emplace(key, breach).first->second;
  if (rank(breach) > rank(kept)) kept = breach;
}

Problem with_room_for(const Vehicle& vehicle, Problem problem) {
  if (!vehicle.has_wings()) return problem;
  constexpr double kUsualClimb = 15;  // Degrees.
  constexpr double kCornerCut = 30;   // A right angle that is begun 100 m early.
  Limits& limits = problem.limits;
  limits.min_turn_radius = limits.min_turn_radius.value_or(kUsualTurnRadius);
  // A plane cannot slow down to climb, and a tailwind flattens its climb further.
  const double fastest = problem.performance.airspeed + problem.wind.strongest();
  const double able = degrees(std::atan2(problem.performance.climb_rate, fastest));
  limits.max_climb =
      limits.max_climb.value_or(vehicle.states_speed ? std::min(able, kUsualClimb) : kUsualClimb);
  const double band = limits.max_height.value_or(HUGE_VAL) - limits.clearance;
  problem.slack.clearance = std::min(kLeastRampedChange + 5, band / 3);
  problem.slack.max_height = std::min(kLeastRampedChange, band / 3);
  // The ends cannot move away from a zone.
  Problem zones{.terrain = problem.terrain, .zones = problem.zones, .polygons = problem.polygons};
  zones.limits.margin = limits.margin + kCornerCut;
  problem.slack.margin = kCornerCut;
  for (const Vec3& end : {problem.start, problem.goal}) {
    for (const Breach& near : verify_path(zones, std::array{end, end}).breaches) {
      problem.slack.margin =
          std::clamp((near.value - limits.margin) / 2, 0.0, problem.slack.margin);
    }
  }
  return problem;
}

std::optional<double> least_safe_altitude(const Problem& problem, Vec3 from, Vec3 to) {
  constexpr double kAbove = 1e-3;
  Problem level = problem;
  level.limits = {.clearance = problem.limits.clearance,
                  .margin = problem.limits.margin,
                  .terrain_margin = problem.limits.terrain_margin};
  // Each round rises above all that the last one met.
  for (double altitude = problem.terrain->lowest(); std::isfinite(altitude);) {
    from.z = to.z = altitude;
    const Verdict verdict = verify_path(level, std::array{from, to});
    if (verdict.passed()) return altitude;
    for (const Breach& breach : verdict.breaches) {
      double over = HUGE_VAL;
      if (breach.limit == Limit::kClearance && !breach.no_data) {
        over = from.z + breach.bound - breach.value;
      } else if (breach.limit == Limit::kRadio) {
        over = from.z + breach.value;
      } else if (breach.limit == Limit::kNoFly) {
        over = problem.polygons->at(breach.zone).top();
      } else if (breach.limit == Limit::kZones) {
        const Zone& zone = problem.zones[breach.zone];
        over = zone.shape == Shape::kSphere ? zone.center.z + zone.radius + breach.bound : zone.top;
      }
      altitude = std::max(altitude, std::max(over, from.z) + kAbove);
    }
  }
  return std::nullopt;
}

}  // namespace pathfront
