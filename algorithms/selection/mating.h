#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "kernels/engine.h"
#include "kernels/population.h"
#include "kernels/random.h"

namespace pathfront {

/// Binary tournament: two of `size` members are drawn with replacement, and the second wins only
/// if it `beats` the first.
template <class Beats>
Member tournament(Index size, Random& random, const Beats& beats) {
  const auto first = static_cast<Member>(random.below(size));
  const auto second = static_cast<Member>(random.below(size));
  return beats(second, first) ? second : first;
}

/// The same by fitness, where less is better.
inline Member tournament(std::span<const double> fitness, Random& random) {
  return tournament(std::ssize(fitness), random,
                    [fitness](Member a, Member b) { return fitness[a] < fitness[b]; });
}

/// Fills `matings` with two tournament winners for each of `children`, on several threads if there
/// are many. The result depends only on `draw`.
void mate_by_tournament(std::span<const double> fitness, Index children, const Draw& draw,
                        Matings& matings);

/// The same, in new memory.
inline Matings tournament_matings(std::span<const double> fitness, Index children,
                                  const Draw& draw) {
  Matings matings;
  mate_by_tournament(fitness, children, draw, matings);
  return matings;
}

/// Fills `matings` for DE/rand/1: each member is the target once, with three random others, all
/// different. `size` must be at least four.
void mate_for_differences(Index size, const Draw& draw, Matings& matings);

/// Keeps the first `given` of `picks`, and fills the rest with random indices below `size` so that
/// all differ. Meant for a few picks; `size` must be at least their number.
void draw_distinct(Index size, Random& random, std::span<Member> picks, std::size_t given = 0);

/// Those of `size` members that win a toss with this chance, ascending.
std::vector<Member> each_with_chance(Index size, double chance, Random& random);

/// Roulette-wheel selection: draws an index in proportion to its weight, in O(log n).
class Roulette {
 public:
  /// The weights must be finite and not negative, and one at least positive.
  void set_weights(const Eigen::ArrayXf& weights) {
    totals_.resize(weights.size());
    std::inclusive_scan(weights.begin(), weights.end(), totals_.begin(), std::plus<>(), 0.0);
  }

  Index spin(Random& random) const {
    const double ball = random.uniform() * totals_.back();
    return std::upper_bound(totals_.begin(), totals_.end() - 1, ball) - totals_.begin();
  }

 private:
  std::vector<double> totals_;
};

}  // namespace pathfront
