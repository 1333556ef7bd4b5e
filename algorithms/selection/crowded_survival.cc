#include "algorithms/selection/crowded_survival.h"

#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

std::span<const float> rate_front(const Scores& scores, std::span<const Member> front, Index rank,
                                  Crowding& crowding, std::span<double> fitness) {
  const std::span<const float> distances = crowding.distances(scores.objectives, front);
  for_each_item(std::ssize(front), [&](Member i) {
    fitness[front[i]] = static_cast<double>(rank) + 1 / (2.0 + distances[i]);
  });
  return distances;
}

}  // namespace

void CrowdedSurvival::judge(const Scores& scores, Index count, std::span<double> fitness) {
  if (count == 0) return;
  const Index last = fronts_.front_at(count - 1);
  const Index room = count - fronts_.members_before(last);

  // Threads share the members evenly, and each takes the fronts that begin among its own.
  parallel_for(count - room, kItemsForAThread / 2, [&](Index begin, Index end) {
    Crowding local_crowding;
    Crowding& crowding = begin == 0 ? crowding_ : local_crowding;
    Index rank = begin == 0 ? 0 : fronts_.front_at(begin - 1) + 1;
    for (; fronts_.members_before(rank) < end; ++rank) {
      const std::span<const Member> front = fronts_[rank];
      if (front.size() == 1) {  // As most infeasible ones are.
        fitness[front[0]] = static_cast<double>(rank);
      } else {
        rate_front(scores, front, rank, crowding, fitness);
      }
    }
  });

  const std::span<const Member> front = fronts_[last];
  const std::span<const float> distances = rate_front(scores, front, last, crowding_, fitness);
  if (std::ssize(front) == room) return;
  cut_.resize(front.size());
  for_each_item(std::ssize(front), [&](Member i) { cut_[i] = sort_key(-distances[i], front[i]); });
  sort_keys(cut_);
  for_each_item(std::ssize(front) - room,
                [&](Member i) { fitness[member_of(cut_[room + i])] = kLoser; });
}

}  // namespace pathfront
