#pragma once

#include <span>

#include "kernels/engine.h"
#include "kernels/reference/scorer.h"

// The objectives and constraints that a user's function computes. Scoring the terms leaves their
// rows at 0, and these fill them in, from paths that are traced in double. Both do nothing for a
// problem without callbacks, and throw `CallbackError`.

namespace pathfront::reference {

/// `genes` has those of each score, one after another.
void run_callbacks(const Problem& problem, std::span<const double> genes, std::span<Score> scores);

/// For a batch that an engine has carried out.
void run_callbacks(const Problem& problem, const Batch& batch);

}  // namespace pathfront::reference
