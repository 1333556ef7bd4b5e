#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>

#include "host/io/number.h"
#include "host/io/table.h"
#include "host/io/text_file.h"
#include "host/missions/formats.h"
#include "host/terrain/geoid.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

using ColumnWords = std::initializer_list<std::string_view>;

/// Whether one of `words` is in a column's name, as "alt" and "ft" are in "Alt (ft)".
bool column_says(std::string_view column, ColumnWords words) {
  std::string spaced = ' ' + lower_case(column) + ' ';
  std::ranges::replace_if(spaced, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
  return std::ranges::any_of(words, [&](std::string_view word) {
    return spaced.find(fmt::format(" {} ", word)) != std::string::npos;
  });
}

bool names_latitude(std::string_view column) { return column_says(column, {"lat", "latitude"}); }

std::vector<std::size_t> position_columns(std::span<const std::string_view> cells) {
  const auto first = [cells](ColumnWords words) -> std::size_t {
    const auto fits = [words](std::string_view cell) { return column_says(cell, words); };
    // Litchi also has the position of a point of interest.
    const auto own = std::ranges::find_if(
        cells, [&](std::string_view cell) { return fits(cell) && !column_says(cell, {"poi"}); });
    return (own != cells.end() ? own : std::ranges::find_if(cells, fits)) - cells.begin();
  };
  std::size_t up = first({"amsl", "msl", "asl"});
  if (up == cells.size() || column_says(cells[up], {"ground", "terrain"}))
    up = first({"alt", "altitude"});
  if (up == cells.size()) up = first({"agl", "height", "hae", "z"});
  if (up == cells.size()) up = first({"elevation", "ele"});
  for (const std::vector<std::size_t>& columns :
       {std::vector{first({"lat", "latitude"}), first({"lon", "long", "lng", "longitude"}), up},
        std::vector{first({"x"}), first({"y"}), up}}) {
    const bool distinct = columns[0] != columns[1] && columns[0] != up && columns[1] != up;
    if (distinct && std::ranges::max(columns) < cells.size()) return columns;
  }
  return {};
}

AltitudeFrame frame_of_column(const std::string& column, MissionFile& mission) {
  if (column_says(column, {"amsl", "msl", "asl", "sea"})) return AltitudeFrame::kSeaLevel;
  if (column_says(column, {"agl", "ground", "terrain"})) return AltitudeFrame::kTerrain;
  if (column_says(column, {"rel", "relative", "home"})) return AltitudeFrame::kHome;
  mission.notes.push_back(fmt::format(
      "The column '{}' is taken to be above sea level; name it altitude_agl if it is above ground.",
      excerpt(column)));
  return AltitudeFrame::kSeaLevel;
}

/// A table that does not name its columns must be latitude, longitude and altitude.
NumberTable unnamed_positions(std::string_view text, const std::string& name) {
  NumberTable table = parse_number_table(text, name);
  const auto unfit = [](const NumberTable::Row& row) { return row.values.size() != 3; };
  if (!table.header.empty() || std::ranges::any_of(table.rows, unfit)) {
    throw InputError(
        fmt::format("{}: a table needs columns named latitude, longitude and altitude, or x, y and "
                    "z; without a header, just the first three",
                    name));
  }
  table.header = table.names = {"latitude", "longitude", "altitude"};
  table.columns = {0, 1, 2};
  return table;
}

/// For a Litchi header: the columns of the position, then of `curvesize` and `altitudemode` if it
/// has them. Empty for any other header.
std::vector<std::size_t> litchi_columns(std::span<const std::string_view> cells) {
  const auto named = [cells](std::string_view word) -> std::size_t {
    const auto fits = [word](std::string_view cell) { return column_says(cell, {word}); };
    return std::ranges::find_if(cells, fits) - cells.begin();
  };
  std::vector<std::size_t> columns = position_columns(cells);
  if (columns.empty() || !names_latitude(cells[columns[0]])) return {};
  for (const std::string_view word : {"curvesize", "altitudemode"}) {
    if (named(word) < cells.size()) columns.push_back(named(word));
  }
  const bool litchi = columns.size() > 3 || named("gimbalmode") < cells.size();
  return litchi ? columns : std::vector<std::size_t>();
}

void read_litchi(const NumberTable& table, MissionFile& mission) {
  mission.vehicle = {VehicleKind::kMulticopter, Autopilot::kDji};
  for (const auto& [line, values] : table.rows) {
    add_route_point(mission, {values[0], values[1]}, metres_per_unit(table.header[2]) * values[2],
                    AltitudeFrame::kHome);
    MissionItem& item = mission.items.back();
    for (std::size_t column = 3; column < values.size(); ++column) {
      const double value = values[column];
      if (column_says(table.header[column], {"curvesize"})) {
        item.acceptance_radius = metres_per_unit(table.header[column]) * std::abs(value);
      } else if (value == 1) {
        item.frame = AltitudeFrame::kTerrain;
      } else if (value != 0) {
        throw InputError(fmt::format(
            "{}:{}: altitudemode must be 0 (above the take-off) or 1 (above ground); got {}",
            mission.name, line, value));
      }
    }
  }
  assume_home_under_first_point(mission);
  mission.notes.emplace_back(
      "A Litchi file does not say what follows its last waypoint, such as a "
      "return home. That is not checked.");
}

/// The position, the speed if there is one, and each action's type and parameter.
std::vector<std::size_t> litchi_timing_columns(std::span<const std::string_view> cells) {
  std::vector<std::size_t> columns = position_columns(cells);
  for (std::size_t i = 0; i < cells.size() && !columns.empty(); ++i) {
    if (column_says(cells[i], {"speed", "actiontype", "actionparam"})) columns.push_back(i);
  }
  return columns;
}

/// Whether a column, such as "actionparam3", is the parameter of an action that stays.
bool is_litchi_stay(const NumberTable& table, const std::vector<double>& row, std::size_t column) {
  constexpr std::string_view kParameter = "actionparam";
  const std::string name = lower_case(table.header[column]);
  if (!name.starts_with(kParameter)) return false;
  const auto type =
      std::ranges::find(table.header, "actiontype" + name.substr(kParameter.size()), lower_case);
  return type != table.header.end() && row[type - table.header.begin()] == 0;
}

/// A row's speed is that of the leg that leaves it. Action 0 stays for some milliseconds.
void read_litchi_timing(const NumberTable& table, MissionFile& mission) {
  for (std::size_t row = 0; row < std::min(table.rows.size(), mission.items.size()); ++row) {
    const std::vector<double>& values = table.rows[row].values;
    for (std::size_t i = 3; i < values.size(); ++i) {
      const std::string& column = table.header[i];
      const double value = std::max(values[i], 0.0);
      if (is_litchi_stay(table, values, i)) {
        mission.items[row].hold += value / 1000;
      } else if (column_says(column, {"speed"}) && row + 1 < mission.items.size()) {
        mission.items[row + 1].speed =
            value * (column_says(column, {"mph"})         ? 0.44704
                     : column_says(column, {"km", "kph"}) ? 1 / 3.6
                                                          : metres_per_unit(column));
      }
    }
  }
}

}  // namespace

double metres_per_unit(std::string_view column) {
  return column_says(column, {"ft", "feet"}) ? kMetresInFoot : 1;
}

NumberTable route_table(std::string_view text, const std::string& name) {
  NumberTable table = parse_chosen_columns(text, name, position_columns);
  return table.header.empty() ? unnamed_positions(text, name) : table;
}

void read_csv_route(std::string_view text, MissionFile& mission) {
  if (const NumberTable litchi = parse_chosen_columns(text, mission.name, litchi_columns);
      !litchi.header.empty()) {
    read_litchi(litchi, mission);
    try {
      read_litchi_timing(parse_chosen_columns(text, mission.name, litchi_timing_columns), mission);
    } catch (const InputError& error) {  // The route can be judged without them.
      mission.notes.push_back(fmt::format("Speeds and waits are ignored: {}.", error.what()));
    }
    return;
  }
  const NumberTable table = route_table(text, mission.name);
  const double unit = metres_per_unit(table.header[2]);
  if (!names_latitude(table.header[0])) {
    if (column_says(table.header[2], {"agl", "ground", "terrain", "rel", "relative", "home"})) {
      throw InputError(fmt::format("{}: with x and y, heights must be the scenario's z; got '{}'",
                                   mission.name, excerpt(table.header[2])));
    }
    for (const auto& [line, values] : table.rows) {
      mission.scenario_points.push_back({values[0], values[1], unit * values[2]});
    }
    return;
  }
  const bool ellipsoidal = column_says(table.header[2], {"hae", "ellipsoid", "ellipsoidal", "wgs"});
  if (ellipsoidal) {
    mission.notes.push_back(fmt::format(
        "The column '{}' is taken to be above the ellipsoid, and converted through EGM96.",
        excerpt(table.header[2])));
  }
  const AltitudeFrame frame =
      ellipsoidal ? AltitudeFrame::kSeaLevel : frame_of_column(table.header[2], mission);
  for (const auto& [line, values] : table.rows) {
    const LatLon place{values[0], values[1]};
    const bool converts =
        ellipsoidal && std::abs(place.latitude) <= 90;  // Else it is refused later.
    add_route_point(mission, place, unit * values[2] - (converts ? geoid_height(place) : 0), frame);
  }
  if (frame == AltitudeFrame::kHome) assume_home_under_first_point(mission);
}

std::string csv_route_text(const MissionFile& mission) {
  std::string text = mission.items.empty() ? "x,y,z\n" : "latitude,longitude,altitude_amsl\n";
  for (const auto& [x, y, z] : mission.scenario_points) text += fmt::format("{},{},{}\n", x, y, z);
  for (const MissionItem& item : mission.items) {
    const LatLon place = item.place.value_or(LatLon{});
    text += position_text(place.latitude, place.longitude, item.altitude, ",") + '\n';
  }
  return text;
}

}  // namespace pathfront
