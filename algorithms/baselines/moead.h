#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "algorithms/algorithm.h"

// What the baselines that build on MOEA/D share.

namespace pathfront::moead {

inline constexpr Parameter kNeighbours{
    "neighbours",
    std::nullopt,
    2,
    1024,
    "size of a neighbourhood; by default a tenth of the population, from 2 to 32",
    true};
inline constexpr Parameter kScaled{
    "scaled", 1, 0, 1, "1 divides each objective by its range, 0 takes it as it is", true};
inline constexpr Parameter kBatches{
    "batches",
    std::nullopt,
    1,
    1e6,
    "parts in which a generation is bred; by default 1 for a path, and otherwise 10",
    true};
inline constexpr Parameter kLocalRate{"local_rate", 0.9, 0, 1,
                                      "chance of mating within the neighbourhood"};
inline constexpr Parameter kReplacements{
    "replacements", 2, 1, 1024, "most members that a child replaces", true};

inline Index neighbours_for(const Settings& settings) {
  const auto tenth = static_cast<double>(std::clamp<Index>((settings.population + 9) / 10, 2, 32));
  return static_cast<Index>(settings.value_or(kNeighbours, tenth));
}

/// The parts in which a generation is bred. As published, each child can be a parent of the next,
/// and ten batches come close to that. Paths are bred in one, which a GPU needs.
class Batches {
 public:
  Batches(const Engine& engine, const Settings& settings) : order_(settings.population) {
    const double usual = engine.problem() != nullptr ? 1 : 10;
    count_ = std::min(static_cast<Index>(settings.value_or(kBatches, usual)), settings.population);
  }

  /// Deals out the subproblems at random, and calls `breed` on each batch while the budget lasts.
  template <class Breed>
  void for_each(const Engine& engine, Random& random, const Breed& breed) {
    std::iota(order_.begin(), order_.end(), 0);
    if (count_ > 1) random.shuffle(order_);
    std::span<const Member> left = order_;
    for (Index batches = count_; batches > 0 && engine.evaluations_left() > 0; --batches) {
      const std::span<const Member> batch = left.first(left.size() / batches);
      left = left.subspan(batch.size());
      breed(batch);
    }
  }

 private:
  std::vector<Member> order_;
  Index count_ = 1;
};

}  // namespace pathfront::moead
