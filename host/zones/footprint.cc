#include "host/zones/footprint.h"

#include <fmt/core.h>
#include <ogr_geometry.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <span>

#include "host/io/gdal_session.h"
#include "host/io/size_limits.h"
#include "host/zones/outline.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

using OwnedGeometry = std::unique_ptr<OGRGeometry>;

/// An edge that spans this many degrees is straight in the frame to a centimetre.
constexpr double kStraightDegrees = 0.005;

/// Joins an area that straddles the 180th meridian, and moves it by whole turns to `longitude`.
void unwrap_towards(double longitude, std::vector<Outline>& rings) {
  const auto near_meridian = [](LatLon corner) { return std::abs(corner.longitude) > 150; };
  const auto shift_corners = [&rings](const auto& shift) {
    for (Outline& ring : rings) {
      for (LatLon& corner : ring) corner.longitude += shift(corner.longitude);
    }
  };
  const Outline& outline = rings.front();
  const auto bounds = [&outline] { return std::ranges::minmax(outline, {}, &LatLon::longitude); };
  const bool round_the_world = bounds().max.longitude - bounds().min.longitude >= 360;
  if (!round_the_world && std::ranges::all_of(outline, near_meridian)) {
    shift_corners([](double east) { return east < 0 ? 360 : 0; });
  }
  const double middle = (bounds().min.longitude + bounds().max.longitude) / 2;
  shift_corners([=](double) { return 360 * std::round((longitude - middle) / 360); });
}

OGRLinearRing ring_geometry(const Ring& corners) {
  OGRLinearRing ring;
  for (const Vec3& corner : corners) ring.addPoint(corner.x, corner.y);
  ring.addPoint(corners[0].x, corners[0].y);  // A repeat does no harm.
  return ring;
}

OwnedGeometry polygon_geometry(std::span<const Ring> rings) {
  auto polygon = std::make_unique<OGRPolygon>();
  for (const Ring& corners : rings) {
    if (corners.size() < 3) continue;
    OGRLinearRing ring = ring_geometry(corners);
    polygon->addRing(&ring);
  }
  return polygon;
}

OwnedGeometry box_geometry(double west, double south, double east, double north) {
  const Ring corners = {{west, south}, {east, south}, {east, north}, {west, north}};
  return polygon_geometry({&corners, 1});
}

/// `place` takes a corner's x and y to the problems' frame.
template <class Place>
void collect_footprints(const OGRGeometry& geometry, const Place& place,
                        std::vector<Footprint>& footprints) {
  const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
  if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
    for (const OGRGeometry* part : *geometry.toGeometryCollection()) {
      collect_footprints(*part, place, footprints);
    }
  }
  if (type != wkbPolygon || geometry.IsEmpty() != 0) return;
  Footprint& rings = footprints.emplace_back();
  for (const OGRLinearRing* outline : *geometry.toPolygon()) {
    Ring& ring = rings.emplace_back();
    for (const OGRPoint& corner : *outline) ring.push_back(place(corner.getX(), corner.getY()));
    ring.erase(std::ranges::unique(ring).begin(), ring.end());
    if (ring.size() > 1) ring.pop_back();  // It repeats the first.
  }
}

/// Of a shape in the problems' frame, which is null if GDAL failed to make it.
std::optional<std::vector<Footprint>> footprints_in(const OwnedGeometry& shape) {
  if (!shape) return std::nullopt;
  std::vector<Footprint> parts;
  collect_footprints(*shape, [](double x, double y) { return Vec3{x, y, 0}; }, parts);
  return parts;
}

/// Makes valid shapes of an area. Their x and y are longitude and latitude. For a strip, x is
/// scaled so that a degree in any direction is at least `kMetresPerDegree` on the ground.
class AreaShaper {
 public:
  AreaShaper(const Area& area, const LatLonBox& box, Remarks& remarks)
      : area_(area), box_(box), remarks_(remarks), reach_(area.width / 2 / kMetresPerDegree) {
    const double latitude = std::max(std::abs(box.south), std::abs(box.north)) + reach_;
    if (area.width > 0) per_longitude_ = std::cos(radians(std::min(latitude, 89.9)));
  }

  std::vector<Footprint> footprints(const Georeference& georeference) const {
    const OwnedGeometry frame = box_geometry(box_.west * per_longitude_, box_.south,
                                             box_.east * per_longitude_, box_.north);
    const std::vector<Ring> rings = flattened(area_.rings);
    const std::vector<Ring> second = flattened({area_.second_outline});
    if (!area_.keep_in && !near_box(rings) && !near_box(second)) return remark("off the map");

    OwnedGeometry shape = shape_of(rings, second.empty());
    if (!second.empty()) shape = checked(shape->Union(shape_of(second, false).get()));
    if (shape->IsEmpty() != 0) return without_area();
    if (area_.keep_in) {
      shape = checked(frame->Difference(shape.get()));
    } else if (!envelope_of(*frame).Contains(envelope_of(*shape))) {
      shape = checked(frame->Intersection(shape.get()));
    }
    shape->segmentize(kStraightDegrees * per_longitude_);
    const auto place = [&](double x, double y) {
      return georeference.to_problem({y, x / per_longitude_});
    };
    std::vector<Footprint> footprints;
    collect_footprints(*shape, place, footprints);
    return footprints.empty() && !area_.keep_in ? remark("off the map") : footprints;
  }

  std::vector<Footprint> without_area() const {
    if (area_.keep_in) throw InputError("a fence to stay within encloses no area");
    return remark(kWithoutArea);
  }

 private:
  /// The least that a degree of latitude spans.
  static constexpr double kMetresPerDegree = 110'574;

  static OGREnvelope envelope_of(const OGRGeometry& geometry) {
    OGREnvelope envelope;
    geometry.getEnvelope(&envelope);
    return envelope;
  }

  std::vector<Footprint> remark(std::string_view what) const {
    remarks_[what].push_back(area_.name);
    return {};
  }

  OwnedGeometry checked(OGRGeometry* result) const {
    if (result == nullptr) fail_in_gdal(fmt::format("{} has an unusable outline", area_.name));
    return OwnedGeometry(result);
  }

  std::vector<Ring> flattened(std::vector<Outline> outlines) const {
    if (outlines.front().empty()) return {};
    for (const Outline& outline : outlines) {
      for (const LatLon& corner : outline) check_place(corner, area_.name);
    }
    unwrap_towards((box_.west + box_.east) / 2, outlines);
    std::vector<Ring> rings;
    for (const Outline& outline : outlines) {
      Ring& ring = rings.emplace_back();
      for (const LatLon& at : outline) ring.push_back({at.longitude * per_longitude_, at.latitude});
    }
    return rings;
  }

  /// Holes count too, since one may prove to be an outline.
  bool near_box(const std::vector<Ring>& rings) const {
    const Box box{box_.west * per_longitude_, box_.south, box_.east * per_longitude_, box_.north};
    return std::ranges::any_of(rings, [&](const Ring& ring) {
      if (ring.empty()) return false;
      const Box around = Polygon("", {ring}).box();
      return box.near({around.west, around.south}, {around.east, around.north}, reach_);
    });
  }

  OwnedGeometry shape_of(const std::vector<Ring>& rings, bool tell_of_repair) const {
    if (area_.width > 0) return strip_along(rings.front());
    OwnedGeometry shape = polygon_geometry(rings);
    if (shape->IsEmpty() != 0 || shape->IsValid() != 0) return shape;
    bool repaired = false;
    shape = with_rings_sorted_out(rings, repaired);
    if (repaired && tell_of_repair && shape->IsEmpty() == 0) {
      remark("with rings that cross, repaired");
    }
    return shape;
  }

  OwnedGeometry strip_along(const Ring& middle) const {
    constexpr int kChordsInQuarter = 8;
    OGRLineString line;
    for (const Vec3& corner : middle) line.addPoint(corner.x, corner.y);
    // The chords lie outside the round ends, and GEOS may smooth the line by 1% of the reach.
    const double reach = 1.01 * reach_ / std::cos(radians(90) / kChordsInQuarter);
    return checked(line.Buffer(reach, kChordsInQuarter));
  }

  OwnedGeometry within_ring(const Ring& ring, bool& repaired) const {
    OwnedGeometry shape = polygon_geometry({&ring, 1});
    if (shape->IsEmpty() != 0 || shape->IsValid() != 0) return shape;
    repaired = true;
    // Ground that a ring circles twice must stay forbidden. GEOS's "structure" repair counts it as
    // inside, and its default repair as outside.
    constexpr std::array<const char*, 2> kOptions = {"METHOD=STRUCTURE", nullptr};
    shape = checked(shape->MakeValid(area_.keep_in ? nullptr : kOptions.data()));
    return area_.keep_in ? checked(shape->Buffer(0)) : std::move(shape);  // Without stray lines.
  }

  /// Sorts rings into outlines and holes. A later ring is a hole only if it lies within the earlier
  /// ones and does not cover them wholly. Any other is one more outline.
  OwnedGeometry with_rings_sorted_out(const std::vector<Ring>& rings, bool& repaired) const {
    if (rings.size() > size_limits::kRingsToRepair) {
      throw InputError(fmt::format("{} is invalid and has {} rings; the limit for a repair is {}",
                                   area_.name, rings.size(), size_limits::kRingsToRepair));
    }
    OwnedGeometry shape = within_ring(rings.front(), repaired);
    for (const Ring& ring : std::span(rings).subspan(1)) {
      const OwnedGeometry other = within_ring(ring, repaired);
      if (other->IsEmpty() != 0) continue;
      if (shape->Contains(other.get()) != 0 && other->Contains(shape.get()) == 0) {
        shape = checked(shape->Difference(other.get()));
      } else {
        shape = checked(shape->Union(other.get()));
        remark("with a further ring that is no hole, taken as an outline");
      }
    }
    return shape;
  }

  const Area& area_;
  const LatLonBox& box_;
  Remarks& remarks_;
  double reach_;  ///< Half the width of a strip, in degrees.
  double per_longitude_ = 1;
};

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

std::vector<Footprint> footprints_of(const Area& area, const LatLonBox& box,
                                     const Georeference& georeference, Remarks& remarks) {
  const AreaShaper shaper(area, box, remarks);
  if (area.rings.empty() || area.rings.front().empty()) return shaper.without_area();
  return shaper.footprints(georeference);
}

std::optional<std::vector<Footprint>> parts_within(const Footprint& footprint, const Box& box) {
  const OwnedGeometry frame = box_geometry(box.west, box.south, box.east, box.north);
  return footprints_in(OwnedGeometry(polygon_geometry(footprint)->Intersection(frame.get())));
}

std::optional<std::vector<Footprint>> united(const std::vector<Footprint>& footprints) {
  OGRMultiPolygon all;
  for (const Footprint& footprint : footprints) all.addGeometry(polygon_geometry(footprint).get());
  return footprints_in(OwnedGeometry(all.UnionCascaded()));
}

}  // namespace pathfront
