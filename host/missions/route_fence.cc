#include "host/missions/route_fence.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "host/missions/formats.h"
#include "host/missions/near_zones.h"
#include "host/zones/covering_ring.h"

namespace pathfront {
namespace {

constexpr std::string_view kOverflown = "it has no heights and the route passes over or under";
constexpr std::string_view kNoRoom = "an autopilot stores only 64 points";
constexpr std::string_view kTooNear = "no outline keeps the margin from the route";

/// One way to fence a zone.
struct FenceShape {
  Area area;
  int points = 0;
  double added_area = 0;  ///< Beyond the zone, in square metres.
};

struct FencedZone {
  const NearZone* zone = nullptr;
  std::vector<FenceShape> shapes;  ///< Each has one more point than the last, or several.
  std::size_t chosen = 0;
};

/// A fence's edges are straight in latitude and longitude. So outlines are drawn on a chart of
/// those, scaled to about metres, and taken to the map to be measured against the mission.
class FenceDrawer {
 public:
  FenceDrawer(const FlownGround& flown, const Georeference& earth, double margin)
      : flown_(flown),
        earth_(earth),
        margin_(margin),
        centre_(earth.to_lat_lon(flown.any_point())),
        per_longitude_(kPerLatitude * std::cos(radians(centre_.latitude))) {}

  /// From the fewest points to the most, and at most `most_points`.
  std::vector<FenceShape> shapes_for(const NearZone& zone, int most_points) const {
    // Beyond the margin, the route keeps half of the room that it has, or this much.
    constexpr double kSpareRoom = 10;
    const double room = margin_ + std::clamp((zone.distance - margin_) / 2, 0.0, kSpareRoom);
    if (most_points < 2) return {};
    if (std::optional<FenceShape> circle = circle_around(zone, room)) return {std::move(*circle)};
    std::vector<FenceShape> shapes;
    const auto is_clear = [&](const Ring& triangle) {
      return flown_.distance_to({on_map(triangle)}, room) > room;
    };
    Ring ring(zone.ring.size());
    std::ranges::transform(zone.ring, ring.begin(),
                           [this](Vec3 at) { return to_chart(earth_.to_lat_lon(at)); });
    for (const auto& [corners, added_area] : covering_rings(ring, most_points, is_clear)) {
      Outline outline(corners.size());
      std::ranges::transform(corners, outline.begin(), [this](Vec3 at) { return from_chart(at); });
      if (!zone.keep_in) std::ranges::reverse(outline);  // Ground stations ask for clockwise.
      shapes.push_back({{.name = zone.name, .rings = {outline}, .keep_in = zone.keep_in},
                        static_cast<int>(corners.size()),
                        added_area});
    }
    return shapes;
  }

 private:
  static constexpr double kPerLatitude = 111'200;

  Vec3 to_chart(LatLon place) const {
    return {per_longitude_ * std::remainder(place.longitude - centre_.longitude, 360),
            kPerLatitude * (place.latitude - centre_.latitude), 0};
  }
  LatLon from_chart(Vec3 at) const {
    return {centre_.latitude + at.y / kPerLatitude,
            std::remainder(centre_.longitude + at.x / per_longitude_, 360)};
  }

  Ring on_map(const Ring& on_chart) const {
    constexpr double kStraightPiece = 200;
    Ring ring;
    for (std::size_t i = 0; i < on_chart.size(); ++i) {
      const Vec3 from = on_chart[i];
      const Vec3 to = on_chart[(i + 1) % on_chart.size()];
      const int pieces = 1 + static_cast<int>(norm(to - from) / kStraightPiece);
      for (int piece = 0; piece < pieces; ++piece) {
        ring.push_back(earth_.to_problem(from_chart(between(from, to, 1.0 * piece / pieces))));
      }
    }
    return ring;
  }

  /// Nothing unless the zone is about round, and its circle has room.
  std::optional<FenceShape> circle_around(const NearZone& zone, double room) const {
    constexpr double kRoundness = 0.9;
    constexpr double kOnASphere = 1.01;  // As autopilots measure, and as `verify` draws a circle.
    if (zone.keep_in) return std::nullopt;
    const Box box = Polygon("", {zone.ring}).box();
    const Vec3 middle{(box.west + box.east) / 2, (box.south + box.north) / 2, 0};
    double reach = 0;
    for (const Vec3& at : zone.ring) reach = std::max(reach, horizontal_norm(at - middle));
    const GroundCircle circle{earth_.to_lat_lon(middle), kOnASphere * reach * earth_.scale().most};
    const Zone widest{.center = middle,
                      .radius = kOnASphere * circle.radius / earth_.scale().least};
    if (reach < 1 || signed_area(zone.ring) < kRoundness * std::numbers::pi * reach * reach ||
        flown_.distance_to(widest, room) <= room) {
      return std::nullopt;
    }
    return FenceShape{{.name = zone.name, .circle = circle}, 2};
  }

  const FlownGround& flown_;
  const Georeference& earth_;
  double margin_;
  LatLon centre_;
  double per_longitude_;
};

/// A later shape of a zone, and the area that it gives back for each point that it takes.
struct FenceRefinement {
  FencedZone* zone = nullptr;
  std::size_t shape = 0;
  int points = 0;
  double gain = 0;
};

FenceRefinement best_refinement(int spare, std::vector<FencedZone>& fenced) {
  constexpr double kLeastGain = 0.002;  // Of the zone's area.
  FenceRefinement best;
  for (FencedZone& one : fenced) {
    const FenceShape& present = one.shapes[one.chosen];
    const double least = kLeastGain * std::abs(signed_area(one.zone->ring));
    for (std::size_t i = one.chosen + 1; i < one.shapes.size(); ++i) {
      const int points = one.shapes[i].points - present.points;
      const double gain = (present.added_area - one.shapes[i].added_area) / points;
      if (points <= spare && gain > std::max(least, best.gain)) best = {&one, i, points, gain};
    }
  }
  return best;
}

/// Gives the spare points to the outlines that they shrink the most.
void spend_spare_points(int spare, std::vector<FencedZone>& fenced) {
  for (FenceRefinement best; (best = best_refinement(spare, fenced)).zone != nullptr;) {
    best.zone->chosen = best.shape;
    spare -= best.points;
  }
}

/// For each reason, the zones that it keeps out of the fence.
using LeftOut = std::map<std::string_view, std::vector<std::string>>;

/// The nearest zones get their simplest outlines first.
std::vector<Area> draw_fence(const std::vector<NearZone>& near, const FenceDrawer& drawer,
                             double margin, LeftOut& left_out) {
  std::vector<FencedZone> fenced;
  int spare = kMostFencePoints;
  for (const NearZone& zone : near) {
    if (zone.distance < margin || zone.distance <= 0) {
      left_out[kOverflown].push_back(zone.name);
    } else if (std::vector<FenceShape> shapes = drawer.shapes_for(zone, spare); shapes.empty()) {
      left_out[kNoRoom].push_back(zone.name);
    } else {
      spare -= shapes.front().points;
      fenced.push_back({&zone, std::move(shapes)});
    }
  }
  spend_spare_points(spare, fenced);
  std::vector<Area> fence;
  fence.reserve(fenced.size());
  for (FencedZone& one : fenced) fence.push_back(std::move(one.shapes[one.chosen].area));
  // In the order in which a plan is read.
  std::ranges::stable_partition(fence, [](const Area& area) { return !area.circle; });
  return fence;
}

/// Takes out of `fence` what the mission breaks as it was written. Returns whether there was any.
bool drop_broken(const WrittenMission& written, std::vector<Area>& fence, LeftOut& left_out) {
  const std::size_t before = fence.size();
  for (std::size_t i = before; i-- > 0;) {
    const std::string name = fmt::format("{} of {}", written.read.fence[i].name, written.read.name);
    if (std::ranges::count(written.verdict.breaches, name, &Breach::zone_name) == 0) continue;
    left_out[kTooNear].push_back(fence[i].name);
    fence.erase(fence.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return fence.size() < before;
}

std::string listed_zones(std::vector<std::string> names) {
  constexpr std::size_t kNamed = 5;
  std::set<std::string> seen;  // A zone may have several parts.
  std::erase_if(names, [&seen](const std::string& name) { return !seen.insert(name).second; });
  std::string text;
  for (std::size_t i = 0; i < std::min(names.size(), kNamed); ++i) {
    text += (i == 0 ? "" : ", ") + names[i];
  }
  return names.size() > kNamed ? fmt::format("{} and {} more", text, names.size() - kNamed) : text;
}

}  // namespace

FenceOutcome add_fence(MissionFile mission, MissionFormat format, const Scenario& scenario,
                       int flight, WrittenMission& written) {
  const Problem& problem = scenario.flights[flight].problem;
  if (is_line(format) || (problem.zones.empty() && !problem.polygons)) return {};
  const FlownGround flown(written.read, scenario);
  const double margin = problem.limits.margin;
  const std::vector<NearZone> near = zones_near(flown, problem, kFenceReach + margin);
  if (near.empty()) return {};
  if (format != MissionFormat::kPlan) {
    std::vector<std::string> names(near.size());
    std::ranges::transform(near, names.begin(), &NearZone::name);
    return {.warnings = {"only a .plan holds a fence, so none keeps the vehicle out of " +
                         listed_zones(names)}};
  }
  LeftOut left_out;
  mission.fence = draw_fence(near, {flown, *scenario.georeference, margin}, margin, left_out);
  while (!mission.fence.empty()) {
    WrittenMission fenced = write_and_check(mission, format, scenario, flight);
    if (drop_broken(fenced, mission.fence, left_out)) continue;
    written = std::move(fenced);
    break;
  }
  FenceOutcome outcome{.zones = static_cast<int>(mission.fence.size())};
  for (const auto& [why, names] : left_out) {
    outcome.warnings.push_back(
        fmt::format("left out of the fence, since {}: {}", why, listed_zones(names)));
  }
  const auto nearest = std::ranges::find_if(near, [&mission](const NearZone& zone) {
    return std::ranges::count(mission.fence, zone.name, &Area::name) > 0;
  });
  if (nearest != near.end() && nearest->distance < 2 * kUsualAcceptanceRadius) {
    outcome.warnings.push_back(
        fmt::format("the route is only {:.1f} m from the fence around {}, so a small position "
                    "error can trip it; plan with a wider --margin, or export with --no-fence",
                    nearest->distance, nearest->name));
  }
  return outcome;
}

}  // namespace pathfront
