#include "algorithms/selection/mating.h"

#include <algorithm>

#include "kernels/parallel.h"

namespace pathfront {

void mate_by_tournament(std::span<const double> fitness, Index children, const Draw& draw,
                        Matings& matings) {
  constexpr Index kStretch = 1024;  // Parents that share one stream of random numbers.
  constexpr Index kStretchesForAThread = 8;
  matings.resize(2, children);
  const Index stretches = (matings.size() + kStretch - 1) / kStretch;
  parallel_for(stretches, kStretchesForAThread, [&](Index begin, Index end) {
    for (Index stretch = begin; stretch < end; ++stretch) {
      Random random(draw, static_cast<std::uint32_t>(stretch));
      const Index stop = std::min((stretch + 1) * kStretch, matings.size());
      for (Index i = stretch * kStretch; i < stop; ++i) matings(i) = tournament(fitness, random);
    }
  });
}

void draw_distinct(Index size, Random& random, std::span<Member> picks, std::size_t given) {
  for (auto pick = picks.begin() + static_cast<Index>(given); pick != picks.end();) {
    *pick = static_cast<Member>(random.below(size));
    if (std::find(picks.begin(), pick, *pick) == pick) ++pick;
  }
}

}  // namespace pathfront
