#include "algorithms/moves/stretch.h"

#include <algorithm>
#include <cstdlib>

namespace pathfront {

void shift_stretch(Genes genes, Index centre, float reach, const ConstGenes& offset) {
  const Index width = offset.size();
  const auto side = static_cast<Index>(reach);
  const Index last = std::min(centre + side, genes.size() / width - 1);
  for (Index point = std::max<Index>(centre - side, 0); point <= last; ++point) {
    const float away = static_cast<float>(std::abs(point - centre)) / reach;
    const float share = 1 - away * away * (3 - 2 * away);
    for (Index axis = 0; axis < width; ++axis) genes[point * width + axis] += share * offset[axis];
  }
}

Disturbance::Disturbance(const Engine& engine, double size, double stretch)
    : width_(genes_of_a_point(engine)),
      longest_steps_(static_cast<float>(size) * (engine.space().upper - engine.space().lower)),
      longest_reach_(static_cast<float>(1 + stretch * static_cast<double>(engine.space().genes()) /
                                                static_cast<double>(width_))) {}

void Disturbance::apply(Genes genes, Random& random) const {
  const Index centre = random.below(genes.size() / width_);
  Eigen::Array<float, kGenesOfAWaypoint, 1> offset;
  for (Index axis = 0; axis < width_; ++axis) {
    // Cubed, so that fine steps are as common as bold ones, and one axis often moves alone.
    const float step = random.uniform(-1, 1);
    offset[axis] = step * step * step * longest_steps_[centre * width_ + axis];
  }
  shift_stretch(genes, centre, random.uniform(1, longest_reach_), offset.head(width_));
}

}  // namespace pathfront
