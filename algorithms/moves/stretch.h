#pragma once

#include "algorithms/moves/move.h"

namespace pathfront {

/// Adds `offset` to the point `centre`, and to the points less than `reach` away a share of it that
/// falls as 1 - 3 t^2 + 2 t^3, so that a smooth path stays smooth. A point is `offset.size()`
/// genes.
void shift_stretch(Genes genes, Index centre, float reach, const ConstGenes& offset);

/// A random step in the neighbourhood of an individual, which shifts one stretch of its points.
class Disturbance {
 public:
  /// `size` is the longest step, as a share of a gene's range; `stretch` is the longest reach, as a
  /// share of the points.
  Disturbance(const Engine& engine, double size, double stretch);

  /// The result may leave the range.
  void apply(Genes genes, Random& random) const;

 private:
  Index width_;  ///< The genes of a point.
  Eigen::ArrayXf longest_steps_;
  float longest_reach_;
};

}  // namespace pathfront
