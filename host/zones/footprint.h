#pragma once

#include <vector>

#include "host/zones/area.h"
#include "host/zones/no_fly.h"

namespace pathfront {

inline constexpr std::string_view kWithoutArea = "IGNORED for enclosing no area";

/// The latitudes and longitudes within which a zone can matter to the site.
LatLonBox surroundings_of(const ZoneSite& site);

/// The valid polygons that an area forbids within `box`, each as its rings in the problems' frame.
/// Call it inside `with_gdal`. Throws `InputError`.
std::vector<std::vector<Ring>> footprints_of(Area area, const LatLonBox& box,
                                             const Georeference& georeference, Remarks& remarks);

}  // namespace pathfront
