#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/terrain/georeference.h"

namespace pathfront {

struct MissionEnd {
  LatLon place;
  std::optional<double> height;  ///< Above ground; by default a little over the clearance.
};

/// What a message says of text that `parse_coordinates` refuses.
inline constexpr std::string_view kCoordinatesForm =
    "must be LAT,LON or LAT,LON,HEIGHT, as in 46.14,-122.19,80, \"46 08 24 N 122 11 24 W\" or in "
    "UTM \"10T 562500 5110000\"";

/// Latitude, longitude and an optional height, as people paste them: with signs or N, S, E and W,
/// in degrees, with minutes and seconds, or in UTM. The height may have a unit. In a text without a
/// point, a comma between digits is decimal if there is a semicolon, or a space and no other
/// reading. A latitude may pass 90, so that the map can tell whether the two are swapped.
std::optional<MissionEnd> parse_coordinates(std::string_view text);

/// Text that `parse_coordinates` reads back, to a micrometre.
std::string coordinates_text(const MissionEnd& end);

/// `parse_coordinates` for the value of a flag or a Python argument. Throws `InputError`, naming
/// it.
MissionEnd coordinates_value(std::string_view flag, std::string_view text);

}  // namespace pathfront
