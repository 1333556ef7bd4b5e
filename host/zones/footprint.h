#pragma once

#include <optional>
#include <vector>

#include "host/zones/area.h"
#include "host/zones/no_fly.h"

namespace pathfront {

/// A valid polygon in the problems' frame: its outline, then its holes.
using Footprint = std::vector<Ring>;

/// The latitudes and longitudes within which a zone can matter to the site.
LatLonBox surroundings_of(const ZoneSite& site);

/// What an area forbids within `box`. Call it inside `with_gdal`. Throws `InputError`.
std::vector<Footprint> footprints_of(const Area& area, const LatLonBox& box,
                                     const Georeference& georeference, Remarks& remarks);

/// The parts of a footprint within `box`; nothing if they cannot be worked out.
std::optional<std::vector<Footprint>> parts_within(const Footprint& footprint, const Box& box);

/// What several footprints cover together; nothing if that cannot be worked out.
std::optional<std::vector<Footprint>> united(const std::vector<Footprint>& footprints);

}  // namespace pathfront
