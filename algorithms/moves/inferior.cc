#include "algorithms/moves/inferior.h"

#include "algorithms/moves/quantum.h"

namespace pathfront {

int inferior_state(const Eigen::ArrayXf& dominant, const Eigen::ArrayXf& inferior) {
  const float best = inferior.minCoeff();
  const float worst = inferior.maxCoeff();
  // The relative distance (c - a) / (d - b) > 1, without its division.
  const bool narrow = worst - best < dominant.maxCoeff() - dominant.minCoeff();
  const bool mostly_good = 2 * (inferior < (best + worst) / 2).count() > inferior.size();
  return (narrow ? 0 : 1) + (mostly_good ? 0 : 2);
}

void explore_at_random(Engine& engine, Columns& genes) {
  const SearchSpace& space = engine.space();
  const auto range = space.upper - space.lower;
  move_each(engine, genes, [&](Index, Genes own, Dice& dice) {
    own += dice.uniform() * range;
    own = (own > space.upper).select(own - range, own);
  });
}

void swing_at_random(Engine& engine, Columns& genes, float reach) {
  move_each(engine, genes, [&](Index, Genes own, Dice& dice) {
    own += reach * (2 * dice.for_each_gene() - 1) * (engine.space().upper - own);
  });
}

void follow_the_mean(Engine& engine, Columns& genes, const Columns& dominant) {
  const Eigen::ArrayXf mean = mean_genes(dominant);
  move_each(engine, genes,
            [&](Index, Genes own, Dice& dice) { own += dice.uniform() * (mean - own); });
}

void explore_near(Engine& engine, Columns& genes, const Columns& dominant, float creativity) {
  const Eigen::ArrayXf mean = mean_genes(genes);
  move_each(engine, genes, [&](Index, const Genes& own, Dice& dice) {
    quantum_leap(own, own, dominant.col(dice.below(dominant.cols())), mean, creativity, dice);
  });
}

}  // namespace pathfront
