#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/terrain/georeference.h"

namespace pathfront {

using Outline = std::vector<LatLon>;

/// A floor or a top as a file gives it.
struct VerticalLimit {
  enum class Above : std::uint8_t { kGround, kSeaLevel, kEllipsoid, kStandardPressure };

  double metres = 0;
  Above above = Above::kGround;
};

struct GroundCircle {
  LatLon centre;
  double radius = 0;
};

/// A zone as a file gives it. Its edges are straight in latitude and longitude, and its rings may
/// cross.
struct Area {
  std::string name;
  std::vector<Outline> rings;  ///< The outline, then the holes.
  /// If the file's outline can be read in two ways, the second reading. Both are forbidden.
  Outline second_outline;
  double width = 0;  ///< If above 0, the outline is the middle of a strip this wide, in metres.
  std::vector<VerticalLimit> floors;  ///< The lowest counts. With none, it starts at the ground.
  std::vector<VerticalLimit> tops;    ///< The highest counts. With none, it cannot be overflown.
  bool keep_in = false;               ///< Whether it is the outside that is forbidden.
  /// What was assumed in reading it. The user is told only if it lies on the map.
  std::vector<std::string_view> assumptions;
  /// Of a plan's fence: the circle that the outline stands for, so that it can be written again.
  std::optional<GroundCircle> circle = std::nullopt;
};

/// Collects warnings about a file: for each remark, the names of the features that it applies to.
using Remarks = std::map<std::string_view, std::vector<std::string>>;
using AreaSink = std::function<void(const Area&)>;

inline constexpr std::string_view kWithoutArea = "IGNORED for enclosing no area";
inline constexpr std::string_view kWithoutShape = "IGNORED for want of a readable shape";
inline constexpr std::string_view kUnrestricted = "IGNORED as marked NO_RESTRICTION";
inline constexpr std::string_view kWithTimes = "with times, taken as always active";

/// The fence in the text of a QGroundControl plan; empty if it has none. Throws `InputError`,
/// which starts with `name`.
std::vector<Area> plan_fence(std::string_view text, std::string_view name);

}  // namespace pathfront
