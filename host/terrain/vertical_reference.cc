#include "host/terrain/vertical_reference.h"

#include <fmt/core.h>
#include <gdal_priv.h>
#include <ogr_spatialref.h>

#include <algorithm>
#include <cmath>

#include "host/io/number.h"
#include "host/io/text_file.h"
#include "host/terrain/raster_frame.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

bool has_height_axis(const OGRSpatialReference& crs) {
  return !crs.IsEmpty() && crs.GetAxesCount() == 3;
}

bool mentions(const char* text, std::string_view word) {
  return text != nullptr && lower_case(text).find(word) != std::string::npos;
}

double height_unit_of(GDALRasterBand& band, const OGRSpatialReference& crs) {
  const std::string_view name = trimmed(band.GetUnitType());
  if (const std::optional<double> unit = metres_in(name)) return *unit;
  constexpr std::string_view kRemedy = "set --height-unit (terrain.height_unit) to m or ft";
  if (!name.empty()) {
    throw InputError(fmt::format("its heights are in '{}'; {}", excerpt(name), kRemedy));
  }
  if (crs.IsVertical() != 0) return crs.GetTargetLinearUnits("VERT_CS");
  double unit = 1;
  if (has_height_axis(crs)) crs.GetAxis(nullptr, 2, nullptr, &unit);
  if (unit == 1 && crs.IsProjected() != 0 && crs.GetLinearUnits() != 1) {
    throw InputError(fmt::format(
        "its coordinates are not in metres and it gives no unit for its heights; {}", kRemedy));
  }
  return unit;
}

/// The datums on GRS 80 and WGS 84 that have heights agree within about 2 m. From any other
/// ellipsoid PROJ may pass heights through unchanged, though they differ by up to hundreds.
void require_wgs84_ellipsoid(const OGRSpatialReference& crs) {
  if (crs.IsEmpty() || (std::abs(crs.GetSemiMajor() - SRS_WGS84_SEMIMAJOR) < 1 &&
                        std::abs(crs.GetInvFlattening() - SRS_WGS84_INVFLATTENING) < 1e-3)) {
    return;
  }
  throw InputError(
      "its heights are above an ellipsoid other than that of WGS 84, and cannot be converted; "
      "warp it to heights above sea level");
}

VerticalReference declared_reference(GDALDataset& raster, const ElevationOptions& options) {
  GDALRasterBand& band = *raster.GetRasterBand(1);
  const OGRSpatialReference own = grid_of(raster).crs;
  const OGRSpatialReference stated = stated_crs(own, options);
  VerticalReference reference{options.height_unit ? *options.height_unit
                                                  : height_unit_of(band, stated)};
  // A system of x and y alone says nothing of heights, so the file's word on them stands.
  const bool overruled = options.crs && has_height_axis(stated);
  const OGRSpatialReference& crs = overruled ? stated : own;
  if (has_height_axis(crs)) {
    OGRAxisOrientation direction = OAO_Up;
    crs.GetAxis(nullptr, 2, &direction);
    reference.downwards = direction == OAO_Down;
    reference.ellipsoidal = crs.IsCompound() == 0 ||
                            mentions(crs.GetAttrValue("VERT_CS"), "ellipsoid") ||
                            mentions(crs.GetAttrValue("VERT_DATUM"), "ellipsoid");
  }
  if (!overruled) {  // The attributes of netCDF's CF conventions.
    const char* meaning = band.GetMetadataItem("standard_name");
    reference.downwards |=
        mentions(band.GetMetadataItem("positive"), "down") || mentions(meaning, "depth");
    reference.ellipsoidal |= mentions(meaning, "reference_ellipsoid");
  }
  if (reference.ellipsoidal) require_wgs84_ellipsoid(crs);
  return reference;
}

/// A VRT passes its sources' values on, but not what they mean unless it says that again. Tiles
/// come in sets that are alike, so a few of them are asked.
void require_sources_agree(GDALDataset& vrt, const VerticalReference& reference,
                           const ElevationOptions& options) {
  constexpr int kAsked = 16;
  const CSLConstList xml = vrt.GetMetadata("xml:VRT");
  if (xml == nullptr || xml[0] == nullptr) return;
  const bool rescales = mentions(xml[0], "<scale") || mentions(xml[0], "<offset") ||
                        mentions(xml[0], "pixelfunction");
  const CPLStringList files(vrt.GetFileList());
  for (int i = 1; i < files.size(); i += 1 + files.size() / kAsked) {
    const GDALDatasetUniquePtr source(GDALDataset::Open(files[i], GDAL_OF_RASTER));
    if (!source || source->GetRasterCount() == 0) continue;
    const bool is_gap = source->GetMetadata("xml:VRT") != nullptr &&
                        CPLStringList(source->GetFileList()).size() < 2;
    if (is_gap) continue;
    GDALRasterBand& band = *source->GetRasterBand(1);
    const VerticalReference own = declared_reference(*source, options);
    const bool converts = has_height_axis(grid_of(vrt).crs);
    const bool scale_lost = (own.unit != 1 && own.unit != reference.unit) ||
                            (own.downwards && !reference.downwards) || band.GetScale() != 1 ||
                            band.GetOffset() != 0;
    if ((scale_lost && !rescales) || (own.ellipsoidal && !reference.ellipsoidal && !converts)) {
      throw InputError(fmt::format(
          "its source '{}' declares a unit, scale or datum for its heights that the VRT leaves "
          "out; give the tiles themselves to --dem",
          excerpt(files[i])));
    }
  }
}

}  // namespace

VerticalReference vertical_reference_of(GDALDataset& raster, const ElevationOptions& options) {
  const VerticalReference reference = declared_reference(raster, options);
  require_sources_agree(raster, reference, options);
  return reference;
}

std::string crs_name(const OGRSpatialReference& own, const ElevationOptions& options) {
  const OGRSpatialReference crs = stated_crs(own, options);
  if (crs.GetName() == nullptr) return "";
  std::string name = crs.GetName();
  if (int north = 0, zone = crs.GetUTMZone(&north); zone != 0 && !mentions(name.c_str(), "utm")) {
    name = fmt::format("UTM zone {}{}", zone, north != 0 ? 'N' : 'S');
  }
  const char* datum = crs.GetAttrValue("DATUM");
  if (datum == nullptr) return name;
  std::string text = fmt::format("{} (datum: {})", name, datum);
  std::ranges::replace(text, '_', ' ');
  return text;
}

std::string height_datum_name(const OGRSpatialReference& own, const ElevationOptions& options) {
  const OGRSpatialReference stated = stated_crs(own, options);
  const char* name = (has_height_axis(stated) ? stated : own).GetAttrValue("VERT_DATUM");
  return name == nullptr || mentions(name, "unknown") ? "" : name;
}

}  // namespace pathfront
