#pragma once

#include <atomic>

namespace pathfront::cli {

/// From now on, Ctrl-C and SIGTERM only set the flag that this returns. One that comes over a
/// second after the first ends the program at once.
const std::atomic<bool>& catch_interrupts();

}  // namespace pathfront::cli
