#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "algorithms/selection/dominators.h"
#include "algorithms/selection/survival.h"

namespace pathfront {

/// SPEA2's raw fitness under constrained dominance: the sum, over a member's dominators, of how
/// many members each of them dominates. Exact. Reuses its memory.
class RawFitness {
 public:
  /// One for each member, valid until the next call.
  std::span<const std::int64_t> of(const Scores& scores);

 private:
  std::int64_t rate_group(const Columns& objectives, std::span<const Member> group,
                          std::int64_t strength_before, Index members_after);

  DistinctPoints points_;
  Dominators dominators_;
  std::vector<std::int64_t> weights_;
  std::vector<std::int64_t> sums_;
  std::vector<std::int64_t> raw_;
};

/// SPEA2's survival (Zitzler et al. 2001): the non-dominated members, truncated if they are too
/// many and otherwise joined by the fittest of the rest. The fitness is the raw fitness plus
/// 1 / (2 + the scaled distance to the k-th nearest member), where k = sqrt(members).
class StrengthSurvival final : public Survival {
 public:
  /// The usual bound on k, which takes effect from 625 members on.
  static constexpr Index kFarthestNeighbour = 24;

  StrengthSurvival() = default;
  /// Without `rates_survivors` the same members survive, but the density, which is costly, is added
  /// only where it decides that. This suits an algorithm that holds no tournaments.
  explicit StrengthSurvival(Index farthest_neighbour, bool rates_survivors = true)
      : farthest_neighbour_(farthest_neighbour), rates_survivors_(rates_survivors) {}

  /// Measures distances in the first `objectives` alone. Any further ones count only for dominance.
  static StrengthSurvival with_density_in(Index objectives) {
    StrengthSurvival survival;
    survival.density_objectives_ = objectives;
    return survival;
  }

 private:
  void judge(const Scores& scores, Index count, std::span<double> fitness) override;
  Columns density_points(const Columns& objectives) const;

  Index farthest_neighbour_ = kFarthestNeighbour;
  bool rates_survivors_ = true;
  Index density_objectives_ = std::numeric_limits<Index>::max();
  RawFitness raw_fitness_;
};

}  // namespace pathfront
