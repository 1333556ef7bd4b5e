#pragma once

#include <span>

#include "kernels/engine.h"

namespace pathfront {

/// The fitter of two members drawn with replacement. Less is better.
inline Member tournament(std::span<const double> fitness, Random& random) {
  const auto first = static_cast<Member>(random.below(std::ssize(fitness)));
  const auto second = static_cast<Member>(random.below(std::ssize(fitness)));
  return fitness[second] < fitness[first] ? second : first;
}

/// Makes `matings` two tournament winners for each of `children`, on several threads if there are
/// many. The result depends only on `draw`.
void mate_by_tournament(std::span<const double> fitness, Index children, const Draw& draw,
                        Matings& matings);

/// Makes `matings` those of DE/rand/1: each of at least four members as the target, with three
/// random others, all different.
void mate_for_differences(Index size, const Draw& draw, Matings& matings);

/// Fills `picks` after its first `given` with random members under `size`, so that all differ.
/// For a handful of picks, and `size` at least their number.
void draw_distinct(Index size, Random& random, std::span<Member> picks, std::size_t given = 0);

}  // namespace pathfront
