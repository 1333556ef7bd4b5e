// Edits the text format of QGroundControl and Mission Planner, "QGC WPL", field by field.

#include <algorithm>
#include <array>

#include "host/io/text_file.h"
#include "host/io/wpl_row.h"
#include "host/repair/editors.h"

namespace pathfront {
namespace {

constexpr std::size_t kFirstParameterField = 4;
constexpr std::size_t kAltitudeField = 10;

struct WplLine {
  std::string_view text;
  std::vector<std::string_view> fields;

  bool has_decimal_commas() const {
    return std::ranges::count(fields[8], ',') + std::ranges::count(fields[9], ',') > 0;
  }
  std::string_view separator() const { return {fields[0].end(), fields[1].begin()}; }
};

/// The lines of the last `count` rows. Home's is the only one that can come before them.
std::vector<WplLine> last_wpl_rows(std::string_view text, std::size_t count) {
  std::vector<WplLine> rows;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    std::vector<std::string_view> fields = wpl_fields(trimmed(line.substr(0, line.find('#'))));
    if (fields.size() == WplRow::kFields) rows.push_back({line, std::move(fields)});
  }
  rows.erase(rows.begin(), rows.end() - static_cast<std::ptrdiff_t>(count));
  return rows;
}

/// With the separators and the decimal mark of `model`.
std::string new_wpl_row(const MavlinkItem& waypoint, int number, const WplLine& model) {
  const bool commas = model.has_decimal_commas();
  const std::array<std::string, WplRow::kFields - 1> fields = {
      "0",
      std::to_string(waypoint.frame),
      std::to_string(waypoint.command),
      "0",
      "0",
      "0",
      "NaN",
      decimal_text(waypoint.place.latitude, commas),
      decimal_text(waypoint.place.longitude, commas),
      decimal_text(*waypoint.altitude, commas),
      "1"};
  std::string row = std::to_string(number);
  for (const std::string& field : fields) row.append(model.separator()).append(field);
  return row;
}

}  // namespace

std::string edit_waypoints(std::string_view text, const MissionFile& mission,
                           const MissionEdit& edit) {
  const RowEdit changes(mission, edit);
  const std::vector<WplLine> rows = last_wpl_rows(text, mission.mavlink_items.size());
  TextPatch patch(text);
  for (const auto& [row, altitude] : changes.altitudes) {
    patch.replace(rows[row].fields[kAltitudeField],
                  decimal_text(altitude, rows[row].has_decimal_commas()));
  }
  if (!changes.altitudes.empty()) return patch.result();

  const int first = mission.mavlink_items.front().number;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    patch.replace(rows[row].fields[0], std::to_string(changes.number_of(row, first)));
  }
  for (const auto& [row, parameter, target] : changes.references) {
    patch.replace(rows[row].fields[kFirstParameterField + parameter],
                  std::to_string(changes.number_of(target, first)));
  }
  if (changes.waypoints.empty()) return patch.result();

  const WplLine& previous = rows[changes.before - 1];
  const auto placed = std::ranges::find_if(rows, &WplLine::has_decimal_commas);
  std::string added;
  int number = first + static_cast<int>(changes.before);
  for (const MavlinkItem& waypoint : changes.waypoints) {
    added += '\n' + new_wpl_row(waypoint, number++, placed == rows.end() ? previous : *placed);
  }
  patch.replace(previous.text.substr(previous.text.size()), added);
  return patch.result();
}

}  // namespace pathfront
