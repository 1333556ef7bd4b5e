#include "host/repair/mission_legs.h"

#include <algorithm>
#include <cmath>

namespace pathfront {
namespace {

bool is_jump(const MissionItem& item) { return item.action == MissionItem::Action::kJump; }

bool is_flown_to(const MissionItem& item) {
  return !is_jump(item) && item.action != MissionItem::Action::kNewLine;
}

/// An item without a place is wherever the one before it was, so that one is kept too.
MissionFile with_only(MissionFile mission, std::vector<bool> kept) {
  std::vector<MissionItem>& items = mission.items;
  for (std::size_t i = items.size(); i-- > 0;) {
    if (kept[i] && i > 0 && !items[i].place) kept[i - 1] = true;
    if (kept[i] || is_jump(items[i])) continue;
    items[i].action = MissionItem::Action::kNewLine;
  }
  return mission;
}

}  // namespace

std::vector<MissionLeg> legs_of(const MissionFile& mission) {
  const std::vector<MissionItem>& items = mission.items;
  std::vector<MissionLeg> legs;
  for (std::size_t from = 0; from < items.size(); ++from) {
    if (!is_flown_to(items[from])) continue;
    std::size_t next = from + 1;
    for (; next < items.size() && is_jump(items[next]); ++next) {
      std::size_t target = items[next].jump_target;
      while (target < items.size() && is_jump(items[target])) ++target;
      if (target < items.size()) legs.push_back({from, target, next});
    }
    if (next < items.size() && is_flown_to(items[next])) legs.push_back({from, next});
  }
  return legs;
}

bool is_arrival(const MissionItem& item) {
  return item.action == MissionItem::Action::kLand || item.action == MissionItem::Action::kReturn;
}

bool has_no_length(const MissionFile& mission, const MissionLeg& leg) {
  const MissionItem& from = mission.items[leg.from];
  const MissionItem& to = mission.items[leg.to];
  if (is_arrival(from) || is_arrival(to) || from.frame != to.frame) return false;
  const bool stays = !to.place || (from.place && distance_between(*from.place, *to.place) < 0.01);
  return stays && std::abs(from.altitude - to.altitude) < 0.01;
}

bool lies_at(const Breach& breach, const MissionItem& item) {
  using enum Breach::Place;
  return breach.leg == item.number && !is_arrival(item) &&
         (breach.place == kCorner || breach.place == kTurn || breach.place == kCircle);
}

bool lies_on(const Breach& breach, const MissionFile& mission, const MissionLeg& leg) {
  const MissionItem& to = mission.items[leg.to];
  return breach.leg == to.number && !lies_at(breach, to) &&
         breach.jumped_from == jump_origin(mission, leg);
}

int jump_origin(const MissionFile& mission, const MissionLeg& leg) {
  if (!leg.jump) return -1;
  std::size_t placed = leg.from;
  while (placed > 0 && !mission.items[placed].place) --placed;
  return mission.items[placed].number;
}

MissionFile part_with(const MissionFile& mission, std::size_t item) {
  std::vector<bool> kept(mission.items.size());
  kept[item] = true;
  return with_only(mission, std::move(kept));
}

MissionFile part_with(const MissionFile& mission, const MissionLeg& leg) {
  std::vector<bool> kept(mission.items.size());
  kept[leg.from] = kept[leg.to] = true;
  for (const MissionLeg& other : legs_of(mission)) {
    if (other.to == leg.from) kept[other.from] = true;
    if (other.from == leg.to) kept[other.to] = true;
  }
  return with_only(mission, std::move(kept));
}

void insert_items(MissionFile& mission, std::size_t before, std::span<const MissionItem> items) {
  const auto place = static_cast<int>(before);
  for (MissionItem& item : mission.items) {
    if (is_jump(item) && item.jump_target >= place) item.jump_target += std::ssize(items);
  }
  mission.items.insert(mission.items.begin() + place, items.begin(), items.end());
}

}  // namespace pathfront
