#pragma once

#include "host/terrain/elevation_file.h"

class GDALDataset;
class OGRSpatialReference;

// For use inside `with_gdal` only.

namespace pathfront {

/// What a raster's values measure, once its scale and offset are applied.
struct VerticalReference {
  double unit = 1;           ///< In metres.
  bool downwards = false;    ///< They are depths.
  bool ellipsoidal = false;  ///< From the WGS 84 ellipsoid, and not from sea level.
};

/// As the options say, or else the file. Throws `InputError` if the unit is unknown, or the values
/// start from an ellipsoid that cannot be converted.
VerticalReference vertical_reference_of(GDALDataset& raster, const ElevationOptions& options);

/// The names of the system and of the height datum that hold for a raster whose `own` system this
/// is. Each is empty if neither it nor the options state one.
std::string crs_name(const OGRSpatialReference& own, const ElevationOptions& options);
std::string height_datum_name(const OGRSpatialReference& own, const ElevationOptions& options);

}  // namespace pathfront
