#include "host/terrain/corridor.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/model/problem.h"

namespace pathfront {
namespace {

/// The points p with dot(`normal`, p) <= `reach`.
struct HalfPlane {
  Vec3 normal;
  double reach = -HUGE_VAL;
};

/// The hull's tangents in many directions. Two run along its length, so a long hull is no wider.
std::vector<HalfPlane> tangents_of(std::span<const GroundDisc> discs) {
  constexpr int kDirections = 256;
  const auto farthest_from = [discs](Vec3 point) {
    const auto distance = [point](const GroundDisc& disc) { return norm(disc.centre - point); };
    return std::ranges::max(discs, {}, distance).centre;
  };
  const Vec3 end = farthest_from(discs.front().centre);
  const Vec3 length = farthest_from(end) - end;
  std::vector<HalfPlane> tangents(kDirections);
  for (int i = 0; i < kDirections; ++i) {
    const double angle = std::atan2(length.y, length.x) + 2 * std::numbers::pi * i / kDirections;
    auto& [normal, reach] = tangents[i];
    normal = {std::cos(angle), std::sin(angle), 0};
    for (const GroundDisc& disc : discs) {
      reach = std::max(reach, dot(normal, disc.centre) + disc.radius);
    }
  }
  return tangents;
}

/// The x that lie in all the half planes for some y in `band`. It may be too wide, or reversed if
/// there are none.
Interval span_within(std::span<const HalfPlane> planes, Interval band) {
  Interval span{-HUGE_VAL, HUGE_VAL};
  for (const auto& [normal, reach] : planes) {
    const double room = reach - std::min(normal.y * band.low, normal.y * band.high);
    if (normal.x > 0) span.high = std::min(span.high, room / normal.x);
    if (normal.x < 0) span.low = std::max(span.low, room / normal.x);
  }
  return span;
}

}  // namespace

std::vector<ColumnRange> tiles_around(std::span<const GroundDisc> discs, const RasterCut& window) {
  constexpr int kSide = Terrain::kTileSide;
  const RasterAxis& x = window[0].axis;
  const RasterAxis& y = window[1].axis;
  const std::vector<HalfPlane> tangents = tangents_of(discs);
  std::vector<ColumnRange> corridor((y.nodes - 1) / kSide + 1);
  for (int i = 0; i < std::ssize(corridor); ++i) {
    const Interval span = span_within(tangents, {i * kSide * y.cell, (i + 1) * kSide * y.cell});
    const double first = std::max(span.low / x.cell, 0.0);
    const double last = std::min(span.high / x.cell, x.nodes - 1.0);
    if (first > last) continue;
    corridor[i] = {static_cast<int>(first) / kSide * kSide,
                   std::min((static_cast<int>(last) / kSide + 1) * kSide, x.nodes)};
  }
  return corridor;
}

}  // namespace pathfront
