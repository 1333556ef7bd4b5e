#pragma once

#include <cstddef>
#include <filesystem>
#include <span>
#include <string_view>

#include "host/terrain/georeference.h"

// Laying a polygon on the map costs far more than finding it in a file. So zones are counted first,
// and a file with too many on the map is refused before that work.

namespace pathfront {

struct ZoneTally {
  std::size_t polygons = 0;
  std::size_t corners = 0;

  /// Counts an outline if it encloses an area wholly within `box`, and returns whether it does.
  /// Such an outline gives at least one polygon with as many corners.
  bool add_if_within(std::span<const LatLon> outline, const LatLonBox& box);
  bool is_over_limit() const;
  /// Throws `InputError` if it is over a limit. `last` names what was counted last.
  void require_within_limits(std::string_view last) const;
};

/// Skims a large GeoJSON or KML file for outlines, without parsing it, and throws `InputError` if
/// they take `tally` over a limit. It passes over whatever it is not sure of.
void refuse_crowded_file(const std::filesystem::path& file, const LatLonBox& box, ZoneTally tally);

}  // namespace pathfront
