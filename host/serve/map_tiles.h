#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "host/terrain/height_sampler.h"

namespace pathfront::serve {

/// A tile has 128 intervals from edge to edge, and a border of one node for the slopes there.
inline constexpr int kTileNodes = 131;

/// The heights of the web Mercator tile "Z/X/Y" as 32-bit floats, in rows from the south-west.
/// Empty if it has none, and nothing if there is no such tile.
std::optional<std::string> height_tile(const HeightSampler& map, std::string_view address);

/// What a content security policy must allow for the tiles of `--basemap`. Throws `InputError`.
std::string basemap_origin(const std::string& address);

}  // namespace pathfront::serve
