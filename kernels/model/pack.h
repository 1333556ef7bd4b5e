#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "kernels/model/packed.h"

namespace pathfront {

struct Problem;
struct SearchSpace;

/// Makes a table readable by an engine for as long as that lives, and returns where it now is.
using Place = std::function<const void*(std::shared_ptr<const void> table, std::size_t bytes)>;

PackedProblem pack(const Problem& problem, const Place& place);
PackedSpace pack(const SearchSpace& space, const Place& place);

}  // namespace pathfront
