#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/model/terrain.h"
#include "kernels/model/vec3.h"

namespace pathfront {

/// The part of a map to read, in metres. It shrinks or moves as far as it must to fit on the map.
struct MapWindow {
  std::array<double, 2> size{};
  std::optional<std::array<double, 2>> center;  ///< The map's own middle, if there is none.
};

struct ElevationOptions {
  /// Metres east and north. Georeferencing is then ignored: the first row is the northern one, and
  /// the file's south-west node is (0, 0).
  std::optional<std::array<double, 2>> cell_size;
  std::optional<double> nodata;       ///< The height that fills missing cells.
  std::optional<double> height_unit;  ///< In metres; overrules the file.
  std::optional<MapWindow> window;
};

/// A terrain and its place in the world.
struct Map {
  std::shared_ptr<const Terrain> terrain;
  Vec3 origin;      ///< The coordinates of node (0, 0), in metres; z is 0.
  std::string crs;  ///< As WKT; empty if the map has no known place.
  std::vector<std::string> warnings;
};

/// Reads the first band of any raster that GDAL knows, and only the window of it. Heights become
/// metres, and cells without data missing nodes. Throws `InputError`, naming the key of a
/// scenario's `[terrain]` that settles the matter if there is one; the caller names the file.
Map read_elevation_file(const std::filesystem::path& file, const ElevationOptions& options = {});

/// The metres in a unit of length, by any of its usual names.
std::optional<double> metres_in(std::string_view unit);

}  // namespace pathfront
