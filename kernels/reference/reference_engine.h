#pragma once

#include <memory>

#include "kernels/backends.h"

namespace pathfront {

/// The scalar double-precision engine, on one thread: the test oracle and the speed baseline.
std::unique_ptr<Engine> make_reference_engine(const Problem& problem, const EngineOptions& options);

}  // namespace pathfront
