// What a repair changed, in an operator's words and as JSON.

#include "host/repair/changes.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

namespace pathfront {
namespace {

std::string moved_message(const MissionChange& change) {
  const MissionItem& item = change.items.front();
  const bool takes_off = item.action == MissionItem::Action::kTakeOff;
  return fmt::format(
      "{} item {}{} by {:.2f} m, from {:.2f} to {:.2f} m {}{}",
      item.altitude > change.old_altitude ? "raised" : "lowered", change.item,
      takes_off ? ", the take-off," : "", std::abs(item.altitude - change.old_altitude),
      change.old_altitude, item.altitude, meaning_of(item.frame),
      item.number == change.item ? "" : fmt::format("; it is now item {}", item.number));
}

/// `next` is the given item that follows the new waypoints, if any does.
std::string added_message(const MissionChange& change, const MissionItem& previous,
                          const MissionItem* next) {
  using Action = MissionItem::Action;
  std::string place = fmt::format("between items {} and {}", change.item, next ? next->number : 0);
  if (next == nullptr || previous.action == Action::kJump) {
    place = fmt::format("after the jump at item {}, for when it is not taken", change.item);
  } else if (next->action == Action::kJump) {
    place = fmt::format("between item {} and the jump at item {}", change.item, next->number);
  } else if (next->action == Action::kReturn) {
    place = fmt::format("between item {} and the return at item {}", change.item, next->number);
  }
  const int first = change.items.front().number;
  if (change.items.size() == 1) return fmt::format("added 1 waypoint {}, as item {}", place, first);
  return fmt::format("added {} waypoints {}, as items {} to {}", change.items.size(), place, first,
                     change.items.back().number);
}

nlohmann::ordered_json change_json(const MissionChange& change) {
  const bool moved = change.kind == MissionChange::Kind::kMoved;
  nlohmann::ordered_json entry = {{"kind", moved ? "moved" : "added"}, {"item", change.item}};
  if (moved) entry["old_altitude"] = change.old_altitude;
  for (const MissionItem& item : change.items) {
    const LatLon place = item.place.value_or(LatLon{NAN, NAN});
    entry["waypoints"].push_back({{"item", item.number},
                                  {"latitude", place.latitude},
                                  {"longitude", place.longitude},
                                  {"altitude", item.altitude},
                                  {"frame", meaning_of(item.frame)}});
  }
  entry["message"] = change.message;
  return entry;
}

}  // namespace

std::vector<MissionChange> changes_between(const MissionFile& given, const MissionFile& repaired,
                                           ItemOrigins origins) {
  constexpr double kSameAltitude = 1e-3;
  std::vector<MissionChange> changes;
  std::size_t previous = 0;
  for (std::size_t i = 0; i < origins.size(); ++i) {
    const MissionItem& item = repaired.items[i];
    if (origins[i]) {
      previous = *origins[i];
      const MissionItem& old = given.items[previous];
      if (std::abs(item.altitude - old.altitude) < kSameAltitude) continue;
      changes.push_back({MissionChange::Kind::kMoved, old.number, old.altitude, {item}});
      changes.back().message = moved_message(changes.back());
      continue;
    }
    const MissionItem& old = given.items[previous];
    if (origins[i - 1]) changes.push_back({MissionChange::Kind::kAdded, old.number});
    changes.back().items.push_back(item);
    const bool last = previous + 1 == given.items.size();
    changes.back().message =
        added_message(changes.back(), old, last ? nullptr : &given.items[previous + 1]);
  }
  return changes;
}

std::string repair_json(const Scenario& scenario, const MissionRepair& repair) {
  using Json = nlohmann::ordered_json;
  constexpr std::array kOutcomes = {"passed already", "repaired", "failed", "interrupted"};
  Json changes = Json::array();
  for (const MissionChange& change : repair.changes) changes.push_back(change_json(change));
  Json unmended = Json::array();
  for (const auto& [item, message] : repair.unmended) {
    unmended.push_back({{"item", item ? Json(*item) : Json()}, {"message", message}});
  }
  return Json{{"passed", repair.passed()},
              {"outcome", kOutcomes.at(static_cast<std::size_t>(repair.outcome))},
              {"changes", changes},
              {"unmended", unmended},
              {"warnings", repair.warnings},
              {"before", Json::parse(verdict_json(scenario, repair.before))},
              {"after", Json::parse(verdict_json(scenario, repair.after))}}
      .dump(2, ' ', false, Json::error_handler_t::replace);
}

}  // namespace pathfront
