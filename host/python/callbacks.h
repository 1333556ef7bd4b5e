#pragma once

#include "host/python/conversions.h"

namespace pathfront::python {

void bind_callbacks(py::module_& core);

}  // namespace pathfront::python
