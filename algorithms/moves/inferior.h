#pragma once

#include "algorithms/moves/move.h"

// What TSKAC-NSGA-II does with its poorer individuals (Zhou et al., section 4). Each move changes
// every column of `genes` and leaves it in range.

namespace pathfront {

inline constexpr int kInferiorStates = 4;

/// The state of the inferior subpopulation, from the first objective of both (section 4.2.5, but
/// counted from 0): 1 is added if it is no narrower than the dominant one, and 2 if no more of it
/// lies in the better half of its range than in the worse.
int inferior_state(const Eigen::ArrayXf& dominant, const Eigen::ArrayXf& inferior);

/// Eq. 20: adds a random share of the range, and wraps around.
void explore_at_random(Engine& engine, Columns& genes);

/// Eq. 22: each gene swings either way, by up to `reach` of its distance to the upper bound.
void swing_at_random(Engine& engine, Columns& genes, float reach);

/// Eq. 23: each individual goes a random part of the way to the dominant ones' mean.
void follow_the_mean(Engine& engine, Columns& genes, const Columns& dominant);

/// Eq. 24: each individual makes a quantum leap about itself and a random dominant one.
void explore_near(Engine& engine, Columns& genes, const Columns& dominant, float creativity);

}  // namespace pathfront
