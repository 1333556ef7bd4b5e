#include "host/zones/footprint.h"

#include <fmt/core.h>
#include <ogr_geometry.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "host/terrain/gdal_session.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

using OwnedGeometry = std::unique_ptr<OGRGeometry>;

/// An edge that spans this many degrees is straight in the frame to a centimetre.
constexpr double kStraightDegrees = 0.005;

void check_corners(const Area& area) {
  for (const Outline& ring : area.rings) {
    for (const LatLon& corner : ring) {
      if (std::abs(corner.latitude) <= 90 && std::abs(corner.longitude) <= 360) continue;
      throw InputError(fmt::format(
          "{} has a corner at latitude {:.10g}, longitude {:.10g}; the two may be swapped, or the "
          "file may lack its coordinate system",
          area.name, corner.latitude, corner.longitude));
    }
  }
}

/// Joins an area that straddles the 180th meridian, and moves it by whole turns to `longitude`.
void unwrap_towards(double longitude, Area& area) {
  const auto near_meridian = [](LatLon corner) { return std::abs(corner.longitude) > 150; };
  const auto shift_corners = [&area](const auto& shift) {
    for (Outline& ring : area.rings) {
      for (LatLon& corner : ring) corner.longitude += shift(corner.longitude);
    }
  };
  const Outline& outline = area.rings.front();
  const auto bounds = [&outline] { return std::ranges::minmax(outline, {}, &LatLon::longitude); };
  const bool round_the_world = bounds().max.longitude - bounds().min.longitude >= 360;
  if (!round_the_world && std::ranges::all_of(outline, near_meridian)) {
    shift_corners([](double east) { return east < 0 ? 360 : 0; });
  }
  const double middle = (bounds().min.longitude + bounds().max.longitude) / 2;
  shift_corners([=](double) { return 360 * std::round((longitude - middle) / 360); });
}

OwnedGeometry geometry_of(const std::vector<Outline>& rings) {
  auto polygon = std::make_unique<OGRPolygon>();
  for (const Outline& outline : rings) {
    if (outline.size() < 3) continue;
    OGRLinearRing ring;
    for (const LatLon& corner : outline) ring.addPoint(corner.longitude, corner.latitude);
    ring.addPoint(outline[0].longitude, outline[0].latitude);  // A repeat does no harm.
    polygon->addRing(&ring);
  }
  return polygon;
}

OwnedGeometry checked(OGRGeometry* result, const Area& area) {
  if (result == nullptr) fail_in_gdal(fmt::format("{} has an unusable outline", area.name));
  return OwnedGeometry(result);
}

void collect_footprints(const OGRGeometry& geometry, const Georeference& georeference,
                        std::vector<std::vector<Ring>>& footprints) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) {
      collect_footprints(*part, georeference, footprints);
    }
  }
  if (type != wkbPolygon || geometry.IsEmpty() != 0) return;
  std::vector<Ring>& rings = footprints.emplace_back();
  for (const OGRLinearRing* outline : *geometry.toPolygon()) {
    Ring& ring = rings.emplace_back();
    for (const OGRPoint& corner : *outline) {
      ring.push_back(georeference.to_problem({corner.getY(), corner.getX()}));
    }
    ring.erase(std::ranges::unique(ring).begin(), ring.end());
    ring.pop_back();  // It repeats the first.
  }
}

}  // namespace

LatLonBox surroundings_of(const ZoneSite& site) {
  constexpr int kSteps = 16;
  const Terrain& terrain = site.terrain;
  const double apron = 2 * site.margin + 0.01 * (terrain.width() + terrain.depth()) + 1;
  LatLonBox box(site.georeference.to_lat_lon(Vec3{terrain.width() / 2, terrain.depth() / 2, 0}));
  for (int row = 0; row <= kSteps; ++row) {
    for (int column = 0; column <= kSteps; ++column) {
      box.include(site.georeference.to_lat_lon(
          Vec3{(terrain.width() + 2 * apron) * column / kSteps - apron,
               (terrain.depth() + 2 * apron) * row / kSteps - apron, 0}));
    }
  }
  if (box.east - box.west > 180) throw InputError("zones cannot be laid on a map around a pole");
  return box;
}

std::vector<std::vector<Ring>> footprints_of(Area area, const LatLonBox& box,
                                             const Georeference& georeference, Remarks& remarks) {
  const auto without_area = [&] {
    if (area.keep_in) throw InputError("a fence to stay within encloses no area");
    remarks[kWithoutArea].push_back(area.name);
    return std::vector<std::vector<Ring>>();
  };
  if (area.rings.front().size() < 3) return without_area();
  check_corners(area);
  unwrap_towards((box.west + box.east) / 2, area);
  OwnedGeometry shape = geometry_of(area.rings);
  const OwnedGeometry frame = geometry_of({{{box.south, box.west},
                                            {box.south, box.east},
                                            {box.north, box.east},
                                            {box.north, box.west}}});
  OGREnvelope shape_bounds;
  OGREnvelope frame_bounds;
  shape->getEnvelope(&shape_bounds);
  frame->getEnvelope(&frame_bounds);
  if (!area.keep_in && frame_bounds.Intersects(shape_bounds) == 0) {
    remarks["off the map"].push_back(area.name);
    return {};
  }
  if (shape->IsValid() == 0) {
    // By structure, so that ground which an outline circles twice stays forbidden.
    constexpr std::array<const char*, 2> kOptions = {"METHOD=STRUCTURE", nullptr};
    shape = checked(shape->MakeValid(kOptions.data()), area);
    if (shape->IsEmpty() != 0) return without_area();
    remarks["with rings that cross, repaired"].push_back(area.name);
  }
  if (area.keep_in) {
    shape = checked(frame->Difference(shape.get()), area);
  } else if (frame_bounds.Contains(shape_bounds) == 0) {
    shape = checked(frame->Intersection(shape.get()), area);
  }
  shape->segmentize(kStraightDegrees);
  std::vector<std::vector<Ring>> footprints;
  collect_footprints(*shape, georeference, footprints);
  if (footprints.empty() && !area.keep_in) remarks["off the map"].push_back(area.name);
  return footprints;
}

}  // namespace pathfront
