#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/io/entry.h"
#include "host/scenario/coordinates.h"
#include "host/scenario/scenario.h"

// Positions in a scenario. Each function throws `InputError`.

namespace pathfront {

/// The text of a stop, without any ",hold=30s" or ",land" at its end.
std::string_view position_in(std::string_view text);

/// The place of "LAT,LON[,HEIGHT]" or of a table with `lat` and `lon`; nothing for other forms.
std::optional<MissionEnd> read_lat_lon(const Entry& entry);

/// Converts a place to the problems' frame. The error names `entry` if the map has no georeference.
Vec3 place_on_map(const Entry& entry, LatLon place, const Scenario& scenario);

/// Reads a start, a stop or a goal, and checks that it is on the map. Without a height of its own,
/// it is a little above the clearance, and by at least `spare` metres if the limits allow.
Vec3 read_end(const Entry& entry, const Problem& problem, Scenario& scenario, double spare = 0);

/// Reads a radio station, and checks that it is above the map's ground.
Vec3 read_antenna(const Entry& entry, const Problem& problem, Scenario& scenario);

/// Refuses a start or a goal that breaks a limit, since no route could then be feasible.
void check_end_within_limits(const Entry& entry, Vec3 point, const Problem& problem,
                             const Scenario& scenario);

/// Refuses a place from which a zone closes the way straight down to the ground.
void check_landing_site(const Entry& entry, Vec3 point, const Problem& problem,
                        const Scenario& scenario);

/// Moves a start or a goal that only just meets a height limit away from it, by the search's slack.
/// Otherwise rounding would carry it over the limit, in a search or in a mission file.
Vec3 end_with_room(Vec3 end, const Problem& problem);

}  // namespace pathfront
