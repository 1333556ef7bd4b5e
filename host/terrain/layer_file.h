#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/terrain/elevation_file.h"

namespace pathfront {

struct LayerOptions {
  /// What a cell without data counts as, and any place beyond the raster. It is not scaled.
  std::optional<double> missing;
  double scale = 1;  ///< Each of the file's values is multiplied by this, and then gains `offset`.
  double offset = 0;
  std::optional<std::string> crs;  ///< As in `ElevationOptions`, as is `extent`.
  std::optional<std::array<double, 4>> extent;
  std::string key = "layer";           ///< What messages call the table that has these keys.
  std::string missing_form = "VALUE";  ///< And what they call a value of its `missing`.
  std::optional<int> band =
      std::nullopt;  ///< From 1. By default the first, with a warning if there are more.
};

struct LayerValues {
  std::shared_ptr<const Terrain> values;
  std::vector<std::string> warnings;
};

/// Brings a band of any raster that GDAL knows onto the grid of a map. Each node gets the
/// raster's mean over the cell-sized box around it, and is missing where the ground is. On a map
/// with no place on the Earth, the raster's coordinates are the scenario's. Throws `InputError`;
/// the caller names the file.
LayerValues read_layer(const std::filesystem::path& file, const Map& map,
                       const LayerOptions& options);

/// What a file says of one of its bands. Either may be empty.
struct BandLabel {
  std::string description;
  std::string unit;
};

/// Throws `InputError`, as above.
std::vector<BandLabel> bands_of(const std::filesystem::path& file);

}  // namespace pathfront
