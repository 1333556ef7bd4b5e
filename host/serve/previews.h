#pragma once

#include <nlohmann/json_fwd.hpp>

#include "host/serve/uploads.h"
#include "host/terrain/georeference.h"

namespace pathfront::serve {

/// Reads an upload of "zones", a "vehicle" or a "mission", and returns what the page can show of it
/// before there is a plan. Zones that are off the `map` are left out. Throws `FieldError`, and
/// `InputError` for another kind.
nlohmann::json preview_of(const Upload& upload, const LatLonBox& map);

}  // namespace pathfront::serve
