#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "host/repair/mission_legs.h"
#include "host/repair/part_check.h"

namespace pathfront {

/// A point from or to which a leg can be planned again.
struct LegEnd {
  enum class Kind : std::uint8_t {
    kItem,      ///< It is the item itself.
    kOverPad,   ///< A new waypoint over a take-off or a landing, unless the leg holds without it.
    kOnCourse,  ///< A new waypoint that keeps the heading of a plane's take-off or landing.
  };

  Vec3 at;
  Kind kind = Kind::kItem;
  std::optional<Vec3> beyond = std::nullopt;  ///< The other end of the leg that it turns into.
};

/// The choices at each end, the best first. Either list is empty if there is none.
struct LegEnds {
  std::vector<LegEnd> starts;
  std::vector<LegEnd> goals;
};

/// `part` is the mission's `part_with` the leg.
LegEnds ends_of(const PartCheck& check, const MissionFile& part, const MissionLeg& leg);

}  // namespace pathfront
