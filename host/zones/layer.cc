#include "host/zones/layer.h"

#include <fmt/core.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "host/size_limits.h"
#include "host/terrain/gdal_session.h"
#include "host/terrain/length_unit.h"
#include "host/terrain/placement.h"
#include "host/text/number.h"
#include "host/text/text_file.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

/// The first of these attributes that has a value, whatever its letter case; else empty.
std::string attribute_of(const OGRFeature& feature, std::initializer_list<const char*> names) {
  for (const char* name : names) {
    const int field = feature.GetFieldIndex(name);
    if (field < 0 || !feature.IsFieldSetAndNotNull(field)) continue;
    const std::string_view text = trimmed(feature.GetFieldAsString(field));
    if (!text.empty()) return std::string(text);
  }
  return {};
}

/// The metres in "12", "12.5 m" or "40 ft", if they are above 0.
std::optional<double> positive_length(std::string_view text) {
  const std::size_t end = text.find_last_of("0123456789") + 1;
  const std::optional<double> number = parse_number(text.substr(0, end));
  const std::optional<double> unit = end == text.size() ? 1 : metres_in(text.substr(end));
  if (!number || !unit || *number <= 0 || *number > size_limits::kMagnitude) return std::nullopt;
  return *number * *unit;
}

class LayerReader {
 public:
  LayerReader(OGRLayer& layer, const AreaSink& sink, Remarks& remarks)
      : sink_(sink), remarks_(remarks) {
    const OGRSpatialReference* crs = layer.GetSpatialRef();
    if (crs == nullptr) {
      remarks["without a coordinate system, read as WGS 84"].push_back(excerpt(layer.GetName()));
      return;
    }
    projection_ = to_wgs84(*crs);
    if (!projection_.transformation)
      fail_in_gdal("its coordinate system has no place on the Earth");
    if (!projection_.datum_known) {
      remarks["in an unknown datum, read as WGS 84"].push_back(excerpt(layer.GetName()));
    }
    if (crs->IsProjected() != 0) longest_edge_ = kStraightMetres / crs->GetLinearUnits();
  }

  void read(const OGRFeature& feature, int number) {
    const std::string name = attribute_of(feature, {"name", "title", "id"});
    common_ = {.name = name.empty() ? fmt::format("feature {}", number)
                                    : fmt::format("'{}'", excerpt(name))};
    radius_ = attribute_of(feature, {"radius"});
    read_top(feature);
    read_geometry(feature.GetGeometryRef());
  }

 private:
  /// An edge this long is straight to a centimetre both in a projection and in degrees.
  static constexpr double kStraightMetres = 500;

  void read_top(const OGRFeature& feature) {
    const std::string height =
        attribute_of(feature, {"height", "height_m", "height_agl", "building:height"});
    const std::string top = attribute_of(feature, {"top", "top_amsl"});
    common_.height = positive_length(height);
    common_.top = positive_length(top);
    if ((!height.empty() && !common_.height) || (!top.empty() && !common_.top)) {
      remarks_["with a height that is no length above 0, taken to have no top"].push_back(
          common_.name);
      common_.height = common_.top = std::nullopt;
      return;
    }
    // KML draws a building as its roof, extruded to the ground.
    if (attribute_of(feature, {"extrude"}) != "1" || feature.GetGeometryRef() == nullptr) return;
    OGREnvelope3D envelope;
    feature.GetGeometryRef()->getEnvelope(&envelope);
    const std::string mode = attribute_of(feature, {"altitudeMode"});
    if (!(envelope.MaxZ > 0)) return;
    if (mode == "relativeToGround" && !common_.height) common_.height = envelope.MaxZ;
    if (mode == "absolute" && !common_.top) common_.top = envelope.MaxZ;
  }

  /// A circle that cannot be drawn must not be flown through as if it were not there.
  double radius() const {
    const std::optional<double> metres = positive_length(radius_);
    if (metres && *metres <= size_limits::kCircleRadius) return *metres;
    throw InputError(fmt::format(
        "{} has the radius '{}', which must be a length in m, km or ft, up to the limit of {} m",
        common_.name, excerpt(radius_), size_limits::kCircleRadius));
  }

  LatLon place_of(double x, double y) const {
    if (projection_.transformation && projection_.transformation->Transform(1, &x, &y) == 0) {
      throw InputError(fmt::format("{} lies outside its coordinate system", common_.name));
    }
    return {y, x};
  }

  Outline outline_of(const OGRCurve& curve) const {
    const std::unique_ptr<OGRLineString> line(curve.CurveToLine());
    if (longest_edge_ > 0 && std::isfinite(line->get_Length())) {
      line->segmentize(std::max(longest_edge_, line->get_Length() / 10'000));
    }
    Outline outline;
    for (const OGRPoint& point : *line) outline.push_back(place_of(point.getX(), point.getY()));
    return outline;
  }

  void read_geometry(const OGRGeometry* geometry) {
    Area area = common_;
    if (geometry == nullptr || geometry->IsEmpty() != 0) {
      remarks_["IGNORED for want of a readable shape"].push_back(area.name);
      return;
    }
    const OGRwkbGeometryType type = wkbFlatten(geometry->getGeometryType());
    if (OGR_GT_IsSubClassOf(type, wkbGeometryCollection) != 0) {
      for (const OGRGeometry* part : *geometry->toGeometryCollection()) read_geometry(part);
      return;
    }
    if (OGR_GT_IsSubClassOf(type, wkbCurvePolygon) != 0) {
      for (const OGRCurve* ring : *geometry->toCurvePolygon()) {
        area.rings.push_back(outline_of(*ring));
      }
    } else if (OGR_GT_IsCurve(type) != 0 && geometry->toCurve()->get_IsClosed() != 0) {
      area.rings = {outline_of(*geometry->toCurve())};
    } else if (type == wkbPoint && !radius_.empty() && parse_number(radius_) != 0.0) {
      const OGRPoint& centre = *geometry->toPoint();
      area.rings = {circle_outline(place_of(centre.getX(), centre.getY()), radius(), false)};
    } else {
      remarks_["IGNORED as no polygon, closed line or point with a radius"].push_back(area.name);
      return;
    }
    sink_(area);
  }

  const AreaSink& sink_;
  Remarks& remarks_;
  Projection projection_;
  double longest_edge_ = 0;  ///< In the layer's units; 0 for no limit.
  Area common_;              ///< What the parts of the feature in hand share.
  std::string radius_;
};

}  // namespace

void read_layer(OGRLayer& layer, int& features, const AreaSink& sink, Remarks& remarks) {
  LayerReader reader(layer, sink, remarks);
  while (true) {
    CPLErrorReset();
    const OGRFeatureUniquePtr feature(layer.GetNextFeature());
    if (CPLGetLastErrorType() >= CE_Failure) {
      fail_in_gdal(fmt::format("feature {} is damaged", features + 1));
    }
    if (!feature) break;
    reader.read(*feature, ++features);
  }
}

}  // namespace pathfront
