// The text format of QGroundControl and Mission Planner, "QGC WPL".

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/missions/formats.h"
#include "host/text/number.h"
#include "host/text/text_file.h"
#include "kernels/error.h"
#include "kernels/names.h"

namespace pathfront {
namespace {

/// One line of the file, split at tabs or spaces, or else at commas.
class WaypointRow {
 public:
  WaypointRow(std::string_view line, std::string place)
      : place_(std::move(place)),
        fields_(words_of(line, std::ranges::count(line, ',') >= 11 ? ", \t" : "; \t")) {}

  bool empty() const { return fields_.empty(); }
  bool is_item() const { return fields_.size() == 12; }

  MavlinkItem item() const {
    if (!is_item()) {
      throw InputError(fmt::format("{}: an item has 12 fields; got {}", place_, fields_.size()));
    }
    return {whole(0, "index"),
            whole(3, "command"),
            whole(2, "frame"),
            {number(8, "latitude").value_or(0), number(9, "longitude").value_or(0)},
            number(10, "altitude")};
  }

 private:
  [[noreturn]] void fail(int field, const char* what, const char* kind) const {
    throw InputError(fmt::format("{}: the {} must be {}; got '{}'", place_, what, kind,
                                 excerpt(fields_[field])));
  }

  /// Nothing for NaN, which is MAVLink's "not set".
  std::optional<double> number(int field, const char* what) const {
    if (lower_case(fields_[field]) == "nan") return std::nullopt;
    std::string text(fields_[field]);
    // No degree has thousands, so a comma in one shows what the row's commas mean.
    const auto has_comma = [this](int at) { return fields_[at].find(',') < fields_[at].size(); };
    if (has_comma(8) || has_comma(9)) std::ranges::replace(text, ',', '.');
    const std::optional<double> value = parse_number(text);
    if (!value) fail(field, what, "a number with a decimal point");
    return value;
  }

  int whole(int field, const char* what) const {
    const double value = parse_number(fields_[field]).value_or(-1);
    if (value < 0 || value > 65'535 || value != std::floor(value)) {
      fail(field, what, "a whole number from 0 to 65535");
    }
    return static_cast<int>(value);
  }

  std::string place_;
  std::vector<std::string_view> fields_;
};

std::string waypoint_line(const MavlinkItem& item) {
  return fmt::format(
      "{}\t{:d}\t{}\t{}\t0\t0\t0\t0\t{}\t1\n", item.number, item.number == 0, item.frame,
      item.command,
      position_text(item.place.latitude, item.place.longitude, item.altitude.value_or(0), "\t"));
}

}  // namespace

void read_waypoints(std::string_view text, MissionFile& mission) {
  bool has_header = false;
  bool expects_home = false;
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = take_line(text);
    line = trimmed(line.substr(0, line.find('#')));
    const std::string place = fmt::format("{}:{}", mission.name, number);
    const WaypointRow row(line, place);
    if (row.empty()) continue;
    if (!has_header) {
      const bool is_title = lower_case(line).find("qgc wpl") == std::string::npos;
      if (is_title && !row.is_item()) continue;
      has_header = true;
      expects_home = lower_case(line).starts_with("qgc wpl 110");
      if (expects_home || lower_case(line).starts_with("qgc wpl 120")) continue;
      throw InputError(fmt::format("{}: expected 'QGC WPL 110'; got '{}'", place, excerpt(line)));
    }
    const MavlinkItem item = row.item();
    if (!expects_home) {
      add_mavlink_item(mission, item);
    } else if (item.number == 0) {
      set_mavlink_home(mission, item.place, item.frame == 0 ? item.altitude : std::nullopt);
    } else {
      throw InputError(fmt::format("{}: the first row must be home, with index 0; got index {}",
                                   place, item.number));
    }
    expects_home = false;
  }
}

std::string waypoints_text(const MissionFile& mission) {
  std::string text = "QGC WPL 110\n";
  text += waypoint_line(
      to_mavlink({.place = mission.home, .altitude = mission.home_altitude.value_or(0)}));
  for (const MissionItem& item : mission.items) text += waypoint_line(to_mavlink(item));
  return text;
}

}  // namespace pathfront
