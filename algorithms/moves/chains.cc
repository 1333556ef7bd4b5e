#include "algorithms/moves/chains.h"

#include <cmath>
#include <utility>

#include "algorithms/moves/move.h"
#include "kernels/model/problem.h"

namespace pathfront {

Population draw_about_the_line(Engine& engine, Index count) {
  const Problem* path = engine.problem();
  if (path == nullptr || path->encoding != Encoding::kNavigation) return engine.draw(count);

  const SearchSpace& space = engine.space();
  const auto even_leg = static_cast<float>(path->straight_distance() / (path->points + 1));
  const Eigen::ArrayXf straight =
      Eigen::Array3f(even_leg, 0, 0).replicate(path->points, 1).max(space.lower).min(space.upper);
  const float narrowing = 1 / std::sqrt(static_cast<float>(path->points));
  const Eigen::ArrayXf reach = (straight - space.lower).min(space.upper - straight) *
                               Eigen::Array3f(1, narrowing, narrowing).replicate(path->points, 1);
  Columns chains(space.genes(), count);
  move_each(engine, chains, [&](Index, Genes genes, Dice& dice) {
    genes = straight + reach * (2 * dice.for_each_gene() - 1);
  });
  return engine.score(std::move(chains));
}

}  // namespace pathfront
