#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "host/terrain/raster_frame.h"

// For use inside `with_gdal` only.

namespace pathfront {

/// One raster of a map: a file, or a member of a folder or an archive.
struct Tile {
  std::string path;  ///< As GDAL opens it.
  std::string name;  ///< For messages.
  int rank = 0;      ///< Which of the user's paths it came from.
  bool is_member = false;
  bool holds_bytes = false;
  RasterGrid grid;
  std::shared_ptr<GDALDataset> kept_open;  ///< Null for most tiles of a large map.

  /// Throws `InputError`, also for an archive that is damaged anywhere in this tile.
  std::shared_ptr<GDALDataset> open() const;
};

/// What messages call the files that are sought, and their contents.
struct RasterWords {
  std::string_view a_file = "an elevation file";
  std::string_view file = "elevation file";
  std::string_view contents = "heights";
};

/// The tiles at a path, in the order of their names: the raster itself, or those in a folder or an
/// archive, at any depth. Each member that is named like a raster and is none adds a line to
/// `left_out`. Throws `InputError` if there is no tile; the caller names the path.
std::vector<Tile> find_tiles(const std::filesystem::path& path, std::vector<std::string>& left_out,
                             const RasterWords& words = {});

}  // namespace pathfront
