#include "host/planning/front_sum.h"

#include <algorithm>
#include <utility>

#include "algorithms/selection/front.h"

namespace pathfront {
namespace {

/// Column i + j * `first.cols()` is the sum of the columns i and j.
Columns all_sums(const Columns& first, const Columns& second) {
  Columns sums(first.rows(), first.cols() * second.cols());
  for (Index j = 0; j < second.cols(); ++j) {
    sums.middleCols(j * first.cols(), first.cols()) = first.colwise() + second.col(j);
  }
  return sums;
}

std::vector<Member> sums_to_keep(const Columns& sums, const Eigen::ArrayXf& most, Index count) {
  std::vector<Member> kept = non_dominated(sums);
  const auto too_large = [&](Member sum) { return (sums.col(sum) > most).any(); };
  if (!std::ranges::all_of(kept, too_large)) std::erase_if(kept, too_large);
  std::vector<Member> spread = thin_front(columns_at(sums, kept), count);
  for (Member& place : spread) place = kept[place];
  return spread;
}

}  // namespace

std::vector<std::vector<Member>> pareto_sum(std::span<const Columns> parts,
                                            const Eigen::ArrayXf& most, Index count) {
  constexpr Index kMostPartialSums = 2000;
  // What the parts still to come leave of `most`, if they take as little as they can.
  Eigen::ArrayXf allowed = most;
  for (const Columns& part : parts) allowed -= part.rowwise().minCoeff();

  Columns front = Columns::Zero(most.size(), 1);
  std::vector<std::vector<Member>> choices(1);
  for (const Columns& part : parts) {
    allowed += part.rowwise().minCoeff();
    const Columns sums = all_sums(front, part);
    const std::vector<Member> kept = sums_to_keep(
        sums, allowed, &part == &parts.back() ? count : std::min(2 * count, kMostPartialSums));
    std::vector<std::vector<Member>> longer;
    longer.reserve(kept.size());
    for (const Member sum : kept) {
      longer.emplace_back(choices[sum % front.cols()])
          .push_back(static_cast<Member>(sum / front.cols()));
    }
    choices = std::move(longer);
    front = columns_at(sums, kept);
  }
  return choices;
}

}  // namespace pathfront
