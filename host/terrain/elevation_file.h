#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/terrain/georeference.h"
#include "kernels/error.h"
#include "kernels/model/terrain.h"
#include "kernels/model/vec3.h"

namespace pathfront {

/// The part of a map to read, in metres. It shrinks or moves as far as it must to fit on the map.
struct MapWindow {
  std::array<double, 2> size{};
  std::optional<std::array<double, 2>> center;  ///< The map's own middle, if there is none.
};

/// The places that a map must cover. They decide where its scale is measured, and which window of a
/// large file is read.
struct MapFocus {
  std::vector<LatLon> ends;   ///< Must be on the map, and get room for detours around them.
  std::vector<LatLon> cover;  ///< Covered as far as the map goes.
  double margin = 0;          ///< Metres that are read around each.
  double cover_radius = 0;    ///< Further metres around each of `cover`.
  /// Metres of room to either side of the ends, in place of what suits their distance.
  std::optional<double> corridor;
  bool may_tile = false;  ///< Whether the terrain may be tiled, so that only that corridor is read.
};

struct ElevationOptions {
  /// Metres east and north. Georeferencing is then ignored: the first row is the northern one, and
  /// the file's south-west node is (0, 0).
  std::optional<std::array<double, 2>> cell_size;
  std::optional<double> nodata;       ///< The height that fills missing cells.
  std::optional<double> height_unit;  ///< In metres; overrules the file.
  std::optional<MapWindow> window;
  std::optional<std::string> crs;  ///< Such as "EPSG:32610"; overrules the file.
  /// The outer west, south, east and north edges, in the coordinate system; overrules the file.
  std::optional<std::array<double, 4>> extent;
  MapFocus focus;
  /// `Map::tiles` of an earlier reading. Members that a folder has gained since are passed over.
  std::vector<std::string> tiles;
};

/// A terrain and its place in the world.
struct Map {
  std::shared_ptr<const Terrain> terrain;
  Vec3 origin;  ///< The coordinates of node (0, 0), in metres; z is 0.
  std::shared_ptr<const Georeference> georeference;  ///< Null if the map has no known place.
  std::vector<std::string> warnings;
  std::vector<std::string> tiles;  ///< The members of folders and archives that it is made of.
  /// The metres of room beside the ends, if only a corridor of the file was read.
  std::optional<double> corridor;
  std::vector<std::string> files = {};  ///< The names of the paths that were given.
  std::string crs = {};                 ///< Its name; empty if it has none.
  std::string height_datum = {};        ///< Likewise.
};

/// One of the focus's ends is off the map. The message gives the map's extent.
class OffMapError : public InputError {
 public:
  OffMapError(std::size_t end, const std::string& why) : InputError(why), end_(end) {}
  std::size_t end() const { return end_; }

 private:
  std::size_t end_;
};

/// Reads the first band of any raster that GDAL knows, and only the window of it, on the file's own
/// grid. A folder or an archive is the mosaic of the rasters in it. Heights become metres above sea
/// level, and cells without data missing nodes. Throws `InputError`, naming the flag and the key
/// that settle the matter if there are any; the caller names the file.
Map read_elevation_file(const std::filesystem::path& file, const ElevationOptions& options = {});

/// The same for the mosaic of several paths. One that does not fit the last is left out, with a
/// warning. The caller names the last.
Map read_elevation_files(std::span<const std::filesystem::path> paths,
                         const ElevationOptions& options = {});

}  // namespace pathfront
