#pragma once

#include <array>
#include <memory>
#include <optional>

#include "host/terrain/georeference.h"

class OGRCoordinateTransformation;
class OGRSpatialReference;

// For use inside `with_gdal` only.

namespace pathfront {

/// GDAL's six numbers that take a pixel's column and row to x and y.
using GeoTransform = std::array<double, 6>;

/// From a file's x and y to WGS 84 longitude and latitude, or back.
struct Projection {
  std::shared_ptr<OGRCoordinateTransformation> transformation;  ///< Null if there is none.
  bool datum_known = true;  ///< If not, the file's datum is taken for WGS 84.
};

Projection to_wgs84(const OGRSpatialReference& crs);

/// Where on the Earth the nodes of a raster lie, exactly. A node is (column, row) from the
/// south-west one, and may be fractional.
class Placement {
 public:
  /// `node_to_crs` takes a node to the file's x and y.
  Placement(Projection projection, const GeoTransform& node_to_crs, int columns, int rows);

  bool datum_known() const { return forward_.datum_known; }
  /// Nothing where the projection is undefined.
  std::optional<LatLon> place_of(Vec3 node) const;
  std::optional<Vec3> node_at(LatLon place) const;
  /// Nothing off the raster.
  std::optional<Vec3> node_on_map(LatLon place) const;
  /// The true metres from one node to the next, along a row and along a column.
  std::optional<std::array<double, 2>> cell_at(Vec3 node) const;
  /// The south-west and north-east corners of the box around all nodes.
  std::array<LatLon, 2> extent() const;
  Vec3 middle() const { return 0.5 * last_; }

 private:
  Vec3 crs_of(Vec3 node) const;

  Projection forward_;
  mutable std::shared_ptr<OGRCoordinateTransformation> inverse_;  ///< Slow to make; seldom needed.
  GeoTransform node_to_crs_;
  Vec3 last_;
};

}  // namespace pathfront
