#include "algorithms/selection/archive.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "algorithms/selection/crowded_survival.h"
#include "algorithms/selection/front.h"
#include "kernels/parallel_lists.h"

namespace pathfront {
namespace {

/// Keeps the entries of `members` at the given indices, in that order.
void narrow_to(std::vector<Member>& members, std::vector<Member> indices) {
  for_each_item(std::ssize(indices), [&](Member i) { indices[i] = members[indices[i]]; });
  members = std::move(indices);
}

/// The candidates that may enter an archive: those of the `least` violation that none of 32 evenly
/// spaced `members` dominates or equals. Most fail this cheap test, and are spared the sort.
std::vector<Member> hopeful_candidates(const Population& candidates, float least,
                                       const Population& members) {
  constexpr int kProbes = 32;
  const Columns& objectives = candidates.objectives;
  Eigen::Array<float, kProbes, Eigen::Dynamic> probes(kProbes, objectives.rows());
  probes = HUGE_VALF;
  for (Index i = 0; i < kProbes && members.size() > 0; ++i) {
    probes.row(i) = members.objectives.col(i * members.size() / kProbes);
  }
  std::vector<Member> hopeful;
  list_where(
      candidates.size(), [&](Member i) { return candidates.violation[i] == least; }, hopeful);
  std::vector<std::uint8_t> passed(hopeful.size());
  parallel_for(std::ssize(hopeful), kItemsForAThread / 4, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      Eigen::Array<float, kProbes, 1> advantage = probes.col(0) - objectives(0, hopeful[i]);
      for (Index objective = 1; objective < objectives.rows(); ++objective) {
        advantage = advantage.max(probes.col(objective) - objectives(objective, hopeful[i]));
      }
      passed[i] = advantage.minCoeff() > 0 ? 1 : 0;
    }
  });
  std::vector<Member> places;
  list_where(std::ssize(passed), [&](Member i) { return passed[i] != 0; }, places);
  narrow_to(hopeful, std::move(places));
  return hopeful;
}

}  // namespace

Pool::Pool(const Population& first, const Population& second)
    : both_(first, second),
      objectives_(both_.model().objectives.rows(), both_.size()),
      violation_(both_.size()) {
  both_.for_each_part([this](const Population& part, Index start) {
    parallel_for(part.size(), kItemsForAThread, [&](Index begin, Index end) {
      std::copy_n(&part.objectives(0, begin), (end - begin) * objectives_.rows(),
                  &objectives_(0, start + begin));
      std::copy_n(&part.violation[begin], end - begin, &violation_[start + begin]);
    });
  });
}

Population Pool::pick(std::span<const Member> members) const {
  Population picked;
  pick(members, picked);
  return picked;
}

void Pool::pick(std::span<const Member> members, Population& picked) const {
  picked.resize_like(both_.model(), std::ssize(members));
  for_each_item(picked.size(), [&](Member i) { both_.copy(members[i], picked, i); });
}

std::vector<Member> least_crowded(const Columns& objectives, Index keep) {
  CrowdedSurvival survival;
  const std::span<const Member> chosen = survival.choose(Scores{objectives}, keep);
  return {chosen.begin(), chosen.end()};
}

void Archive::add(const Population& candidates, const Truncation& truncate) {
  if (candidates.size() == 0) return;
  const float least = reduce_ranges(
      candidates.size(),
      [&](Index begin, Index end) {
        return candidates.violation.segment(begin, end - begin).minCoeff();
      },
      std::ranges::min);
  if (members_.size() > 0 && least > members_.violation[0]) return;
  if (members_.size() > 0 && least < members_.violation[0]) members_.resize_like(candidates, 0);

  const Population hopeful = pick(candidates, hopeful_candidates(candidates, least, members_));
  if (hopeful.size() == 0) return;
  const Pool pool(members_, hopeful);
  const Scores scores = pool.scores();
  std::vector<Member> kept = non_dominated(scores.objectives);
  if (std::ssize(kept) > capacity_) {
    std::vector<Member> indices = truncate(scores.objectives(Eigen::all, kept), capacity_);
    std::sort(indices.begin(), indices.end());
    narrow_to(kept, std::move(indices));
  }
  pool.pick(kept, spare_);
  std::swap(members_, spare_);
}

std::optional<Member> Archive::find(const Population& population, Index individual) const {
  if (members_.size() == 0 || population.violation[individual] != members_.violation[0]) return {};
  const auto sought = population.objectives.col(individual);
  // Most individuals are no members, which a bisection without branches soon shows.
  const Index first = leading_passes(members_.size() - 1, [&](Index member) {
    return members_.objectives(0, member) < sought[0];
  });
  if (members_.objectives(0, first) != sought[0]) return {};
  const auto columns = members_.objectives.colwise();
  const auto found =
      std::partition_point(columns.begin() + first, columns.end(), [&](const auto& member) {
        return std::lexicographical_compare(member.begin(), member.end(), sought.begin(),
                                            sought.end());
      });
  if (found == columns.end() || (*found != sought).any()) return {};
  return static_cast<Member>(found - columns.begin());
}

}  // namespace pathfront
