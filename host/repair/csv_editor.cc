// Edits a table of waypoints, Litchi's or a plain one, cell by cell.

#include <algorithm>
#include <cmath>

#include "host/io/table.h"
#include "host/io/text_file.h"
#include "host/missions/formats.h"
#include "host/repair/editors.h"
#include "host/terrain/geoid.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

class CsvEditor {
 public:
  CsvEditor(std::string_view text, const MissionFile& mission)
      : mission_(mission), table_(route_table(text, mission.name)) {
    while (!text.empty()) lines_.push_back(take_line(text));
    decimal_commas_ = std::ranges::any_of(table_.rows, [this](const NumberTable::Row& row) {
      const std::vector<std::string_view> cells = cells_in(row);
      return std::ranges::any_of(std::span(table_.columns).first(3), [&](std::size_t column) {
        return cells[column].find(',') != std::string_view::npos;
      });
    });
  }

  void set_altitude(std::size_t row, double altitude, TextPatch& patch) const {
    patch.replace(cells_in(table_.rows[row])[table_.columns[2]],
                  altitude_text(row, *mission_.items[row].place, altitude));
  }

  void insert_after(std::size_t row, std::span<const MissionItem> waypoints,
                    TextPatch& patch) const {
    std::string added;
    for (const MissionItem& waypoint : waypoints) added += '\n' + new_row(row, waypoint);
    const std::string_view line = lines_[table_.rows[row].line - 1];
    patch.replace(line.substr(line.size()), added);
  }

 private:
  std::vector<std::string_view> cells_in(const NumberTable::Row& row) const {
    return table_cells(lines_[row.line - 1], table_.separators[&row - table_.rows.data()]);
  }

  /// In the unit of the column and, where the reader converted it, above the ellipsoid.
  std::string altitude_text(std::size_t row, LatLon place, double altitude) const {
    const double unit = metres_per_unit(table_.header[2]);
    const double offset = unit * table_.rows[row].values[2] - mission_.items[row].altitude;
    if (std::abs(offset) > 1e-6) altitude += geoid_height(place);
    return decimal_text(std::round(1000 * altitude / unit) / 1000, decimal_commas_);
  }

  /// Litchi flies on from a new waypoint as from the row before it, with the same speed, heading,
  /// gimbal and photo interval, but does nothing there. In a plain table, other cells are empty.
  std::string new_row(std::size_t model, const MissionItem& waypoint) const {
    const std::vector<std::string_view> cells = cells_in(table_.rows[model]);
    const bool litchi = mission_.vehicle.autopilot == Autopilot::kDji;
    TextPatch row(lines_[table_.rows[model].line - 1]);
    for (std::size_t i = 0; i < std::min(cells.size(), table_.names.size()); ++i) {
      if (cells[i].empty()) continue;
      const std::string name = lower_case(table_.names[i]);
      if (!litchi) row.replace(cells[i], "");
      if (litchi && name.starts_with("actiontype")) row.replace(cells[i], "-1");
      if (litchi && (name.starts_with("actionparam") || name.starts_with("curvesize"))) {
        row.replace(cells[i], "0");
      }
      if (litchi && name.starts_with("altitudemode")) {
        row.replace(cells[i], waypoint.frame == AltitudeFrame::kTerrain ? "1" : "0");
      }
    }
    const LatLon place = *waypoint.place;
    row.replace(cells[table_.columns[0]], decimal_text(place.latitude, decimal_commas_));
    row.replace(cells[table_.columns[1]], decimal_text(place.longitude, decimal_commas_));
    row.replace(cells[table_.columns[2]], altitude_text(model, place, waypoint.altitude));
    return row.result();
  }

  const MissionFile& mission_;
  NumberTable table_;
  std::vector<std::string_view> lines_;
  bool decimal_commas_ = false;
};

}  // namespace

std::string edit_csv(std::string_view text, const MissionFile& mission, const MissionEdit& edit) {
  const CsvEditor editor(text, mission);
  TextPatch patch(text);
  for (const auto& [row, altitude] : edit.altitudes) editor.set_altitude(row, altitude, patch);
  if (!edit.waypoints.empty()) editor.insert_after(edit.before - 1, edit.waypoints, patch);
  return patch.result();
}

}  // namespace pathfront
