#pragma once

#include <functional>

#include "kernels/random.h"

namespace pathfront::test {

/// Checks `property` on `cases` seeded streams of random numbers, through RapidCheck. The property
/// uses GoogleTest's assertions, and `size` rises from 0 to 100, so the first failure is small.
void for_all(int cases, const std::function<void(Random& random, int size)>& property);

}  // namespace pathfront::test
