#pragma once

// The C++ interface, which docs/library.md describes. cmake/PublicHeaders.cmake lists the headers
// that are installed.

// Arrays made on one side of the library are freed on the other. With the widest alignment, Eigen
// allocates them in one way whatever the compiler's flags.
#ifndef EIGEN_MAX_ALIGN_BYTES
#define EIGEN_MAX_ALIGN_BYTES 64
#endif

#include "algorithms/algorithm.h"
#include "algorithms/driver.h"
#include "algorithms/indicators/indicators.h"
#include "algorithms/indicators/statistics.h"
#include "algorithms/problems/test_problems.h"
#include "algorithms/registry.h"
#include "algorithms/selection/crowded_survival.h"
#include "algorithms/selection/mating.h"
#include "host/missions/export.h"
#include "host/missions/mission_check.h"
#include "host/planning/evaluation.h"
#include "host/planning/minimize.h"
#include "host/planning/planner.h"
#include "host/results/result_folder.h"
#include "host/scenario/mission.h"
#include "host/scenario/scenario.h"
#include "host/study/run_study.h"
#include "host/version.h"
#include "kernels/backends.h"
#include "kernels/engine.h"
#include "kernels/error.h"

static_assert(EIGEN_DEFAULT_ALIGN_BYTES == 64, "compile with -DEIGEN_MAX_ALIGN_BYTES=64");
