#pragma once

#include <string>

#include "host/scenario/scenario.h"

namespace pathfront {

/// A hash of what a scenario has read from other files. Study folders and checkpoints store it, to
/// notice that a file has changed.
std::string map_hash_of(const Scenario& scenario);

}  // namespace pathfront
