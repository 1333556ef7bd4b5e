#pragma once

// The C++ interface, which docs/library.md describes. These headers are installed with what they
// include, and no others.

#include "algorithms/algorithm.h"
#include "algorithms/selection/crowded_survival.h"
#include "algorithms/selection/mating.h"
#include "host/missions/export.h"
#include "host/missions/mission_check.h"
#include "host/planning/evaluation.h"
#include "host/planning/planner.h"
#include "host/results/result_folder.h"
#include "host/scenario/mission.h"
#include "host/scenario/scenario.h"
#include "host/version.h"
#include "kernels/backends.h"
#include "kernels/engine.h"
#include "kernels/error.h"

// Arrays made on one side of the library are freed on the other, and Eigen picks its allocator by
// the compiler's flags.
static_assert(
    EIGEN_DEFAULT_ALIGN_BYTES == 16 && EIGEN_MALLOC_ALREADY_ALIGNED,
    "with AVX or AddressSanitizer, define EIGEN_DONT_VECTORIZE, EIGEN_MAX_ALIGN_BYTES=16 "
    "and EIGEN_MALLOC_ALREADY_ALIGNED=1, so that Eigen allocates as it does in pathfront");
