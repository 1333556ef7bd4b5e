#pragma once

#include <functional>

#include "host/planning/planner.h"
#include "host/python/conversions.h"

namespace pathfront::python {

/// Runs Python code from a search, which does not hold the GIL.
using PythonCaller = std::function<void(const std::function<void()>&)>;

/// Sets the options that `long_run_options` in _long_runs.py has gathered. `given` must outlive
/// them.
void add_long_run_options(const py::dict& given, const Scenario& scenario, const PythonCaller& call,
                          PlanOptions& options);

void bind_long_runs(py::module_& core);

}  // namespace pathfront::python
