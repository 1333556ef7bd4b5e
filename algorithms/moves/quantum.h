#pragma once

#include "algorithms/moves/move.h"

namespace pathfront {

/// The move of quantum-behaved PSO (Sun, Feng and Xu 2004). Each gene leaps to either side of a
/// random point between `own` and `leader`, by `reach` * |mean - gene| * ln(1 / U).
/// `own` may be `genes` itself. The result may leave the range.
inline void quantum_leap(Genes genes, const ConstGenes& own, const ConstGenes& leader,
                         const ConstGenes& mean, float reach, Dice& dice) {
  const auto blend = dice.for_each_gene();
  // One number gives both the side and U. It is never exactly a half.
  const auto leap = 2 * dice.for_each_gene() - 1;
  genes = leader + blend * (own - leader) -
          reach * (mean - genes).abs() * leap.sign() * leap.abs().log();
}

}  // namespace pathfront
