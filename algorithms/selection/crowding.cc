#include "algorithms/selection/crowding.h"

#include <functional>
#include <limits>

#include "kernels/parallel_lists.h"

namespace pathfront {

namespace {

constexpr float kAtAnEnd = std::numeric_limits<float>::infinity();

/// Adds one objective's gaps to `distances`. `member_at(place)` lists the members by their values,
/// either ascending or descending.
template <class MemberAt>
void add_gaps(std::span<const float> values, const MemberAt& member_at,
              std::span<float> distances) {
  const Index last = std::ssize(values) - 1;
  const float range = values[member_at(last)] - values[member_at(0)];
  if (range == 0) return;
  distances[member_at(0)] = distances[member_at(last)] = kAtAnEnd;
  for_each_item(last - 1, [&](Member before) {
    distances[member_at(before + 1)] +=
        (values[member_at(before + 2)] - values[member_at(before)]) / range;
  });
}

}  // namespace

std::span<const float> Crowding::distances(const Columns& objectives,
                                           std::span<const Member> front) {
  const Index count = std::ssize(front);
  distances_.assign(count, count <= 2 ? kAtAnEnd : 0);
  if (count <= 2) return distances_;

  values_.resize(count);
  const auto count_falls = [this](Index begin, Index end) {
    Member falls = 0;
    for (Index i = begin; i < end; ++i) falls += values_[i + 1] < values_[i] ? 1 : 0;
    return falls;
  };
  for (Index objective = 0; objective < objectives.rows(); ++objective) {
    for_each_item(count, [&](Member i) { values_[i] = objectives(objective, front[i]); });
    // A front of two objectives that ascends in the first descends in the second.
    const Member falls = reduce_ranges(count - 1, count_falls, std::plus<>());
    if (falls == 0 || falls == count - 1) {
      add_gaps(values_, std::identity(), distances_);
      continue;
    }
    keys_.resize(count);
    for_each_item(count, [this](Member i) { keys_[i] = sort_key(values_[i], i); });
    sort_keys(keys_);
    add_gaps(values_, [this](Index place) { return member_of(keys_[place]); }, distances_);
  }
  return distances_;
}

}  // namespace pathfront
