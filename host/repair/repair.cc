#include "host/repair/repair.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <numeric>
#include <set>

#include "host/io/phase.h"
#include "host/repair/changes.h"
#include "host/repair/leg_repair.h"
#include "host/repair/waypoint_repair.h"
#include "kernels/error.h"

namespace pathfront {
namespace {

bool has_altitude_to_move(const MissionItem& item) {
  using enum MissionItem::Action;
  return item.action == kWaypoint || item.action == kLoiter || item.action == kTakeOff;
}

/// Edits a document in rounds, each of which mends the waypoints, then the legs, then the turns.
/// A round may leave work for the next: waypoints that go before a jump make one more leg.
class MissionMender {
 public:
  MissionMender(MissionDocument& document, const PartCheck& check)
      : document_(document), check_(check), ids_(mission().items.size()) {
    std::iota(ids_.begin(), ids_.end(), 0);
    for (const MissionItem& item : mission().items) given_numbers_.push_back(item.number);
  }

  void run() {
    constexpr int kMostRounds = 10;
    const auto out_of_order = [](const MavlinkItem& a, const MavlinkItem& b) {
      return a.number >= b.number;
    };
    const std::vector<MavlinkItem>& rows = mission().mavlink_items;
    // Breaches name items by their numbers, which must then tell them apart.
    if (std::ranges::adjacent_find(rows, out_of_order) != rows.end()) document_.apply({});
    check_all();
    for (int round = 0, edits = -1; round < kMostRounds && edits < edits_; ++round) {
      edits = edits_;
      move_waypoints();
      if (edits < edits_) continue;  // That may uncover another at the same place.
      mend_legs();
      mend_turns();
    }
  }

  std::vector<std::optional<std::size_t>> origins() const {
    std::vector<std::optional<std::size_t>> all(ids_.size());
    for (std::size_t i = 0; i < ids_.size(); ++i) {
      if (ids_[i] < given_numbers_.size()) all[i] = ids_[i];
    }
    return all;
  }

  /// The given mission's number for an item, or for a new one that of the next.
  int given_number(std::size_t item) const {
    while (item < ids_.size() && ids_[item] >= given_numbers_.size()) ++item;
    return item < ids_.size() ? given_numbers_[ids_[item]] : given_numbers_.back();
  }

  /// Why each of the faults that remain does.
  std::vector<Unmended> unmended() const {
    std::vector<Unmended> all;
    for (const auto& [fault, why] : failures_) {
      const std::size_t item = index_of(fault.second);
      if (std::ranges::count(breaches_, mission().items[item].number, &Breach::leg) == 0) continue;
      all.push_back({given_number(item), why});
    }
    std::ranges::stable_sort(all, {}, &Unmended::item);
    return all;
  }

 private:
  /// The ids of a leg's gap and of its end, or twice that of a waypoint or a turn.
  using Fault = std::pair<std::size_t, std::size_t>;

  const MissionFile& mission() const { return document_.mission(); }
  std::size_t index_of(std::size_t id) const { return std::ranges::find(ids_, id) - ids_.begin(); }
  Fault fault_at(std::size_t item) const { return {ids_[item], ids_[item]}; }
  Fault fault_on(const MissionLeg& leg) const { return {ids_[leg.gap() - 1], ids_[leg.to]}; }

  void check_all() {
    if (std::exchange(checked_edits_, edits_) != edits_) breaches_ = check_.breaches(mission());
  }

  bool fails(const MissionLeg& leg) const {
    return std::ranges::any_of(breaches_,
                               [&](const Breach& one) { return lies_on(one, mission(), leg); });
  }

  static bool turn_fails(const std::vector<Breach>& breaches, const MissionItem& item) {
    return std::ranges::any_of(breaches, [&](const Breach& one) { return lies_at(one, item); });
  }

  /// A low waypoint may be part of a take-off or a landing. The legs on that side then pass.
  bool breaks_a_limit_itself(std::size_t item, const std::vector<MissionLeg>& legs) const {
    const MissionItem& own = mission().items[item];
    const auto fails_on_side = [&](std::size_t MissionLeg::* end) {
      bool has_legs = false;
      for (const MissionLeg& leg : legs) {
        if (leg.*end != item || has_no_length(mission(), leg)) continue;
        if (fails(leg)) return true;
        has_legs = true;
      }
      return !has_legs;
    };
    const bool named = std::ranges::count(breaches_, own.number, &Breach::leg) > 0;
    const bool suspect = turn_fails(breaches_, own) ||
                         (named && own.action == MissionItem::Action::kTakeOff) ||
                         (fails_on_side(&MissionLeg::to) && fails_on_side(&MissionLeg::from));
    return suspect && has_altitude_to_move(own) && !holds_alone(check_, mission(), item) &&
           !is_on_pad(check_, mission(), item);
  }

  void move_waypoints() {
    if (breaches_.empty()) return;
    const std::vector<MissionLeg> legs = legs_of(mission());
    Phase phase("moving waypoints", std::ssize(ids_));
    MissionEdit edit;
    for (std::size_t item = 0; item < ids_.size(); ++item, phase.advance()) {
      if (failures_.contains(fault_at(item)) || !breaks_a_limit_itself(item, legs)) continue;
      const auto holds = [&](const MissionFile& moved) { return holds_alone(check_, moved, item); };
      if (const auto altitude = nearest_altitude(check_, part_with(mission(), item), item, holds)) {
        edit.altitudes[item] = *altitude;
      } else {
        give_up_on(item, "it breaks a limit itself, and moving it up or down is not enough");
      }
    }
    if (edit.altitudes.empty()) return;
    if (const std::optional<std::string> why = refusal_of(edit)) {
      for (const auto& [item, altitude] : edit.altitudes) give_up_on(item, *why);
    }
    check_all();
  }

  void give_up_on(std::size_t item, std::string_view why) {
    failures_[fault_at(item)] = fmt::format("item {}: {}", given_number(item), why);
    unmovable_.insert(ids_[item]);
  }

  void mend_legs() {
    std::vector<Fault> faults;
    std::set<std::size_t> failing_from;
    for (const MissionLeg& leg : legs_of(mission())) {
      if (!fails(leg)) continue;
      faults.push_back(fault_on(leg));
      failing_from.insert(ids_[leg.from]);
    }
    Phase phase("planning legs", std::ssize(faults));
    for (const Fault& fault : faults) {
      phase.advance();
      const std::vector<MissionLeg> legs = legs_of(mission());
      const auto leg = std::ranges::find(legs, fault, [this](auto one) { return fault_on(one); });
      if (leg == legs.end() || failures_.contains(fault)) continue;
      if (unmovable_.contains(ids_[leg->from]) || unmovable_.contains(ids_[leg->to])) continue;
      constexpr std::array kChoices = {HeldTurns::kBoth, HeldTurns::kStart, HeldTurns::kUnbroken};
      const bool next_fails = failing_from.contains(ids_[leg->to]);
      const std::string name = name_of_leg(*leg);
      if (const auto why = replan(*leg, std::span(kChoices).subspan(next_fails ? 1 : 0))) {
        failures_[fault] = fmt::format("{}: {}", name, *why);
      }
    }
    check_all();
  }

  std::string name_of_leg(const MissionLeg& leg) const {
    std::size_t from = leg.from;
    while (from > 0 && ids_[from] >= given_numbers_.size()) --from;
    const bool returns = mission().items[leg.to].action == MissionItem::Action::kReturn;
    return fmt::format("the {} from item {} to {}item {}", leg.jump ? "jump" : "leg",
                       given_number(from), returns ? "the return at " : "", given_number(leg.to));
  }

  void mend_turns() {
    std::vector<std::size_t> turns;
    const std::vector<MissionLeg> legs = legs_of(mission());
    for (std::size_t item = 0; item < ids_.size(); ++item) {
      const auto adjoins_and_fails = [&](const MissionLeg& leg) {
        return (leg.from == item || leg.to == item) && fails(leg);
      };
      if (turn_fails(breaches_, mission().items[item]) && !failures_.contains(fault_at(item)) &&
          std::ranges::none_of(legs, adjoins_and_fails)) {
        turns.push_back(ids_[item]);
      }
    }
    for (const std::size_t id : turns) {
      check_all();
      if (!turn_fails(breaches_, mission().items[index_of(id)]) || mend_turn(index_of(id)))
        continue;
      failures_[{id, id}] = fmt::format(
          "the turn at item {}: neither a new leg nor another altitude was found that makes it "
          "hold",
          given_number(index_of(id)));
    }
    check_all();
  }

  /// By the leg that leaves it, or else the one that leads to it, or else by moving it.
  bool mend_turn(std::size_t item) {
    constexpr std::array kChoices = {HeldTurns::kBoth, HeldTurns::kStart};
    const std::vector<MissionLeg> legs = legs_of(mission());
    for (const MissionLeg& leg : legs) {
      if (leg.from == item && !replan(leg, kChoices)) return true;
    }
    for (const MissionLeg& leg : legs) {
      if (leg.to == item && !replan(leg, std::span(kChoices).first(1))) return true;
    }
    const auto onward = std::ranges::find(legs, item, &MissionLeg::from);
    if (onward == legs.end()) return false;
    const MissionFile part = part_with(mission(), *onward);
    const std::size_t earlier = check_.breaches(part).size();
    const auto holds = [&](const MissionFile& moved) {
      const std::vector<Breach> breaches = check_.breaches(moved);
      return !turn_fails(breaches, moved.items[item]) && breaches.size() < earlier;
    };
    const std::optional<double> altitude = nearest_altitude(check_, part, item, holds);
    return altitude && !refusal_of({.altitudes = {{item, *altitude}}});
  }

  /// Returns why it could not.
  std::optional<std::string> replan(const MissionLeg& leg, std::span<const HeldTurns> choices) {
    if (mission().items[leg.to].action == MissionItem::Action::kTakeOff) {
      return "the autopilot chooses the way of a take-off";
    }
    const LegRepair repair = repair_leg(check_, mission(), leg, choices);
    if (!repair.waypoints) return repair.failure;
    if (leg.jump && must_come_back(*leg.jump)) {
      const MissionItem& last = mission().items[leg.from];
      if (!last.place || is_arrival(last)) return "the jump has no waypoint to come back to";
      const MissionItem back{.place = last.place, .altitude = last.altitude, .frame = last.frame};
      const MissionEdit edit{
          .before = *leg.jump + 1, .waypoints = {back}, .precedes_commands = true};
      if (std::optional<std::string> why = refusal_of(edit)) return why;
    }
    return refusal_of({.before = leg.gap(), .waypoints = *repair.waypoints});
  }

  /// Waypoints before a jump are flown also when it is not taken. Whatever then follows, but for
  /// the way to another place, must still happen where it did.
  bool must_come_back(std::size_t jump) const {
    const std::vector<MissionItem>& items = mission().items;
    if (jump + 1 == items.size()) return true;
    const MissionItem& next = items[jump + 1];
    const std::vector<MavlinkItem>& rows = mission().mavlink_items;
    const auto row = std::ranges::find(rows, items[jump].number, &MavlinkItem::number);
    return row[1].number != next.number ||
           (!next.place && next.action != MissionItem::Action::kReturn);
  }

  /// Makes an edit, or returns why the document cannot take it.
  std::optional<std::string> refusal_of(const MissionEdit& edit) {
    try {
      document_.apply(edit);
    } catch (const UneditableError& error) {
      return error.what();
    }
    std::vector<std::size_t> added(edit.waypoints.size());
    std::iota(added.begin(), added.end(), ids_.size());
    ids_.insert(ids_.begin() + static_cast<std::ptrdiff_t>(edit.before), added.begin(),
                added.end());
    ++edits_;
    return std::nullopt;
  }

  MissionDocument& document_;
  const PartCheck& check_;
  /// For each item, what stays the same as others are added. A given item's is its first index.
  std::vector<std::size_t> ids_;
  std::vector<int> given_numbers_;
  std::vector<Breach> breaches_;  ///< Of the whole mission, as of the last `check_all`.
  std::map<Fault, std::string> failures_;
  std::set<std::size_t> unmovable_;
  int edits_ = 0;
  int checked_edits_ = -1;
};

/// Names what still fails, by the numbers that the user knows, since no file will hold others.
void explain_failure(const MissionMender& mender, const Scenario& scenario, MissionRepair& repair) {
  for (std::size_t item = 0; item < repair.repaired.items.size(); ++item) {
    repair.repaired.items[item].number = mender.given_number(item);
  }
  repair.repaired.mavlink_items = repair.given.mavlink_items;
  repair.after = check_mission(repair.repaired, scenario);
  repair.unmended = mender.unmended();
  for (const BrokenConstraint& broken : repair.after.broken_constraints) {
    repair.unmended.push_back(
        {std::nullopt,
         fmt::format("{}: it bounds the whole mission, and no leg can mend that", broken.name)});
  }
  if (!repair.unmended.empty()) return;
  repair.unmended.push_back({std::nullopt, "the mission: it still fails once each leg is mended"});
}

void warn_of_new_height(const Scenario& scenario, MissionRepair& repair) {
  constexpr double kOftenForbidden = 120;
  const double highest = repair.after.highest.height;
  if (scenario.stated_limits.max_height ||
      highest <= std::max(kOftenForbidden, repair.before.highest.height + 1)) {
    return;
  }
  repair.warnings.push_back(fmt::format(
      "the repaired mission goes {:.1f} m above the ground; many countries allow no more than {} "
      "m, and --max-height (limits.max_height) sets a limit",
      highest, kOftenForbidden));
}

void mend(MissionDocument& document, const Scenario& scenario, const PlanOptions& search,
          MissionRepair& repair) {
  const PartCheck check(repair.given, scenario, search);
  MissionMender mender(document, check);
  mender.run();
  repair.repaired = document.mission();
  repair.after = check_mission(repair.repaired, scenario);
  if (repair.after.passed()) {
    repair.outcome = MissionRepair::Outcome::kRepaired;
    repair.bytes = document.bytes();
    repair.warnings = document.warnings();
    if (document.format() == MissionFormat::kDji && !document.is_archive()) {
      repair.warnings.emplace_back(
          "DJI makes a route again from its template.kml; repair the KMZ, so that both change");
    }
    warn_of_new_height(scenario, repair);
  } else {
    explain_failure(mender, scenario, repair);
  }
  repair.changes = changes_between(repair.given, repair.repaired, mender.origins());
}

}  // namespace

MissionRepair repair_mission(MissionDocument document, const Scenario& scenario,
                             const PlanOptions& search) {
  MissionRepair repair{.given = document.mission(), .repaired = document.mission()};
  repair.before = repair.after = check_mission(repair.given, scenario);
  if (repair.before.passed()) {
    repair.outcome = MissionRepair::Outcome::kPassedAlready;
    repair.bytes = document.bytes();
  } else if (!repair.before.unjudged.empty()) {
    for (const Unjudged& items : repair.before.unjudged) {
      repair.unmended.push_back(
          {items.first, describe_unjudged(items) + "; what cannot be judged can never pass"});
    }
  } else if (repair.given.items.empty()) {
    throw InputError(fmt::format("{} holds x, y and z, and repair needs latitudes and longitudes",
                                 repair.given.name));
  } else {
    try {
      mend(document, scenario, search, repair);
    } catch (const PartCheck::Interrupted&) {
      repair.outcome = MissionRepair::Outcome::kInterrupted;
    }
  }
  std::ranges::copy(repair.after.warnings, std::back_inserter(repair.warnings));
  return repair;
}

}  // namespace pathfront
