#pragma once

#include "host/zones/area.h"

class OGRLayer;

namespace pathfront {

/// Turns the features of a layer into areas. `features` counts them over all layers, to name those
/// without a name. Call it inside `with_gdal`. Throws `InputError`.
void read_layer(OGRLayer& layer, int& features, const AreaSink& sink, Remarks& remarks);

}  // namespace pathfront
