#include "host/repair/editors.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "host/missions/mavlink.h"

namespace pathfront {
namespace {

std::size_t row_numbered(const std::vector<MavlinkItem>& rows, double number) {
  const auto fits = [number](const MavlinkItem& row) { return row.number == number; };
  return std::ranges::find_if(rows, fits) - rows.begin();
}

std::optional<std::size_t> parameter_with_item_number(const MavlinkItem& row) {
  constexpr int kRegionOfInterest = 201;
  constexpr int kOlderRegionOfInterest = 80;
  constexpr double kTowardsItem = 2;  // MAV_ROI_WPINDEX.
  if (row.command == mav::kJump) return 0;
  const bool points = row.command == kRegionOfInterest || row.command == kOlderRegionOfInterest;
  return points && row.parameters[0] == kTowardsItem ? std::optional<std::size_t>(1) : std::nullopt;
}

/// The commands between two items are carried out on reaching the first, so new waypoints go after
/// them. But the marks of a landing's start and of a jump's target belong to the second item, as
/// does a wait for some distance from it, with the commands that it holds back.
std::size_t first_row_belonging_to(const std::vector<MavlinkItem>& rows, std::size_t row,
                                   std::size_t first_command) {
  constexpr int kConditionDistance = 114;
  constexpr int kTargetMark = 600;
  for (std::size_t i = first_command; i < row; ++i) {
    if (rows[i].command == kConditionDistance) row = i;
  }
  const auto is_mark = [](int command) {
    return command == mav::kLandingStart || command == kTargetMark;
  };
  while (row > first_command && is_mark(rows[row - 1].command)) --row;
  return row;
}

}  // namespace

RowEdit::RowEdit(const MissionFile& mission, const MissionEdit& edit) {
  const std::vector<MavlinkItem>& rows = mission.mavlink_items;
  const auto row_of = [&](std::size_t item) {
    return item < mission.items.size() ? row_numbered(rows, mission.items[item].number)
                                       : rows.size();
  };
  for (const auto& [item, altitude] : edit.altitudes) altitudes[row_of(item)] = altitude;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const std::optional<std::size_t> parameter = parameter_with_item_number(rows[row]);
    if (!parameter) continue;
    const std::size_t target = row_numbered(rows, rows[row].parameters.at(*parameter));
    if (target < rows.size()) references.push_back({row, *parameter, target});
  }
  if (edit.waypoints.empty()) return;
  const std::size_t first_command = row_of(edit.before - 1) + 1;
  before = edit.precedes_commands
               ? first_command
               : first_row_belonging_to(rows, row_of(edit.before), first_command);
  MissionFile added{.items = edit.waypoints};
  for (MissionItem& waypoint : added.items) waypoint.speed = 0;  // The file's commands set it.
  waypoints = to_mavlink(added);
}

int RowEdit::number_of(std::size_t row, int first) const {
  return first + static_cast<int>(row + (row >= before ? waypoints.size() : 0));
}

std::size_t points_before(const MissionFile& mission, std::size_t index) {
  return std::ranges::count(std::span(mission.items).first(index), MissionItem::Action::kWaypoint,
                            &MissionItem::action);
}

void TextPatch::replace(std::string_view part, std::string with) {
  replacements_[{part.data() - text_.data(), part.size()}] = std::move(with);
}

std::string TextPatch::result() const {
  std::string patched;
  std::size_t copied = 0;
  for (const auto& [part, with] : replacements_) {
    patched.append(text_.substr(copied, part.first - copied)).append(with);
    copied = part.first + part.second;
  }
  return patched.append(text_.substr(copied));
}

std::string decimal_text(double value, bool decimal_comma) {
  std::string text = fmt::format("{:.7f}", value);
  text.erase(std::max(text.find_last_not_of('0'), text.find('.') + 1) + 1);
  if (decimal_comma) std::ranges::replace(text, '.', ',');
  return text;
}

}  // namespace pathfront
