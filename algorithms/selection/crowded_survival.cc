#include "algorithms/selection/crowded_survival.h"

namespace pathfront {

void CrowdedSurvival::judge(const Scores& scores, Index count, std::span<double> fitness) {
  fronts_.sort(scores);
  for (Index rank = 0, room = count; room > 0; room -= std::ssize(fronts_[rank++])) {
    const std::span<const Member> front = fronts_[rank];
    const std::span<const float> distances = crowding_.distances(scores.objectives, front);
    for (std::size_t i = 0; i < front.size(); ++i) {
      fitness[front[i]] = static_cast<double>(rank) + 1 / (2.0 + distances[i]);
    }
    if (std::ssize(front) <= room) continue;

    cut_.resize(front.size());
    for (std::size_t i = 0; i < front.size(); ++i) cut_[i] = sort_key(-distances[i], front[i]);
    sort_keys(cut_);
    for (const SortKey key : std::span(cut_).subspan(room)) fitness[member_of(key)] = kLoser;
  }
}

}  // namespace pathfront
