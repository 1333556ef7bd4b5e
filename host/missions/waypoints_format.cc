// The text format of QGroundControl and Mission Planner, "QGC WPL".

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/io/text_file.h"
#include "host/io/wpl_row.h"
#include "host/missions/formats.h"
#include "host/missions/mavlink.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

MavlinkItem mavlink_item_of(const WplRow& row) {
  const auto if_set = [](double value) {
    return std::isnan(value) ? std::nullopt : std::optional(value);
  };
  return {row.index,
          row.command,
          row.frame,
          {if_set(row.latitude).value_or(0), if_set(row.longitude).value_or(0)},
          if_set(row.altitude),
          row.parameters};
}

std::string waypoint_line(const MavlinkItem& item) {
  return fmt::format(
      "{}\t{:d}\t{}\t{}\t{}\t{}\t1\n", item.number, item.number == 0, item.frame, item.command,
      parameters_text(item, "\t", "NaN"),
      position_text(item.place.latitude, item.place.longitude, item.altitude.value_or(0), "\t"));
}

/// Where rows begin at 1, QGroundControl still takes the first for home, and Mission Planner flies
/// it.
void take_first_row_as_home(std::vector<MavlinkItem>& rows, MissionFile& mission) {
  const MavlinkItem first = rows.front();
  const auto needs_home = [](const MavlinkItem& row) {
    return row.command == mav::kReturnToLaunch ||
           (row.command < 100 && from_mavlink_frame(row.frame) == AltitudeFrame::kHome);
  };
  const bool takes_off =
      rows.size() > 1 && (rows[1].command == mav::kTakeOff || rows[1].command == mav::kVtolTakeOff);
  if (first.command != mav::kWaypoint || first.frame != 0) return;
  if (!takes_off && std::ranges::none_of(rows, needs_home)) return;
  set_mavlink_home(mission, first.place, first.altitude);
  mission.notes.emplace_back("There is no row 0, so the first row is taken for home.");
  if (takes_off) rows.erase(rows.begin());
}

/// Row 0 should be home, and ArduPilot takes it as home whatever it holds. Other programs fly it,
/// so a row 0 that does not look like home is checked as an item too.
void take_home_row(std::vector<MavlinkItem>& rows, MissionFile& mission) {
  if (rows.empty()) return;
  if (rows.front().number != 0) return take_first_row_as_home(rows, mission);
  const MavlinkItem first = rows.front();
  const bool is_home = (first.command == mav::kWaypoint || first.command == 0) &&
                       (first.frame == 0 || first.altitude.value_or(0) == 0);
  set_mavlink_home(mission, first.place,
                   is_home && first.frame == 0 ? first.altitude : std::nullopt);
  if (is_home) {
    rows.erase(rows.begin());
  } else {
    mission.notes.emplace_back(
        "Row 0 is not a home position, so it is flown, and home is on the ground under it.");
  }
}

/// A ground station renumbers the rows on loading. If their numbers have gaps, a jump's target is
/// ambiguous, so the jump is marked as impossible to judge.
void distrust_jumps_across_gaps(std::vector<MavlinkItem>& rows) {
  const auto gap = [](const MavlinkItem& a, const MavlinkItem& b) {
    return b.number != a.number + 1;
  };
  if (rows.empty() || (rows[0].number <= 1 && std::ranges::adjacent_find(rows, gap) == rows.end()))
    return;
  for (MavlinkItem& row : rows) {
    if (row.command == mav::kJump) row.parameters[0] = NAN;
  }
}

}  // namespace

void read_waypoints(std::string_view text, MissionFile& mission) {
  bool has_header = false;
  bool has_home_row = false;
  std::vector<MavlinkItem> rows;
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = take_line(text);
    line = trimmed(line.substr(0, line.find('#')));
    const std::string place = fmt::format("{}:{}", mission.name, number);
    const std::size_t fields = wpl_fields(line).size();
    if (fields == 0) continue;
    if (has_header) {
      rows.push_back(mavlink_item_of(parse_wpl_row(line, place)));
      continue;
    }
    const bool is_title = lower_case(line).find("qgc wpl") == std::string::npos;
    if (is_title && fields != WplRow::kFields) continue;
    has_header = true;
    has_home_row = lower_case(line).starts_with("qgc wpl 110");
    if (!has_home_row && !lower_case(line).starts_with("qgc wpl 120")) {
      throw InputError(fmt::format("{}: expected 'QGC WPL 110'; got '{}'", place, excerpt(line)));
    }
  }
  if (has_home_row) take_home_row(rows, mission);
  distrust_jumps_across_gaps(rows);
  set_mavlink_items(mission, std::move(rows));
}

std::string waypoints_text(const MissionFile& mission) {
  std::string text = "QGC WPL 110\n";
  text += waypoint_line({.command = mav::kWaypoint,
                         .place = mission.home.value_or(LatLon{}),
                         .altitude = mission.home_altitude.value_or(0)});
  for (const MavlinkItem& item : to_mavlink(mission)) text += waypoint_line(item);
  return text;
}

}  // namespace pathfront
