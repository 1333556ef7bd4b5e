// Edits QGroundControl's .plan.

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "host/repair/editors.h"

namespace pathfront {
namespace {

using PlanJson = nlohmann::ordered_json;

/// Where a row of the mission is in the plan's list of items.
struct PlanRow {
  std::size_t entry = 0;
  PlanJson* item = nullptr;      ///< Null in a landing pattern.
  PlanJson* altitude = nullptr;  ///< Null for the mark that begins a landing pattern.
};

bool is_survey(const PlanJson& entry) {
  return entry.at("type") != "SimpleItem" && entry.contains("TransectStyleComplexItem");
}

/// In the order in which `read_plan` gathers them.
std::vector<PlanRow> rows_in(PlanJson& entries) {
  std::vector<PlanRow> rows;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    const auto add = [&rows, i](PlanJson& item) {
      PlanJson& position = item.at(item.at("params").size() == 4 ? "coordinate" : "params");
      rows.push_back({i, &item, &position.back()});
    };
    PlanJson& entry = entries[i];
    if (entry.at("type") == "SimpleItem") {
      add(entry);
    } else if (is_survey(entry)) {
      for (PlanJson& item : entry["TransectStyleComplexItem"].at("Items")) add(item);
    } else {
      const bool older = entry.contains("loiterCoordinate");
      rows.push_back({i});
      rows.push_back(
          {i, nullptr, &entry.at(older ? "loiterCoordinate" : "landingApproachCoordinate").back()});
      rows.push_back({i, nullptr, &entry.at("landCoordinate").back()});
    }
  }
  return rows;
}

/// QGroundControl's number for the altitudes of a MAVLink frame.
int altitude_mode_of(int frame) { return frame == 0 ? 2 : frame == 3 ? 1 : 4; }

class PlanEditor {
 public:
  PlanEditor(std::string_view text, const MissionFile& mission, const MissionEdit& edit)
      : plan_(PlanJson::parse(text)), mission_(mission), edit_(mission, edit) {}

  std::string run(std::vector<std::string>& warnings) && {
    if (!edit_.waypoints.empty()) step_out_of_pattern();
    spell_out_surveys(warnings);
    const std::vector<PlanRow> rows = rows_in(entries());
    for (const auto& [row, altitude] : edit_.altitudes) set_altitude(rows.at(row), altitude);
    if (edit_.altitudes.empty()) {
      renumber(rows);
      insert_waypoints(edit_.before < rows.size() ? rows[edit_.before].entry : entries().size());
    }
    return plan_.dump(4) + '\n';
  }

 private:
  PlanJson& entries() { return plan_["mission"]["items"]; }

  bool is_within_entry(const std::vector<PlanRow>& rows, std::size_t row) const {
    return row > 0 && row < rows.size() && rows[row - 1].entry == rows[row].entry;
  }

  /// The way to a pattern's first position lies outside it, though commands may come before that.
  void step_out_of_pattern() {
    const std::vector<PlanRow> rows = rows_in(entries());
    std::size_t row = edit_.before;
    const auto moves = [this](const MavlinkItem& item) {
      return std::ranges::count(mission_.items, item.number, &MissionItem::number) > 0;
    };
    while (is_within_entry(rows, row) && !moves(mission_.mavlink_items[row - 1])) --row;
    if (!is_within_entry(rows, row)) {
      edit_.before = row;
    } else if (rows[row].item == nullptr) {
      throw UneditableError("a landing pattern cannot take new waypoints");
    }
  }

  /// QGroundControl makes a survey's items again from its outline, which would undo a change to
  /// them. So a survey that must change gives way to its items.
  void spell_out_surveys(std::vector<std::string>& warnings) {
    const std::vector<PlanRow> rows = rows_in(entries());
    std::vector<bool> changes(entries().size());
    for (const auto& [row, altitude] : edit_.altitudes) changes[rows.at(row).entry] = true;
    if (is_within_entry(rows, edit_.before)) changes[rows[edit_.before].entry] = true;
    PlanJson plain = PlanJson::array();
    for (std::size_t i = 0; i < changes.size(); ++i) {
      const PlanJson& entry = entries()[i];
      if (!changes[i] || !is_survey(entry)) {
        plain.push_back(entry);
        continue;
      }
      const PlanJson& items = entry.at("TransectStyleComplexItem").at("Items");
      plain.insert(plain.end(), items.begin(), items.end());
      warnings.push_back(fmt::format(
          "a {} is written as its {} items, without its outline, since QGroundControl would make "
          "them again and undo the repair",
          entry.value("complexItemType", PlanJson()) == "survey" ? "survey" : "scan",
          items.size()));
    }
    entries() = std::move(plain);
  }

  /// QGroundControl shows `Altitude`, which may be above the terrain where the item's is not.
  static void set_altitude(const PlanRow& row, double altitude) {
    const double old = row.altitude->get<double>();
    *row.altitude = altitude;
    if (row.item == nullptr) return;
    for (const char* key : {"Altitude", "AMSLAltAboveTerrain"}) {
      const auto shown = row.item->find(key);
      if (shown != row.item->end() && shown->is_number()) {
        *shown = shown->get<double>() - old + altitude;
      }
    }
  }

  void renumber(const std::vector<PlanRow>& rows) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].item != nullptr) (*rows[i].item)["doJumpId"] = edit_.number_of(i, 1);
    }
    for (const auto& [row, parameter, target] : edit_.references) {
      (*rows[row].item)["params"][parameter] = edit_.number_of(target, 1);
    }
  }

  void insert_waypoints(std::size_t entry) {
    PlanJson added = PlanJson::array();
    for (const MavlinkItem& waypoint : edit_.waypoints) {
      const int mode = altitude_mode_of(waypoint.frame);
      added.push_back({{"AMSLAltAboveTerrain", nullptr},
                       {"Altitude", *waypoint.altitude},
                       {"AltitudeMode", mode},
                       {"autoContinue", true},
                       {"command", waypoint.command},
                       {"doJumpId", edit_.before + added.size() + 1},
                       {"frame", waypoint.frame},
                       {"params",
                        {0, 0, 0, nullptr, waypoint.place.latitude, waypoint.place.longitude,
                         *waypoint.altitude}},
                       {"type", "SimpleItem"}});
      constexpr int kMixedModes = 0;
      const auto global = plan_["mission"].find("globalPlanAltitudeMode");
      if (global != plan_["mission"].end() && *global != mode) *global = kMixedModes;
    }
    entries().insert(entries().begin() + static_cast<std::ptrdiff_t>(entry), added.begin(),
                     added.end());
  }

  PlanJson plan_;
  const MissionFile& mission_;
  RowEdit edit_;
};

}  // namespace

std::string edit_plan(std::string_view text, const MissionFile& mission, const MissionEdit& edit,
                      std::vector<std::string>& warnings) {
  return PlanEditor(text, mission, edit).run(warnings);
}

}  // namespace pathfront
