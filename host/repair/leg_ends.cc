#include "host/repair/leg_ends.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/flight/track_check.h"

namespace pathfront {
namespace {

/// A leg as one model flies it.
struct FlownEnds {
  TrackPoint from;
  TrackPoint to;
  std::optional<Vec3> before;
  std::optional<Vec3> after;
};

std::optional<FlownEnds> flown_ends(const MissionTrack& track, int item, int jumped_from) {
  const std::vector<TrackPoint>& points = track.points;
  auto first = std::ranges::find_if(points, [&](const TrackPoint& point) {
    return point.item == item && point.jumped_from == jumped_from;
  });
  const auto end =
      std::find_if(first, points.end(), [item](const auto& point) { return point.item != item; });
  if (first == points.begin() && first != end) ++first;  // It leaves the ground for this item.
  if (first == end) return std::nullopt;
  FlownEnds ends{first[-1], end[-1]};
  // No limit holds in a turn from or into a leg that the autopilot chooses.
  if (first - 1 > points.begin() && !ends.from.automatic && ends.from.loiter_radius == 0) {
    ends.before = first[-2].at;
  }
  if (end != points.end() && !end->automatic && ends.to.loiter_radius == 0 &&
      horizontal_norm(end->at - ends.to.at) > 0.01) {
    ends.after = end->at;
  }
  return ends;
}

bool is_too_low(const Problem& problem, Vec3 at) {
  const Problem ground{.terrain = problem.terrain,
                       .limits = {.clearance = problem.limits.clearance,
                                  .terrain_margin = problem.limits.terrain_margin}};
  return !verify_path(ground, std::array{at, at}).passed();
}

/// The first point on the line from a plane's low end towards `far` at which it can turn off.
std::optional<LegEnd> first_clear_point(const PartCheck& check, Vec3 low, Vec3 far) {
  constexpr double kStep = 20;
  Problem roomy = with_room_for(check.scenario().vehicle, check.problem());
  roomy.limits.clearance += roomy.slack.clearance + check.room();
  const double length = horizontal_norm(far - low);
  const double straight = 3 * roomy.limits.min_turn_radius.value_or(0);
  for (int step = 0; straight + step * kStep < length; ++step) {
    const Vec3 at = between(low, far, (straight + step * kStep) / length);
    if (!is_too_low(roomy, at)) return LegEnd{at, LegEnd::Kind::kOnCourse, low};
  }
  return std::nullopt;
}

/// A plane keeps its heading near the ground, on the leg's own slope or on one of `angle` degrees.
std::vector<LegEnd> ends_on_course(const PartCheck& check, Vec3 low, Vec3 far, double angle) {
  std::vector<LegEnd> ends;
  const Vec3 steeper{far.x, far.y, low.z + horizontal_norm(far - low) * std::tan(radians(angle))};
  for (const Vec3& towards : {far, steeper}) {
    if (towards.z < far.z) continue;
    if (const std::optional<LegEnd> end = first_clear_point(check, low, towards)) {
      ends.push_back(*end);
    }
  }
  return ends;
}

std::vector<LegEnd> starts_of(const PartCheck& check, const MissionItem& item,
                              const std::vector<FlownEnds>& flown) {
  constexpr double kClimbOut = 10;  // Degrees.
  constexpr double kSamePad = 20;
  const FlownEnds& first = flown.front();
  const bool low = is_too_low(check.problem(), first.from.at);
  const bool takes_off = item.action == MissionItem::Action::kTakeOff;
  if (check.scenario().vehicle.kind == VehicleKind::kPlane && (low || takes_off)) {
    return ends_on_course(check, first.from.at, first.to.at, kClimbOut);
  }
  // Autopilots differ in where a take-off ends.
  const auto apart = std::ranges::find_if(flown, [&](const FlownEnds& other) {
    return horizontal_norm(other.from.at - first.from.at) > kSamePad;
  });
  if (takes_off && apart != flown.end()) {
    return {{first.from.at, LegEnd::Kind::kOverPad}, {apart->from.at, LegEnd::Kind::kOverPad}};
  }
  if (low) return {{first.from.at, LegEnd::Kind::kOverPad}};
  return {{first.from.at, LegEnd::Kind::kItem, first.before}};
}

std::vector<LegEnd> goals_of(const PartCheck& check, const MissionItem& item,
                             const FlownEnds& flown) {
  constexpr double kGlide = 4.9;  // Degrees; PX4 refuses more than 5.
  const bool returns = item.action == MissionItem::Action::kReturn;
  if (!is_arrival(item) && !is_too_low(check.problem(), flown.to.at)) {
    return {{flown.to.at, LegEnd::Kind::kItem, flown.after}};
  }
  if (check.scenario().vehicle.kind == VehicleKind::kPlane && !returns) {
    return ends_on_course(check, flown.to.at, flown.from.at, kGlide);
  }
  return {{{flown.to.at.x, flown.to.at.y, flown.from.at.z}, LegEnd::Kind::kOverPad}};
}

}  // namespace

LegEnds ends_of(const PartCheck& check, const MissionFile& part, const MissionLeg& leg) {
  std::vector<FlownEnds> flown;
  for (const MissionTrack& track : check.tracks(part)) {
    if (const auto ends = flown_ends(track, part.items[leg.to].number, jump_origin(part, leg))) {
      flown.push_back(*ends);
    }
  }
  if (flown.empty()) return {};
  return {starts_of(check, part.items[leg.from], flown),
          goals_of(check, part.items[leg.to], flown.front())};
}

}  // namespace pathfront
