// What a check of a mission found, in an operator's words.

#include <fmt/core.h>

#include "host/missions/mission_check.h"
#include "host/text/text_file.h"

namespace pathfront {
namespace {

std::string zone_finding(const std::string& zone, const Breach& breach) {
  if (breach.value <= 0) return "inside " + zone;
  return fmt::format("{:.2f} m from {}, with a margin of {:g} m", breach.value, zone, breach.bound);
}

std::string finding_of(const Problem& problem, const Breach& breach) {
  const auto against = [&](const char* what, const char* unit) {
    return fmt::format("{:.2f} {}, with a limit of {:g} {}", breach.value, what, breach.bound,
                       unit);
  };
  switch (breach.limit) {
    case Limit::kClearance:
      if (breach.no_data) return breach.beside ? "no map data within the margin" : "no map data";
      return against(breach.beside ? "m above ground within the margin" : "m above ground", "m");
    case Limit::kMaxHeight:
      return against("m above ground", "m");
    case Limit::kCeiling:
      return against("m above sea level", "m");
    case Limit::kTurn:
    case Limit::kClimb:
    case Limit::kClimbChange:
      return against("degrees", "degrees");
    case Limit::kTurnRadius:
    case Limit::kLeg:
      return against("m", "m");
    case Limit::kZones:
      return zone_finding(fmt::format("zone {}", breach.zone), breach);
    case Limit::kNoFly:
      return zone_finding(fmt::format("'{}'", excerpt(problem.polygons->at(breach.zone).name())),
                          breach);
    case Limit::kBounds:
      break;
  }
  return fmt::format("{:.2f} m off the map", breach.value);
}

}  // namespace

std::string describe_position(const Scenario& scenario, Vec3 position) {
  if (scenario.georeference) {
    const LatLon place = scenario.georeference->to_lat_lon(position);
    return fmt::format("{:.6f}, {:.6f}", place.latitude, place.longitude);
  }
  return fmt::format("x {:.2f}, y {:.2f}", position.x + scenario.origin.x,
                     position.y + scenario.origin.y);
}

std::string describe_breach(const Scenario& scenario, const Breach& breach) {
  return fmt::format("{} {} item {}, at {}: {}", name_of(breach.limit),
                     is_at_corner(breach.limit) ? "at" : "on the way to", breach.leg,
                     describe_position(scenario, breach.position),
                     finding_of(scenario.flights.front().problem, breach));
}

std::string describe_unjudged(const Unjudged& unjudged) {
  if (unjudged.first == unjudged.last)
    return fmt::format("item {}: {}", unjudged.first, unjudged.what);
  return fmt::format("items {} to {}: {}", unjudged.first, unjudged.last, unjudged.what);
}

}  // namespace pathfront
