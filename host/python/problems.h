#pragma once

#include "host/python/conversions.h"

namespace pathfront::python {

void bind_problems(py::module_& core);

}  // namespace pathfront::python
