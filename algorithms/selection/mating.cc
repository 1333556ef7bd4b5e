#include "algorithms/selection/mating.h"

#include <algorithm>

#include "kernels/parallel_lists.h"

namespace pathfront {

void mate_by_tournament(std::span<const double> fitness, Index children, const Draw& draw,
                        Matings& matings) {
  matings.resize(2, children);
  for_each_item(children, draw, [&](Index child, Random& random) {
    matings(0, child) = tournament(fitness, random);
    matings(1, child) = tournament(fitness, random);
  });
}

void mate_for_differences(Index size, const Draw& draw, Matings& matings) {
  constexpr std::size_t kParents = parents_of(Crossover::kDifferential);
  matings.resize(kParents, size);
  for_each_item(size, draw, [&](Index child, Random& random) {
    matings(0, child) = static_cast<Member>(child);
    draw_distinct(size, random, {&matings(0, child), kParents}, 1);
  });
}

void draw_distinct(Index size, Random& random, std::span<Member> picks, std::size_t given) {
  for (auto pick = picks.begin() + static_cast<Index>(given); pick != picks.end();) {
    *pick = static_cast<Member>(random.below(size));
    if (std::find(picks.begin(), pick, *pick) == pick) ++pick;
  }
}

std::vector<Member> each_with_chance(Index size, double chance, Random& random) {
  std::vector<std::uint8_t> won(size);
  for_each_item(size, random, [&](Member i, Random& own) { won[i] = own.chance(chance) ? 1 : 0; });
  std::vector<Member> winners;
  list_where(size, [&](Member i) { return won[i] != 0; }, winners);
  return winners;
}

}  // namespace pathfront
