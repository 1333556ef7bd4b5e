#include "algorithms/selection/distinct_points.h"

#include <algorithm>

namespace pathfront {

void DistinctPoints::arrange(const Columns& objectives, std::span<const Member> members) {
  keys_.assign(members.begin(), members.end());
  starts_.resize(1);
  order_from(0, objectives, keys_);
  members_.resize(keys_.size());
  std::ranges::transform(keys_, members_.begin(), member_of);
}

/// Orders keys whose members agree in all earlier objectives.
void DistinctPoints::order_from(Index objective, const Columns& objectives,
                                std::span<SortKey> keys) {
  for (SortKey& key : keys) key = sort_key(objectives(objective, member_of(key)), member_of(key));
  sort_keys(keys);
  for_each_tie(keys, [&](std::span<SortKey> tie) {
    if (tie.size() > 1 && objective + 1 < objectives.rows()) {
      order_from(objective + 1, objectives, tie);
    } else {
      starts_.push_back(starts_.back() + static_cast<Member>(tie.size()));
    }
  });
}

}  // namespace pathfront
