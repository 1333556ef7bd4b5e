#pragma once

#include "kernels/engine.h"

namespace pathfront::reference {

/// Draws or breeds the genes of one individual of a batch, gene by gene in double arithmetic.
/// It uses the same random words as the fast engines, and leaves given genes alone.
void make_genes(const SearchSpace& space, const Batch& batch, Index individual);

}  // namespace pathfront::reference
