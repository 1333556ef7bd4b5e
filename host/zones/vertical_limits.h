#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/zones/area.h"

namespace pathfront {

/// The metres in "12", "12.5 m" or "40 ft". A bare number is in `unit`.
std::optional<double> parse_length(std::string_view text, double unit = 1);

/// What "AGL", "AMSL", "WGS84", "STD" and their like stand for.
std::optional<VerticalLimit::Above> parse_reference(std::string_view text);

/// A floor or a top as text, such as "120", "500 ft AGL", "FL 95", "GND" or "UNL", with the unit
/// and the reference that apply unless it names its own. If neither gives one, all are tried.
struct StatedLimit {
  std::string text;
  std::optional<double> unit;
  std::optional<VerticalLimit::Above> above;
};

/// Gives an area its stated floors and tops. If any floor cannot be read the area gets none, which
/// is the safe reading; likewise for tops. What was assumed is added to its `assumptions`.
void set_limits(const std::vector<StatedLimit>& floors, const std::vector<StatedLimit>& tops,
                Area& area);

}  // namespace pathfront
