#include "algorithms/moves/ants.h"

#include <algorithm>

#include "algorithms/selection/keys.h"
#include "algorithms/selection/mating.h"
#include "algorithms/selection/roulette.h"
#include "algorithms/selection/scaling.h"

namespace pathfront {
namespace {

/// The least distance and the least pheromone, so that every ant keeps a finite chance.
constexpr float kFaintest = 1e-6F;

Eigen::ArrayXf gaps_to_nearest(const Columns& points) {
  Eigen::ArrayXf gaps(points.cols());
  for (Index i = 0; i < points.cols(); ++i) {
    Eigen::ArrayXf d = (points.colwise() - points.col(i)).square().colwise().sum();
    d[i] = 1;
    gaps[i] = std::sqrt(d.minCoeff());
  }
  return gaps;
}

}  // namespace

void update_pheromone(Eigen::ArrayXf& pheromone, float persistence, const Population& ants,
                      const Archive& external_set) {
  const Eigen::ArrayXf gaps = gaps_to_nearest(scaled_to_ranges(external_set.members().objectives));
  pheromone *= persistence;
  for (Index ant = 0; ant < ants.size(); ++ant) {
    if (const auto member = external_set.find(ants, ant)) pheromone[ant] += gaps[*member];
  }
  pheromone = pheromone.max(kFaintest);
}

Eigen::ArrayXf Guidance::weights(const Eigen::ArrayXf& pheromone,
                                 const Eigen::ArrayXf& distances) const {
  // In logarithms, which no exponent can overflow.
  Eigen::ArrayXf pull =
      pheromone_weight * pheromone.log() - nearness_weight * distances.max(kFaintest).log();
  pull = (pull - pull.maxCoeff()).exp();
  return pull;
}

std::vector<Member> choose_guides(Engine& engine, const Columns& ants,
                                  const Eigen::ArrayXf& pheromone, const Guidance& guidance) {
  const Eigen::ArrayXf range = engine.space().upper - engine.space().lower;
  const Eigen::ArrayXf scale = (range > 0).select(range.inverse(), 0);
  std::vector<Member> guides(ants.cols(), kNoGuide);
  for_each_run(engine, ants.cols(), [&](Index begin, Index end, Dice& dice) {
    // A run shares one sample, which then stays in the cache.
    std::vector<Member> seen = all_members(std::min(guidance.sample + 1, ants.cols()));
    if (std::ssize(seen) < ants.cols()) draw_distinct(ants.cols(), dice, seen);
    std::vector<Member> others;
    Eigen::ArrayXf distances;
    Roulette roulette;
    for (Index ant = begin; ant < end; ++ant) {
      if (!dice.chance(guidance.rate)) continue;
      others = seen;
      std::erase(others, ant);
      distances.resize(std::ssize(others));
      for (Index other = 0; other < distances.size(); ++other) {
        distances[other] = ((ants.col(others[other]) - ants.col(ant)) * scale).matrix().norm();
      }
      roulette.set_weights(guidance.weights(pheromone(std::span(others)), distances));
      guides[ant] = others[roulette.spin(dice)];
    }
  });
  return guides;
}

}  // namespace pathfront
