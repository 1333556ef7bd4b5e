#pragma once

#include <memory>

#include "kernels/backends.h"

namespace pathfront {

/// The vector engine. It spreads large batches over the threads that `with_threads` allows.
/// Throws `InputError` for an instruction set that this processor lacks.
std::unique_ptr<Engine> make_cpu_engine(const Problem& problem, const EngineOptions& options);

}  // namespace pathfront
