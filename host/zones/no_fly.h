#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/terrain/georeference.h"
#include "host/zones/area.h"
#include "kernels/model/polygon.h"
#include "kernels/model/terrain.h"

namespace pathfront {

/// The map that zones are laid on.
struct ZoneSite {
  const Terrain& terrain;
  const Georeference& georeference;
  double margin = 0;  ///< Zones this near to the map are kept. It is added at floors and tops.
};

struct NoFlyZones {
  std::vector<Polygon> polygons;  ///< In the problems' frame, and cut to the map.
  std::size_t corners = 0;
  std::vector<std::string> warnings;
};

/// Adds the zones of a file in any format of docs/zones.md. A warning names whatever is left out,
/// repaired or assumed. Throws `InputError`, naming the file, if it is malformed or holds no zone.
void read_no_fly(const std::filesystem::path& file, const ZoneSite& site, NoFlyZones& zones);

/// Gives `sink` the zones of such a file without laying them on a map, and returns the warnings.
std::vector<std::string> read_areas(const std::filesystem::path& file, const AreaSink& sink);

/// Adds areas that are already read, such as a plan's own fence, as `read_no_fly` adds a file's.
void add_areas(std::span<const Area> areas, std::string_view source_name, const ZoneSite& site,
               NoFlyZones& zones);

}  // namespace pathfront
