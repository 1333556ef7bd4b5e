#pragma once

#include "kernels/engine.h"

namespace pathfront {

/// Random individuals, scored. Navigation variables are drawn about the straight line, as
/// `Engine::draw` does for Cartesian points: legs about an even share of it, and angles within
/// their limit over the root of their number, so that a whole chain strays about as far as one
/// joint may.
Population draw_about_the_line(Engine& engine, Index count);

}  // namespace pathfront
