#pragma once

#include <cmath>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "host/terrain/mosaic.h"
#include "host/terrain/vertical_reference.h"

// For use inside `with_gdal` only.

namespace pathfront {

/// Reads boxes of a mosaic tile by tile, each in its own unit and from its own datum.
class HeightReader {
 public:
  /// With a `step` above 1 it reads as `read_thinned_cells` does, and boxes count those cells.
  HeightReader(const Mosaic& mosaic, const ElevationOptions& options, int step = 1)
      : mosaic_(mosaic), options_(options), step_(step) {}

  /// Metres above sea level, row by row as the files run. Boxes are best read in that order too.
  std::vector<float> read(const CellBox& window);
  /// Whether any height was above the ellipsoid.
  bool has_converted() const { return least_geoid_ <= most_geoid_; }
  void add_warnings(std::vector<std::string>& warnings) const;

 private:
  struct OpenTile {
    std::shared_ptr<GDALDataset> raster;
    VerticalReference reference;
  };

  OpenTile open(const Mosaic::Part& part);
  void lay(std::vector<float> from, const CellBox& box, std::vector<float>& onto,
           float (*choose)(float earlier, float later));
  std::vector<float> read_part(const Mosaic::Part& part, const CellBox& box);
  void subtract_geoid(const CellBox& box, std::vector<float>& heights);

  const Mosaic& mosaic_;
  const ElevationOptions& options_;
  int step_;
  CellBox window_;  ///< The box that is being read.
  std::map<const Mosaic::Part*, OpenTile> open_;
  std::set<std::string> remarks_;
  std::int64_t voids_ = 0;
  float disagreement_ = 0;
  double least_geoid_ = HUGE_VAL;
  double most_geoid_ = -HUGE_VAL;
};

inline bool is_missing(float height) { return std::isnan(height); }

/// Names the first few of a mosaic's `left_out`, and counts the others.
void warn_of_left_out(const std::vector<std::string>& left_out, std::vector<std::string>& warnings);

}  // namespace pathfront
